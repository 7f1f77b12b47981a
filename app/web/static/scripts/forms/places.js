// A place is one field of a draft: its schema, its value, and the way to change it.

import { requestShape, resultShape } from "../core/catalog.js";
import { isObject, isUnder, keysOf, partOf, withPart } from "../core/paths.js";
import { update } from "../core/state.js";
import { clearFaults } from "./drafts.js";
import { followingLease } from "./leases.js";
import { describe, fits, formsOf, helpOf, shapeIn, titleOf } from "./shapes.js";

export function rootOf(draft) {
  const store = (request) => Object.assign(draft, { request: request ?? {} });
  return { draft, shape: requestShape(draft.kind), value: draft.request, path: "", required: true, store };
}

export function set(place, value) {
  update(() => {
    followingLease(place.draft, () => place.store(value));
    clearFaults(place.draft, place.path);
  });
}

export function formOf({ shape, value, draft, path }) {
  const forms = formsOf(shape);
  const chosen = forms[draft.forms[path]];
  if (value == null) return chosen ?? forms[0];
  return (
    [chosen, ...forms].find((form) => form && fits(form, value)) ??
    forms.find((form) => form.type === "object" && isObject(value)) ??
    forms[0]
  );
}

const PERCENT = { type: "number", "x-format": "percent" };
const VALUES_OF_PATH = ["values", "low", "high", "between", "mean", "std", "min", "max", "mode"];

// An analysis's values are typed as the field that they are values of.
function asItsSubject(shape, { subject, value }, key) {
  const isOutput = key === "target";
  if (!subject || !(isOutput || (VALUES_OF_PATH.includes(key) && !value?.multiply))) return shape;
  const { format } = describe(
    (isOutput ? resultShape : requestShape)(subject.kind),
    value?.[isOutput ? "output" : "path"],
  );
  if (format !== "percent") return shape;
  const { anyOf, oneOf, ...words } = shape;
  return formsOf(shape)[0].type === "array" ? { ...words, type: "array", items: PERCENT } : { ...words, ...PERCENT };
}

export function childOf(place, key) {
  const form = formOf(place);
  const shape = asItsSubject(shapeIn(form, key) ?? {}, place, key);
  return {
    draft: place.draft,
    shape,
    key,
    value: partOf(place.value, key),
    path: place.path ? `${place.path}.${key}` : String(key),
    title: form.properties ? titleOf(shape) : String(key),
    help: form.properties && helpOf(shape),
    required: !form.properties || Boolean(form.required?.includes(key)),
    subject: place.subject,
    store: (value) => place.store(withPart(place.value, key, value)),
  };
}

export const placeAt = (place, path) => keysOf(path).reduce(childOf, place);

export const idOf = (place) => `field-${encodeURIComponent(place.path)}`;

// A group leaves the faults of its parts to them.
export const faultsAt = ({ draft, path }, withParts) =>
  draft.faults.filter((fault) => (withParts ? isUnder(fault.path, path) : fault.path === path));

// What the API's schemas say of a field: its words, and the forms that its value may take.

import { schemaNamed } from "../core/catalog.js";
import { isObject, keysOf } from "../core/paths.js";
import { say } from "../core/words.js";

export const hasType = (form, type) => [form.type].flat().includes(type);

export const isNumber = (form) => hasType(form, "number") || hasType(form, "integer");

export const codesOf = (form) => form.enum ?? ("const" in form ? [form.const] : null);

export const isStoredCase = (form) => Boolean(form.required?.includes("case"));

const ownTitle = (shape) => say(shape.title, shape["x-title-ko"] ?? shape.title);

export const titleOf = (shape) => ownTitle(shape) || ownTitle(formsOf(shape)[0] ?? {}) || "";

export const helpOf = (shape) => say(shape.description, shape["x-description-ko"])?.replaceAll("`", "");

function expanded(shape, inherited) {
  const tag = shape.discriminator?.propertyName ?? inherited;
  const name = shape.$ref?.split("/").pop();
  const members = name ? [{ ...schemaNamed(name), name }] : (shape.anyOf ?? shape.oneOf);
  if (!members) {
    if (shape.type === "null") return [];
    // A tagged union has one form for each code of its tag.
    const codes = shape.properties?.[tag] && codesOf(shape.properties[tag]);
    return codes ? codes.map((code) => ({ ...shape, tag, code })) : [shape];
  }
  const format = shape["x-format"] && { "x-format": shape["x-format"] };
  const forms = members.flatMap((member) => expanded({ ...member, ...format }, tag));
  // A value that may be of any plain type, as a sweep's is, is read by how it is written.
  const isAny = forms.length > 2 && forms.every((form) => form.type !== "array" && form.type !== "object");
  return isAny ? [{ type: ["number", "string"], isAny }] : forms;
}

const known = new WeakMap();

// Each form but null, with references followed.
export function formsOf(shape) {
  if (!known.has(shape)) known.set(shape, expanded(shape));
  return known.get(shape);
}

export function fits(form, value) {
  if (Array.isArray(value)) return form.type === "array";
  if (!isObject(value))
    return form.type !== "array" && form.type !== "object" && (codesOf(form)?.includes(value) ?? true);
  if (form.tag) return value[form.tag] === form.code;
  if (isStoredCase(form) !== "case" in value && form.properties) return false;
  return form.type === "object" && Object.keys(value).every((name) => !form.properties || name in form.properties);
}

export function shapeIn(form, key) {
  if (form.type === "array") return form.items ?? {};
  if (form.properties) return Object.hasOwn(form.properties, key) ? form.properties[key] : undefined;
  return isObject(form.additionalProperties) ? form.additionalProperties : undefined;
}

// The object to start from: what of `value` has a place in this form, and the objects that it requires.
export function blankOf(form, value) {
  if (form.type !== "object") return undefined;
  if (isStoredCase(form)) return { case: "" };
  const inner = (form.required ?? []).map((name) => [name, formsOf(form.properties[name])]);
  const needed = inner
    .filter(([, forms]) => forms[0]?.properties && !forms[0].tag)
    .map(([name, forms]) => [name, blankOf(forms[0])]);
  const kept = Object.entries(isObject(value) ? value : {}).filter(([name]) => name in (form.properties ?? {}));
  return { ...Object.fromEntries([...needed, ...kept]), ...(form.tag && { [form.tag]: form.code }) };
}

// The titles along a path, and the format of the number at its end.
export function describe(root, path) {
  let [shapes, format] = [[root], undefined];
  const titles = [];
  for (const key of keysOf(path)) {
    const forms = shapes.flatMap(formsOf);
    shapes = forms.map((form) => shapeIn(form, key)).filter(Boolean);
    const isField = forms.some((form) => form.properties) && shapes.length;
    if (typeof key === "number" && titles.length) titles.push(`${titles.pop()} ${key + 1}`);
    else titles.push(isField ? titleOf(shapes[0]) : String(key));
    format = [...shapes, ...shapes.flatMap(formsOf)].find((shape) => shape["x-format"])?.["x-format"] ?? format;
  }
  return { titles, format, isCode: shapes.flatMap(formsOf).some(codesOf) };
}

// Menus for what a request names by path or by id, so that the analyst types neither.

import { requestShape, resultShape } from "../core/catalog.js";
import { html } from "../core/html.js";
import { isObject } from "../core/paths.js";
import { remote } from "../core/remote.js";
import { casePath, read } from "../core/service.js";
import { caseTitle, kindTitle, say, timeOf } from "../core/words.js";
import { choiceControl } from "./controls.js";
import { labelled } from "./frames.js";
import { inWords } from "./in-words.js";
import { childOf, faultsAt } from "./places.js";
import { codesOf, describe, fits, formsOf, isNumber, isStoredCase } from "./shapes.js";

const CHOOSE = [undefined, say("Choose…", "선택")];

// Changes were made for one case, and do not follow to another.
export function storedCaseField(holder) {
  const { changes, ...rest } = holder.value ?? {};
  const place = {
    ...childOf(holder, "case"),
    title: say("Stored case", "저장된 분석"),
    help: undefined,
    store: (id) => holder.store({ ...rest, case: id }),
  };
  const url = "v1/cases?status=succeeded&limit=100";
  const cases = remote(url, () => read(url)).value?.items ?? [];
  const words = (found) => `${caseTitle(found)} · ${kindTitle(found.kind)} · ${timeOf(found.created_at)}`;
  const shape = formsOf(holder.shape).find((form) => !isStoredCase(form));
  const change = ([path, value]) => `${describe(shape, path).titles.at(-1)}: ${inWords(value, shape, path)}`;
  const inside = faultsAt(holder, true).filter(({ path }) => path !== holder.path && path !== place.path);
  const changed =
    changes &&
    html`<p class="doubt">${say("With these changes", "바꾸어 가져오는 값")} — ${Object.entries(changes).map(change).join("; ")}</p>`;
  return labelled(place, choiceControl(place, [["", CHOOSE[1]], ...cases.map((found) => [found.id, words(found)])]), {
    echo: [inside.map(({ detail }) => html`<p class="fault">${detail}</p>`), changed],
  });
}

// `place.subject` is the valuation that an analysis is of: {kind, input}.
export const isPath = ({ key, subject }) => Boolean(subject) && ["path", "paths", "output", "outputs"].includes(key);

// The numbers and choices of this input. The parts of an object that it lacks cannot be varied.
function* inputPaths(shape, value, keys = []) {
  const forms = formsOf(shape);
  const form = forms.find((one) => value != null && fits(one, value)) ?? forms[0];
  if (form.properties && (isObject(value) || !keys.length)) {
    for (const [name, part] of Object.entries(form.properties)) yield* inputPaths(part, value?.[name], [...keys, name]);
  } else if (Array.isArray(value) && value.some(isObject)) {
    for (const [index, item] of value.slice(0, 20).entries()) yield* inputPaths(form.items, item, [...keys, index]);
  } else if (
    form.type === "array" ? value?.length : isNumber(form) || form.type === "boolean" || codesOf(form)?.length > 1
  ) {
    yield keys.join(".");
  }
}

function* outputPaths(shape, keys = []) {
  const [form] = formsOf(shape);
  if (form.properties && keys.length < 3) {
    for (const [name, part] of Object.entries(form.properties)) yield* outputPaths(part, [...keys, name]);
  } else if (isNumber(form)) {
    yield keys.join(".");
  }
}

function inputOf({ kind, input }) {
  if (!input?.case) return input;
  const found = remote(casePath(input.case), () => read(casePath(input.case))).value;
  return found?.kind === kind ? found.input : (found?.input[kind] ?? found?.input.input);
}

export function pathControl(place) {
  const isOutput = place.key.startsWith("output");
  const shape = (isOutput ? resultShape : requestShape)(place.subject.kind);
  const paths = [...(isOutput ? outputPaths(shape) : inputPaths(shape, inputOf(place.subject)))];
  if (place.value && !paths.includes(place.value)) paths.push(place.value);
  return choiceControl(place, [CHOOSE, ...paths.map((path) => [path, describe(shape, path).titles.join(" › ")])]);
}

// Draws any field from its schema. A form edits only what is touched, and leaves the rest of the request as it is.

import { html, live, nothing } from "../core/html.js";
import { isObject } from "../core/paths.js";
import { update } from "../core/state.js";
import { codeWords, say } from "../core/words.js";
import { doubtOf, menu, seriesControl, seriesSummary, singleControl, sparkline } from "./controls.js";
import { folded, grid, group, labelled } from "./frames.js";
import { isOpen, LABELS, orderOf, TERM_SHEET, UNITS } from "./layouts.js";
import { hasNoTolls } from "./leases.js";
import { isPath, pathControl, storedCaseField } from "./pickers.js";
import { childOf, formOf, set } from "./places.js";
import { blankOf, codesOf, formsOf, isNumber, isStoredCase, titleOf } from "./shapes.js";

const MOST_ITEMS = 100;
const LONG_TITLE = say(36, 18);
const REMOVE = say("Remove", "삭제");

function wordsFor(form, forms) {
  if (form.tag) return codeWords(form.code);
  if (isStoredCase(form)) return say("From a stored case", "저장된 분석에서");
  if (forms.some(isStoredCase)) return say("Entered here", "직접 입력");
  if (form.required) return form.required.map((name) => titleOf(form.properties[name])).join(", ");
  if (form.type === "array") return say("Several values", "여러 값");
  if (form.type === "object") return say("In detail", "상세 입력");
  if (form["x-reference-rates"] && forms.some((other) => other.properties?.real_rate))
    return say("Official or nominal rate", "기준·명목 할인율");
  return isNumber(form) ? say("One value", "값 하나") : say("By name", "이름으로 지정");
}

// A new contract is given by its terms, as a term sheet gives it.
function startOf(form, value) {
  const start = blankOf(form, value);
  const terms = form.tag && form.properties.terms && formsOf(form.properties.terms)[0];
  return terms && (start.terms || value == null) ? { ...start, terms: blankOf(terms, start.terms) } : start;
}

// What was typed under one form is there again when that form is chosen again.
const setAside = new WeakMap();

function swap(place, from, to, start) {
  if (!setAside.has(place.draft)) setAside.set(place.draft, new Map());
  const kept = setAside.get(place.draft);
  kept.set(`${place.path} ${from}`, place.value);
  update(() => Object.assign(place.draft.forms, { [place.path]: to }));
  set(place, to < 0 ? undefined : (kept.get(`${place.path} ${to}`) ?? start));
}

function chooserOf(place, form, { canBeNone, style = "quiet" } = {}) {
  const forms = formsOf(place.shape);
  if (forms.length < 2) return undefined;
  const choices = forms.map((one, index) => [index, wordsFor(one, forms)]);
  const now = place.value == null && form.type === "object" && (canBeNone || form.tag) ? -1 : forms.indexOf(form);
  if (canBeNone || now < 0) choices.unshift([-1, canBeNone ? say("None", "없음") : say("Choose…", "선택")]);
  const pick = (index) => swap(place, now, index, index < 0 ? undefined : startOf(forms[index], place.value));
  return menu(choices, now, pick, { label: `${place.title}: ${say("given as", "입력 방식")}`, style });
}

export function field(place) {
  const form = formOf(place);
  if (form.type === "object") return objectField(place, form);
  const chooser = chooserOf(place, form);

  if (form.type !== "array") {
    if (isPath(place)) return labelled(place, pathControl(place), { size: "double" });
    const doubt = doubtOf(form, place.value);
    const size = form["x-reference-rates"] || place.path === "name" || place.title.length > LONG_TITLE ? "double" : "";
    const unit = form["x-format"] === "money" ? place.draft.request.unit : UNITS[place.key];
    return labelled(place, singleControl({ unit, ...place }, form), {
      chooser,
      size,
      echo: doubt && html`<p class="doubt">${doubt}</p>`,
    });
  }
  const items = formsOf(form.items ?? {});
  if (isPath(place) || items.some((item) => item.type === "object" || item.type === "array" || codesOf(item))) {
    return listField(place, items[0], chooser);
  }
  const echo = html`<p class="echo">${sparkline([place.value ?? []].flat())}${seriesSummary(items[0], place.value)}
    <span class="doubt">${doubtOf(items[0], place.value)}</span></p>`;
  return labelled(place, seriesControl(place, items[0]), { chooser, echo, size: "wide" });
}

export function members(place, skipped = []) {
  const form = formOf(place);
  const hidden = [form.tag, "based_on", ...skipped];
  if (isStoredCase(form)) hidden.push("case", "changes");
  if (place.path && (isStoredCase(form) || "reference" in form.properties)) hidden.push(...LABELS);
  const places = orderOf(form)
    .filter((name) => !hidden.includes(name))
    .map((name) => childOf(place, name));
  if (/^Project(Input)?$/.test(form.name)) {
    const labels = places.filter((one) => LABELS.includes(one.key));
    const part = ([name, { title }], index) =>
      html`<h3 class="part">${title}</h3>${termSheetPart(place, name, index ? [] : labels)}`;
    return Object.entries(TERM_SHEET).map(part);
  }
  if (isStoredCase(form)) {
    // Beside a stored case, an object that is not given is the case's own.
    const replacing = places.filter((one) => formsOf(one.shape)[0].type === "object");
    const titled = (one) => ({
      ...one,
      title: `${one.title} ${say("(in place of the stored one)", "(저장된 값 대신 입력)")}`,
    });
    return html`${storedCaseField(place)}${grid(places.filter((one) => !replacing.includes(one)).map(field))}${folded(replacing.map(titled), field)}`;
  }
  // Series that a contract requires when it has no terms are not folded away.
  const opens = (one) => isOpen(form, one.key) || (form.properties.terms && !place.value?.terms);
  const rank = (one) => ({ object: 2, array: 1 })[formsOf(one.shape)[0].type] ?? 0;
  const open = places.filter(opens).sort((one, other) => rank(one) - rank(other));
  return html`${grid(open.map(field))}${folded(
    places.filter((one) => !opens(one)),
    field,
  )}`;
}

// The government's discount rate may stand on the same page, so the project's is told from it.
export const OWN_TITLES = { discount_rate: say("Shareholders' discount rate", "출자자 요구수익률") };

export function termSheetPart(project, part, leading = []) {
  const { open, folded: rare } = TERM_SHEET[part];
  const named = [...LABELS, "based_on", ...Object.values(TERM_SHEET).flatMap((one) => [...one.open, ...one.folded])];
  const unnamed =
    part === "contract" ? Object.keys(formOf(project).properties).filter((name) => !named.includes(name)) : [];
  const placed = (name) => ({
    ...childOf(project, name),
    ...(OWN_TITLES[name] && { title: OWN_TITLES[name] }),
    ...(name === "revenue" && { required: !hasNoTolls(project.value ?? {}) }),
  });
  return html`${grid([...leading, ...open.map(placed)].map(field))}${folded([...rare, ...unnamed].map(placed), field)}`;
}

function objectField(place, form) {
  const body = () => (form.properties ? members(place) : namedFields(place));
  const isGiven = isObject(place.value);
  if (form.tag) {
    const chooser = chooserOf(place, form, { canBeNone: !place.required, style: "kind" });
    return group({ ...place, help: !isGiven && place.help }, isGiven ? body() : null, { tools: chooser });
  }
  const tools = chooserOf(place, form);
  if (place.required || place.shape.default != null) return group(place, body(), { tools });
  const position = formsOf(place.shape).indexOf(form);
  const toggle = () => (isGiven ? swap(place, position, -1) : swap(place, -1, position, startOf(form)));
  const legend = html`<label class="tick"><input type="checkbox" .checked=${live(isGiven)} @change=${toggle}>${place.title}</label>`;
  return group(place, isGiven ? body() : null, { legend, tools: isGiven && tools });
}

// An object whose keys are the analyst's own, such as factors by name.
function namedFields(place) {
  const entries = Object.entries(place.value ?? {});
  const put = (next) => set(place, next.length ? Object.fromEntries(next) : undefined);
  const row = ([name, value], index) => {
    const rename = ({ target }) => {
      const next = target.value.trim();
      const isTaken = !next || (next !== name && Object.hasOwn(place.value, next));
      target.setCustomValidity(
        isTaken ? say("Give a name that no other has.", "다른 항목과 겹치지 않는 이름을 쓰십시오.") : "",
      );
      if (target.reportValidity()) put(entries.with(index, [next, value]));
      else target.value = name;
    };
    const own = childOf(place, name);
    return html`<div class="named">
      <input .value=${name} aria-label=${say("Name", "이름")} @change=${rename}>
      ${field({ ...own, store: (next) => own.store(next ?? null) })}
      <button type="button" class="plain" @click=${() => put(entries.toSpliced(index, 1))}>${REMOVE}</button>
    </div>`;
  };
  const fresh = (number) => (entries.some(([name]) => name === `#${number}`) ? fresh(number + 1) : `#${number}`);
  return html`${entries.map(row)}${addButton(place, () => put([...entries, [fresh(entries.length + 1), null]]))}`;
}

const addButton = (place, add) =>
  html`<button type="button" class="add" @click=${add}>+ ${say(`Add to ${place.title.toLowerCase()}`, `${place.title} 추가`)}</button>`;

function listField(place, itemForm, chooser) {
  const items = Array.isArray(place.value) ? place.value : (place.shape.default ?? []);
  if (items.length > MOST_ITEMS) {
    const words = say(
      `${items.length} items. Change them in the file or as JSON.`,
      `${items.length}개 항목입니다. 파일이나 JSON에서 고치십시오.`,
    );
    return group(place, html`<p class="aside">${words}</p>`);
  }
  const put = (next) => {
    place.draft.forms = Object.fromEntries(
      Object.entries(place.draft.forms).filter(([path]) => !path.startsWith(`${place.path}.`)),
    );
    set(place, next.length || place.shape.default?.length ? next : undefined); // an unset list would mean its default
  };
  const row = (item, index) => {
    const title = `${place.title} ${index + 1}${item?.name ? `: ${item.name}` : ""}`;
    return html`<div class="item">
      ${field({ ...childOf({ ...place, value: items }, index), title, key: isPath(place) ? place.key.slice(0, -1) : index })}
      <button type="button" class="plain" aria-label="${title} ${REMOVE}" @click=${() => put(items.toSpliced(index, 1))}>${REMOVE}</button>
    </div>`;
  };
  const add = () => put([...items, startOf(itemForm) ?? null]);
  const isFull = items.length >= (formOf(place).maxItems ?? MOST_ITEMS);
  const rows =
    itemForm.type === "object"
      ? items.map(row)
      : items.length
        ? html`<div class="grid singles">${items.map(row)}</div>`
        : nothing;
  return group(place, html`${rows}${isFull ? nothing : addButton(place, add)}`, { tools: chooser });
}

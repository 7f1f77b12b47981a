// The controls of single values and of series.

import { officialRates } from "../core/catalog.js";
import { html, live, nothing, svg } from "../core/html.js";
import { amountOf, readNumber, showNumber, splitCells, sumOf, writeNumber } from "../core/numbers.js";
import { redraw } from "../core/state.js";
import { basisWords, codeWords, say, wordsOf } from "../core/words.js";
import { flagWords } from "./in-words.js";
import { faultsAt, idOf, set } from "./places.js";
import { codesOf, hasType, isNumber } from "./shapes.js";

const MOST_SHOWN = 2000;

// What is being typed stays as it is typed until the cursor leaves.
let typing = null;

export function typed(id, written, take) {
  return {
    text: live(typing?.id === id ? typing.text : written),
    input({ target }) {
      typing = { id, text: target.value };
      take(target.value);
    },
    blur() {
      typing = null;
      queueMicrotask(redraw); // a control also loses the cursor when drawing removes it
    },
  };
}

// `choices` are pairs of a value and its words.
export function menu(choices, value, take, { id, label, style, invalid } = {}) {
  return html`<select id=${id ?? nothing} class=${style ?? nothing} aria-label=${label ?? nothing}
    aria-invalid=${invalid ? "true" : nothing} aria-describedby=${id?.startsWith("field-") ? `${id}-notes` : nothing}
    @change=${({ target }) => take(choices[target.selectedIndex][0])}>
    ${choices.map(([choice, words]) => html`<option .selected=${live(choice === value)}>${words}</option>`)}
  </select>`;
}

const isInvalid = (place) => faultsAt(place, true).length > 0;

export function choiceControl(place, choices) {
  const value = place.value ?? undefined;
  const known = choices.some(([choice]) => choice === value) ? choices : [...choices, [value, String(value ?? "")]];
  return menu(known, value, (next) => set(place, next), { id: idOf(place), invalid: isInvalid(place) });
}

const isPercent = (form) => form["x-format"] === "percent";

// In a field of percentages a bare number is one too, as the sign beside the field says.
export function readAs(form, text) {
  if (form.isAny && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  if (!isNumber(form)) return text;
  const read = readNumber(text, hasType(form, "string") || isPercent(form));
  if (!isPercent(form) || (typeof read !== "number" && Number.isNaN(amountOf(read)))) return read;
  const percent = Number.parseFloat(read);
  return hasType(form, "string") && !String(percent).includes("e")
    ? `${percent}%`
    : Number((percent / 100).toPrecision(15));
}

const bare = (form, value) => {
  const text = writeNumber(value, form["x-format"]);
  return isPercent(form) ? text.replace(/%$/, "") : text;
};

const codeOrFlag = (code) => (typeof code === "boolean" ? flagWords(code) : codeWords(code));

function codeControl(place, codes) {
  const fallback = place.shape.default;
  const unset =
    fallback == null
      ? place.required
        ? say("Choose…", "선택")
        : say("None", "없음")
      : `${codeOrFlag(fallback)} ${say("(default)", "(기본값)")}`;
  const others = codes.filter((code) => code !== fallback).map((code) => [code, codeOrFlag(code)]);
  const isDefault = place.value === fallback || place.value == null;
  return choiceControl({ ...place, value: isDefault ? (fallback ?? undefined) : place.value }, [
    [fallback ?? undefined, unset],
    ...others,
  ]);
}

function textControl(place, form) {
  const id = idOf(place);
  const { text, input, blur } = typed(id, bare(form, place.value), (next) =>
    set(place, next.trim() ? readAs(form, next) : undefined),
  );
  const fallback = place.shape.default;
  const unit = isPercent(form) ? "%" : place.unit;
  return html`<div class="entry ${isNumber(form) ? "number" : ""}">
    <input id=${id} .value=${text} @input=${input} @blur=${blur} spellcheck="false" aria-describedby="${id}-notes"
      aria-required=${place.required} aria-invalid=${isInvalid(place)}
      placeholder=${fallback == null ? "" : `${say("default", "기본값")} ${bare(form, fallback)}`}>
    ${unit ? html`<span>${unit}</span>` : nothing}
  </div>`;
}

// A discount rate is typed, or picked from the official ones of its basis.
function rateControl(place, form) {
  const basis = form["x-reference-rates"];
  const rates = officialRates().filter((rate) => basis === "stated" || rate.basis === basis);
  const isAwaited = !officialRates().length && /^[a-z]+-/.test(place.value); // a name, while the list is on its way
  const picked = isAwaited || rates.some((rate) => rate.name === place.value);
  const words = (rate) =>
    `${writeNumber(rate.rate, "percent")} ${basisWords(rate.basis)} · ${wordsOf(rate, "purpose")} (${rate.date.slice(0, 4)})`;
  const choices = rates.map((rate) => [rate.name, words(rate)]);
  if (picked) return choiceControl(place, [[undefined, say("Type a rate", "직접 입력")], ...choices]);
  const label = `${place.title}: ${say("official rates", "기준 할인율")}`;
  const pick = (name) => set(place, name);
  return html`${textControl(place, form)}
    ${rates.length ? menu([[undefined, say("or pick an official rate", "또는 기준 할인율 선택")], ...choices], undefined, pick, { label, style: "quiet" }) : nothing}`;
}

export function singleControl(place, form) {
  const codes = hasType(form, "boolean") ? [true, false] : codesOf(form);
  if (codes) return codeControl(place, codes);
  return form["x-reference-rates"] ? rateControl(place, form) : textControl(place, form);
}

// Whoever is used to fractions types 0.045 for 4.5%.
export function doubtOf(form, value) {
  const values = [value].flat();
  const small = form.default === 1 ? 0.02 : 0.01; // or 1.1 for 110%
  const isSmall = (one) => typeof one === "string" && Math.abs(amountOf(one)) < small;
  const first = values.find((one) => isSmall(one) && amountOf(one));
  if (!isPercent(form) || !first || !values.every(isSmall)) return "";
  const meant = Number((Number.parseFloat(first) * 100).toPrecision(12));
  return say(
    `Read as ${first}. For ${meant}%, type ${meant}.`,
    `${first}로 읽습니다. ${meant}%라면 ${meant}% 그대로 입력하십시오.`,
  );
}

export function seriesControl(place, form) {
  const id = idOf(place);
  const isTooLong = place.value?.length > MOST_SHOWN;
  const values = Array.isArray(place.value) && !isTooLong ? place.value : [];
  const allNumbers = isNumber(form) && values.every((value) => !Number.isNaN(amountOf(value)));
  const written = values.map((value) => writeNumber(value, form["x-format"])).join(allNumbers ? "   " : "\n");
  const { text, input, blur } = typed(id, written, (next) => {
    const read = splitCells(next, isNumber(form)).map((cell) => readAs(form, cell.trim()));
    set(place, read.length ? read : undefined);
  });
  const hint = isTooLong
    ? say(
        "Too many values to show. Paste others to replace them",
        "값이 많아 표시하지 않습니다. 새로 붙여 넣으면 바뀝니다",
      )
    : say("Paste a row or a column from a spreadsheet", "엑셀의 한 행이나 한 열을 붙여 넣으십시오");
  return html`<textarea id=${id} rows="2" .value=${text} @input=${input} @blur=${blur} spellcheck="false" placeholder=${hint}
    aria-describedby="${id}-notes" aria-required=${place.required} aria-invalid=${isInvalid(place)}></textarea>`;
}

export function sparkline(values) {
  const amounts = values.map(amountOf);
  if (amounts.length < 2 || amounts.length > 120 || amounts.some(Number.isNaN)) return nothing;
  const [low, high] = [Math.min(0, ...amounts), Math.max(0, ...amounts)];
  const y = (amount) => (20 * (high - amount)) / (high - low || 1);
  const bar = (amount, at) =>
    svg`<rect x=${at} width="0.75" y=${Math.min(y(amount), y(0))} height=${Math.abs(y(amount) - y(0))}/>`;
  return html`<svg class="spark" viewBox="0 0 ${amounts.length} 20" preserveAspectRatio="none" aria-hidden="true">${amounts.map(bar)}</svg>`;
}

// How a series was understood.
export function seriesSummary(form, values) {
  if (!Array.isArray(values) || !values.length) return "";
  const count = say(`${values.length} values`, `${values.length}개`);
  if (!isNumber(form) || form.isAny) return count;
  const amounts = values.map(amountOf);
  const position = amounts.findIndex(Number.isNaN) + 1;
  if (position) return say(`Value ${position} is not a number.`, `${position}번째 값이 숫자가 아닙니다.`);
  const shown = (amount) => showNumber(amount, form["x-format"]);
  if (form["x-format"] === "money") return `${count}, ${say("sum", "합계")} ${shown(sumOf(amounts))}`;
  return `${count}, ${shown(amounts.reduce((a, b) => Math.min(a, b)))} ~ ${shown(amounts.reduce((a, b) => Math.max(a, b)))}`;
}

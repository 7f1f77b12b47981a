// The controls of single values and of series. `set` takes the new value, or undefined for none.

import { amountOf, readNumber, splitCells, writeNumber } from "./numbers.js";
import { codeWords, element, say } from "./page.js";
import { codesOf, hasType, isNumber } from "./shapes.js";

// `choices` are pairs of a value and its words.
export function menu(choices, value, set) {
  const options = choices.map(([choice, words]) => element("option", { selected: choice === value }, words));
  return element("select", { onchange: (event) => set(choices[event.target.selectedIndex][0]) }, ...options);
}

function readAs(form, text) {
  if (form.isAny && /^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return isNumber(form) ? readNumber(text, hasType(form, "string")) : text;
}

// `echo` says how what was typed is understood.
export function single(form, value, set, { echo, fallback, list }) {
  const codes = hasType(form, "boolean") ? [true, false] : codesOf(form);
  const format = form["x-format"];
  if (codes) {
    const words = (code) => (typeof code === "boolean" ? say(code ? "yes" : "no") : codeWords(code));
    const unset = fallback == null ? "" : `${say("default")}: ${words(fallback)}`;
    const known = value == null || codes.includes(value) ? codes : [...codes, value];
    return menu([[undefined, unset], ...known.map((code) => [code, words(code)])], value ?? undefined, set);
  }
  const input = element("input", {
    value: writeNumber(value, format),
    placeholder: writeNumber(fallback, format),
    spellcheck: false,
    oninput() {
      const read = input.value.trim() ? readAs(form, input.value) : undefined;
      const bare = format === "percent" && typeof read === "number" && read !== 0;
      echo.textContent = bare ? say("read_percent", { value: writeNumber(read, format) }) : "";
      set(read);
    },
  });
  list ??= form["x-reference-rates"] && `rates-${form["x-reference-rates"]}`;
  if (list) input.setAttribute("list", list);
  return input;
}

function summary(form, values) {
  const count = values.length.toLocaleString("en-US");
  if (!values.length || !isNumber(form) || form.isAny) return values.length ? say("count", { count }) : "";
  const amounts = values.map(amountOf);
  const position = amounts.findIndex(Number.isNaN) + 1;
  if (position) return say("not_number", { position });
  const written = (combine) => writeNumber(Number(amounts.reduce(combine).toPrecision(12)), form["x-format"]);
  if (form["x-format"] === "money") return say("sum", { count, sum: written((a, b) => a + b) });
  return say("range", { count, low: written((a, b) => Math.min(a, b)), high: written((a, b) => Math.max(a, b)) });
}

export function series(form, value, set, { echo }) {
  const values = Array.isArray(value) ? value : [];
  echo.textContent = summary(form, values);
  const area = element("textarea", {
    rows: isNumber(form) ? 6 : 3,
    spellcheck: false,
    value: values.map((item) => writeNumber(item, form["x-format"])).join("\n"),
    oninput() {
      const read = splitCells(area.value, isNumber(form)).map((cell) => readAs(form, cell.trim()));
      echo.textContent = summary(form, read);
      set(read.length ? read : undefined);
    },
  });
  return area;
}

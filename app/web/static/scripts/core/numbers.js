// Numbers as people type and paste them. What is not plainly a number stays text, for the service to refuse.

const PLAIN = /^[+-]?(?!0\d)(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i; // 000 is the end of a number cut at its comma
const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;

export function readNumber(typed, takesPercent) {
  let text = typed.normalize("NFKC").trim();
  text = text.replace(/^\((.*)\)$/, "-$1").replace(/^[△Δ−]\s*/, "-");
  const isPercent = takesPercent && text.endsWith("%");
  if (isPercent) text = text.slice(0, -1).trim();
  if (GROUPED.test(text)) text = text.replaceAll(",", "");
  if (!PLAIN.test(text) || !Number.isFinite(Number(text))) return typed.trim();
  return isPercent ? `${text}%` : Number(text);
}

// One row or one column. An empty cell inside it is kept, since dropping it would move every later year.
export function splitCells(typed, ofNumbers) {
  const text = typed.replace(/[\r\n\t ]+$/, "");
  if (!text) return [];
  if (text.includes("\n")) return text.split(/\r?\n/);
  if (text.includes("\t")) return text.split("\t");
  if (!ofNumbers) return [text];
  if (text.includes(";")) return text.split(";");
  if (typeof readNumber(text, true) === "number") return [text];
  return text.trim().split(/\s/.test(text.trim()) ? /,?\s+(?!%)/ : ",");
}

// The number that a value stands for, or NaN.
export function amountOf(value) {
  if (typeof value === "number") return value;
  return typeof value === "string" && PLAIN.test(value.slice(0, -1)) && value.endsWith("%")
    ? parseFloat(value) / 100
    : NaN;
}

// With every digit, to be edited.
export function writeNumber(value, format) {
  if (typeof value !== "number") return String(value ?? "");
  if (format === "percent") return `${Number((value * 100).toPrecision(15))}%`;
  return format === "money" || format === "count"
    ? value.toLocaleString("en-US", { maximumSignificantDigits: 17 })
    : String(value);
}

// Rounded, to be read.
export function showNumber(value, format) {
  if (typeof value !== "number") return String(value ?? "–");
  if (format === "year") return String(value);
  if (format === "percent") return `${(value * 100).toFixed(2)}%`;
  const size = Math.abs(value);
  if (format === "number" && size < 1000) return value.toFixed(size < 0.1 ? 4 : 2);
  if (size < 1) return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
  return value.toLocaleString("en-US", { maximumFractionDigits: size >= 1000 ? 0 : 2 });
}

export const sumOf = (values) => values.reduce((sum, value) => sum + amountOf(value), 0);

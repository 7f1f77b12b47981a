// Any value of a request or a result, as a line of text.

import { writeNumber } from "../core/numbers.js";
import { isObject, partOf } from "../core/paths.js";
import { codeWords, say } from "../core/words.js";
import { UNITS } from "./layouts.js";
import { describe } from "./shapes.js";

export const flagWords = (flag) => (flag ? say("Yes", "예") : say("No", "아니요"));

function unitOf(value, path) {
  const unit = typeof value === "number" && partOf(UNITS, path.split(".").at(-1));
  return unit ? `${say(" ", "")}${unit}` : "";
}

export function inWords(value, shape, path, write = writeNumber) {
  const { format, isCode } = describe(shape, path);
  const part = (key) => inWords(value[key], shape, `${path}.${key}`, write);
  if (value == null) return "–";
  if (typeof value === "boolean") return flagWords(value);
  if (Array.isArray(value)) {
    return value.length <= 4 && value.some(isObject)
      ? value.map((_, index) => part(index)).join("\n")
      : say(`${value.length} items`, `${value.length}개 항목`);
  }
  if (!isObject(value)) return isCode ? codeWords(value) : write(value, format) + unitOf(value, path);
  const needsTitle = (key) => !["name", "type"].includes(key) && !isObject(value[key]);
  const titled = (key) =>
    needsTitle(key) ? `${describe(shape, `${path}.${key}`).titles.at(-1)} ${part(key)}` : part(key);
  return Object.keys(value)
    .filter((key) => value[key] != null)
    .map(titled)
    .filter(Boolean)
    .join(", ");
}

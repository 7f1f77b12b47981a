// The service's warnings, the weightiest first.

import { warningCode } from "../core/catalog.js";
import { html } from "../core/html.js";
import { wordsOf } from "../core/words.js";

const LEVELS = ["decision", "check", "note"];

export function notices(warnings, reword = (words) => words) {
  const levelOf = (warning) => warning.level ?? warningCode(warning.code)?.level ?? "check";
  return warnings
    .toSorted((one, other) => LEVELS.indexOf(levelOf(one)) - LEVELS.indexOf(levelOf(other)))
    .map(
      (warning) =>
        html`<p class="notice ${levelOf(warning)}"><strong>${wordsOf(warningCode(warning.code) ?? {}, "title")}</strong> ${reword(wordsOf(warning, "message"))}</p>`,
    );
}

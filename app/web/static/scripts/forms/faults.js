// A refusal: each fault stands at its field, and all of them in a list that leads there.

import { html, nothing } from "../core/html.js";
import { update } from "../core/state.js";
import { codeWords, say, wordsOf } from "../core/words.js";

const keyOf = (part) => decodeURIComponent(part).replaceAll("~1", "/").replaceAll("~0", "~");

export const pathOf = (pointer = "") => pointer.split("/").slice(1).map(keyOf).join(".");

// A refusal lists the API's codes, where the form has a menu of their words.
export function detailOf(fault) {
  const detail = wordsOf(fault, "detail");
  return fault.code === "unknown_choice" ? detail.replace(/"(\w+)"/g, (_, code) => `"${codeWords(code)}"`) : detail;
}

// `under` is where the refused request stands in the draft.
export function recordFaults(draft, error, under) {
  const located = (fault) => ({
    path: [under, pathOf(fault.pointer)].filter(Boolean).join("."),
    detail: detailOf(fault),
  });
  update(() => {
    draft.faults = error.errors?.length ? error.errors.map(located) : [{ path: "", detail: error.message }];
  });
}

// The field at the path, or the nearest one that holds it.
function fieldAt(path) {
  for (const keys = path.split("."); keys.length; keys.pop()) {
    const found = document.querySelector(`[data-path="${CSS.escape(keys.join("."))}"]`);
    if (found) return found;
  }
  return null;
}

function unfold(field) {
  for (let fold = field?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

export function visit(path) {
  const field = fieldAt(path) ?? document.getElementById("faults");
  unfold(field);
  (field?.querySelector("input, textarea") ?? field?.querySelector("select, button") ?? field)?.focus({
    preventScroll: true,
  });
  field?.scrollIntoView({ block: "center" });
}

export function visitFaults(draft) {
  for (const fault of draft.faults) unfold(fieldAt(fault.path));
  visit(draft.faults[0].path);
}

export function faultList(draft, show = visit) {
  if (!draft.faults.length) return nothing;
  const item = ({ path, detail }) =>
    html`<li>${path ? html`<button type="button" class="plain" @click=${() => show(path)}>${detail}</button>` : detail}</li>`;
  return html`<div id="faults" class="notice decision" role="alert" tabindex="-1">
    <strong>${say("Nothing was run. Mend this and try again.", "계산하지 못했습니다. 아래 내용을 고친 뒤 다시 시도하십시오.")}</strong>
    <ul>${draft.faults.map(item)}</ul>
  </div>`;
}

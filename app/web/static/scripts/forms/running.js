// Posts a draft, and goes to its case.

import { html, live } from "../core/html.js";
import { go } from "../core/routes.js";
import { Refusal, read } from "../core/service.js";
import { state, update } from "../core/state.js";
import { say } from "../core/words.js";
import { asUpload } from "../workbook/reading.js";
import { recordFaults } from "./faults.js";

async function post(draft, route) {
  const upload = await asUpload(draft);
  if (upload) return read(`${route}/table?${upload.query}`, { method: "POST", body: upload.body });
  return read(route, { json: { ...draft.request, ...(draft.basedOn && { based_on: [draft.basedOn.id] }) } });
}

// Resolves to whether it was taken. If not, the draft holds the faults.
export async function run(draft, route) {
  try {
    const made = await post(draft, route);
    update(() => Object.assign(draft, { faults: [], lastRun: draft.request }));
    await go("cases", made.id);
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    // A copy stands alone, so it still runs once its source has been deleted.
    if (draft.basedOn && error.errors.some((fault) => fault.pointer?.startsWith("#/based_on"))) {
      update(() => Object.assign(draft, { basedOn: null }));
      return run(draft, route);
    }
    recordFaults(draft, error);
    return false;
  }
}

export const authorField = () =>
  html`<div class="field">
    <div class="caption"><label for="author">${say("Author", "작성자")}</label></div>
    <input id="author" maxlength="100" .value=${live(state.author)} @input=${({ target }) => update(() => Object.assign(state, { author: target.value }))}>
    <p class="help">${say("Shown on the report and in the case's history.", "보고서와 분석 이력에 표시됩니다.")}</p>
  </div>`;

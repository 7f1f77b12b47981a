// Any kind's own page: a file if it takes one, its form or its JSON, and the button that runs it.

import { routeOf } from "../core/catalog.js";
import { html, live, nothing } from "../core/html.js";
import { isObject } from "../core/paths.js";
import { href } from "../core/routes.js";
import { attempt, passing, update } from "../core/state.js";
import { page, say } from "../core/words.js";
import { draftOf } from "../forms/drafts.js";
import { faultList, recordFaults, visitFaults } from "../forms/faults.js";
import { members } from "../forms/fields.js";
import { grid, section } from "../forms/frames.js";
import { originNotice, startTools } from "../forms/origin.js";
import { rootOf } from "../forms/places.js";
import { authorField, run } from "../forms/running.js";
import { fileFaults, readAgain } from "../workbook/reading.js";
import { workbookView } from "../workbook/view.js";
import { analysisForm, isAnalysis } from "./analysis.js";

// A series stays on one line.
const written = (request) =>
  JSON.stringify(request, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );

// Gives whether the text, if there is one, has become the request.
function takeJson(draft) {
  if (draft.json === null) return true;
  try {
    const request = JSON.parse(draft.json);
    if (!isObject(request)) throw new SyntaxError("{ … }");
    update(() => Object.assign(draft, { request, faults: [] }));
    return true;
  } catch ({ message }) {
    recordFaults(draft, new Error(`${say("This is not a JSON object", "올바른 JSON 객체가 아닙니다")}: ${message}`));
    return false;
  }
}

function editor(draft) {
  const asJson = draft.json !== null;
  const edit = (json) => update(() => Object.assign(draft, { json }));
  const form = () => (isAnalysis(draft.kind) ? analysisForm : members)(rootOf(draft));
  return html`<div class="switch">
      <button type="button" id="as-form" aria-pressed=${!asJson} @click=${() => takeJson(draft) && edit(null)}>${say("Form", "입력 양식")}</button>
      <button type="button" id="as-json" aria-pressed=${asJson} @click=${() => edit(draft.json ?? written(draft.request))}>JSON</button>
    </div>
    ${asJson ? html`<textarea id="json" rows="24" spellcheck="false" aria-label="JSON" .value=${live(draft.json)} @input=${({ target }) => edit(target.value)}></textarea>` : form()}`;
}

async function submit(draft) {
  const route = routeOf(draft.kind, draft.inBackground ? "simulation" : undefined);
  if (draft.json === null) await readAgain(draft);
  if (!takeJson(draft) || fileFaults(draft) || !(await run(draft, route))) visitFaults(draft);
}

export function calculatorPage(kind) {
  const draft = draftOf(kind);
  const { title, question, prices, modes, takesFile } = page.kinds[kind];
  const background = html`<label class="tick">
    <input type="checkbox" .checked=${live(Boolean(draft.inBackground))} @change=${({ target }) => update(() => Object.assign(draft, { inBackground: target.checked }))}>
    ${say("Run in the background, for heavy work", "오래 걸리는 계산은 백그라운드에서 실행")}
  </label>`;
  const isStored = (draft.request.project ?? draft.request.input)?.case != null;
  const hasFile = takesFile && !isStored && (!isAnalysis(kind) || draft.request.kind);
  return html`<a class="back" href=${href()}>← ${say("All calculators", "전체 계산 목록")}</a>
    <div class="title"><div><h1>${title}</h1><p class="lead" id="question">${question}</p></div>${startTools(draft)}</div>
    ${originNotice(draft)}
    ${(hasFile || draft.workbook) && draft.json === null ? workbookView(draft, { isOptional: true }) : nothing}
    ${section("inputs", say("Inputs", "입력값"), prices.replaceAll("`", ""), editor(draft), grid(authorField()))}
    ${faultList(draft)}
    <div class="bar">
      ${modes.length > 1 ? background : nothing}
      <button type="button" class="primary" id="run" aria-busy=${passing.busy.has("run")} @click=${attempt("run", () => submit(draft))}>${say("Run", "실행")}</button>
    </div>`;
}

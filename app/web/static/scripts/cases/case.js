// One case: its progress while it runs, and then its brief, its documents and what may be asked next.

import { downloadLink, inLanguage, reportLink } from "../core/documents.js";
import { html, nothing } from "../core/html.js";
import { refresh, remote } from "../core/remote.js";
import { href } from "../core/routes.js";
import { call, casePath, read } from "../core/service.js";
import { attempt, passing } from "../core/state.js";
import { caseTitle, codeWords, kindTitle, say, timeOf, wordsOf } from "../core/words.js";
import { brief } from "./brief.js";
import { followUps, holdsProject, variantChooser, variantOf } from "./follow-ups.js";
import { badges } from "./list.js";
import { copyButton, history, recordButtons } from "./record.js";

const POLL_MILLISECONDS = 600;
let timer;

const isUnfinished = (found) => ["queued", "running"].includes(found.status);

// A job outlives a restart of the service, so only a refusal ends the asking.
function watch(id, { value, error, loading }) {
  if (timer || loading || !value || !isUnfinished(value) || [401, 403, 404].includes(error?.status)) return;
  timer = setTimeout(() => {
    timer = undefined;
    refresh(casePath(id));
  }, POLL_MILLISECONDS);
}

function progress(found, error) {
  const cancel = attempt("cancel", async () => {
    await call(casePath(found.id, "cancel"), { method: "POST" });
    refresh(casePath(found.id));
  });
  return html`<div class="card waiting">
    <h2 id="status">${codeWords(found.status)} ${found.status === "running" ? `${Math.round(100 * found.progress)}%` : ""}</h2>
    <progress aria-labelledby="status" value=${found.progress}></progress>
    <p class="aside">${error?.message ?? say("It goes on if you leave. Find it again under Earlier cases.", "이 화면을 닫아도 계산은 계속됩니다. 지난 분석에서 다시 열 수 있습니다.")}</p>
    <button type="button" id="cancel" aria-busy=${passing.busy.has("cancel")} @click=${cancel}>${say("Cancel the run", "계산 취소")}</button>
  </div>`;
}

const stopped = (found) =>
  html`<div class="card waiting">
    <h2 id="status">${codeWords(found.status)}</h2>
    <p>${found.error ? wordsOf(found.error, "message") : say("Its inputs are kept.", "입력값은 그대로 보관되어 있습니다.")}</p>
    ${copyButton(found, "primary")}
  </div>`;

function documents(found) {
  const file = (name, words, options, style = "button") =>
    downloadLink(inLanguage(casePath(found.id, name), options), words, style);
  const variant = variantOf(found);
  return html`<section class="card" aria-labelledby="documents">
    <h2 id="documents">${say("Documents", "문서")}</h2>
    <div class="stack">
      ${file("report.docx", say("Brief, in Word", "요약 보고서 (Word)"), { brief: true }, "button primary")}
      ${reportLink(found.id, say("Full report", "전체 보고서"))}
      ${holdsProject(found) ? file("model.xlsx", say("Live model, in Excel", "수식 재무모델 (Excel)"), variant ? { alternative: variant } : {}) : nothing}
      ${file("workbook.xlsx", say("Results, in Excel", "결과표 (Excel)"))}
    </div>
    ${variantChooser(found)}
  </section>`;
}

export function casePage(id) {
  const answer = remote(casePath(id), () => read(casePath(id)));
  const found = answer.value;
  const back = html`<a class="back" href=${href("cases")}>← ${say("Earlier cases", "지난 분석")}</a>`;
  if (!found)
    return html`${back}<h1>${say("Case", "분석")}</h1><p class="empty" role="status">${answer.error?.message}</p>`;
  watch(id, answer);
  const isDone = found.status === "succeeded";
  const facts = [kindTitle(found.kind), found.reference, found.author, timeOf(found.created_at)].filter(Boolean);
  return html`${back}
    <div class="title">
      <div><h1>${caseTitle(found)}</h1><p class="lead"><span role="status">${badges(found)}</span> ${facts.join(" · ")}</p></div>
      <div class="row">${isDone ? copyButton(found) : nothing}${recordButtons(found, isUnfinished(found))}</div>
    </div>
    <div class="case">
      <aside aria-label=${say("Next steps", "다음 작업")}>${isDone ? [documents(found), followUps(found)] : nothing}${history(found)}</aside>
      ${isDone ? brief(id) : isUnfinished(found) ? progress(found, answer.error) : stopped(found)}
    </div>`;
}

// The appraisal of a proposal, in five steps. Each may be opened at any time, and all edit one draft.

import { routeOf } from "../core/catalog.js";
import { html, nothing } from "../core/html.js";
import { go, href } from "../core/routes.js";
import { attempt, passing } from "../core/state.js";
import { say } from "../core/words.js";
import { draftOf } from "../forms/drafts.js";
import { faultList, visit, visitFaults } from "../forms/faults.js";
import { originNotice, startTools } from "../forms/origin.js";
import { rootOf } from "../forms/places.js";
import { run } from "../forms/running.js";
import { fileFaults, readWithLease } from "../workbook/reading.js";
import { workbookView } from "../workbook/view.js";
import { alternativesStep } from "./alternatives.js";
import { checkStep, isCheckable } from "./check.js";
import { reviewStep } from "./review.js";
import { termsStep } from "./terms.js";

const STEPS = {
  workbook: [say("Workbook", "파일 읽기"), ({ draft }) => workbookView(draft)],
  terms: [say("Terms", "조건 입력"), termsStep],
  check: [say("Check", "제안서 대조"), checkStep],
  alternatives: [say("Alternatives", "대안"), alternativesStep],
  run: [say("Run", "실행"), reviewStep],
};
const NAMES = Object.keys(STEPS);

function stepOf(path) {
  if (path.startsWith("file")) return "workbook";
  if (path.startsWith("alternatives")) return "alternatives";
  return /^(draws|seed|sampler|$)/.test(path) ? "run" : "terms";
}

async function showFaults(draft) {
  await go("appraisal", stepOf(draft.faults[0].path));
  visitFaults(draft);
}

// The analyst does not go on past a file or a project that cannot be read.
async function advance(draft, step) {
  if (step === "terms") await readWithLease(draft);
  const isRefused = fileFaults(draft) || (step === "terms" && !(await isCheckable(draft)));
  if (isRefused) return showFaults(draft);
  if (step !== "run") return go("appraisal", NAMES[NAMES.indexOf(step) + 1]);
  if (!(await run(draft, routeOf("appraisal")))) await showFaults(draft);
}

export function appraisalPage(asked) {
  const step = NAMES.includes(asked) ? asked : NAMES[0];
  const draft = draftOf("appraisal");
  const [before, after] = [-1, 1].map((offset) => NAMES[NAMES.indexOf(step) + offset]);
  const tab = (name, index) => {
    const hasFault = draft.faults.some(({ path }) => stepOf(path) === name);
    return html`<li><a href=${href("appraisal", name)} aria-current=${name === step ? "step" : nothing} class=${hasFault ? "refused" : ""}>
      <span>${hasFault ? "!" : index + 1}</span>${STEPS[name][0]}</a></li>`;
  };
  const show = async (path) => {
    await go("appraisal", stepOf(path));
    visit(path);
  };
  return html`<div class="title">
      <div><h1>${say("Appraise a proposal", "제안서 검토")}</h1><p class="lead">${draft.request.name}</p></div>
      ${startTools(draft)}
    </div>
    <nav aria-label=${say("Steps", "단계")}><ol class="steps">${NAMES.map(tab)}</ol></nav>
    ${originNotice(draft)}${faultList(draft, show)}
    ${STEPS[step][1](rootOf(draft), show)}
    <div class="bar">
      ${before ? html`<a class="button back" href=${href("appraisal", before)}>← ${STEPS[before][0]}</a>` : nothing}
      <button type="button" class="primary" id="next" aria-busy=${passing.busy.has("next")} @click=${attempt("next", () => advance(draft, step))}>
        ${after ? `${say("Next", "다음")}: ${STEPS[after][0]} →` : say("Run the appraisal", "분석 실행")}
      </button>
    </div>`;
}

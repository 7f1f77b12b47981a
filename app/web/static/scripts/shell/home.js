// The first page starts from the analyst's question.

import { recentCases } from "../cases/list.js";
import { html, nothing } from "../core/html.js";
import { go, href } from "../core/routes.js";
import { page, say } from "../core/words.js";
import { draftOf, isBegun, newDraft } from "../forms/drafts.js";
import { dropZone } from "../workbook/drop.js";
import { openWorkbook } from "../workbook/reading.js";

const BUDGET = ["portfolio", "btl-payment", "public-accounts", "termination"];
const GROUPS = [
  [
    say("Does the project pay?", "사업성이 있는가?"),
    ["project", "cashflow", "value-for-money", "capital-structure", "residual-value"],
  ],
  [say("What does a guarantee cost?", "정부 보장의 부담은 얼마인가?"), ["risk-sharing", "demand", "forecast-error"]],
  [
    say("Which return or discount rate is right?", "수익률과 할인율은 얼마가 적정한가?"),
    ["fair-return", "cost-of-capital", "funding-mix", "risk-premium", "factor-regression"],
  ],
  [
    say("What if the assumptions change?", "가정이 달라지면 어떻게 되는가?"),
    ["sweep", "tornado", "solve", "uncertainty"],
  ],
  [
    say("Invest now, or wait?", "지금 투자할 것인가, 기다릴 것인가?"),
    ["real-options", "option", "option-space", "tariff-paths"],
  ],
  [say("What do past figures show?", "과거 자료는 무엇을 보여 주는가?"), ["volatility", "distribution-fit"]],
];

function kindLinks(kinds) {
  const link = (kind) =>
    html`<li><a href=${href("calculators", kind)} data-kind=${kind}><strong>${page.kinds[kind].title}</strong><span>${page.kinds[kind].question}</span></a></li>`;
  return html`<ul class="kinds">${kinds.filter((kind) => kind in page.kinds).map(link)}</ul>`;
}

async function begin(file) {
  await openWorkbook(newDraft("appraisal"), file);
  await go("appraisal", "workbook");
}

function appraisalCard() {
  const draft = draftOf("appraisal");
  const name = draft.request.name ? `: ${draft.request.name}` : "";
  const resume = html`<a class="button primary" href=${href("appraisal", "terms")}>${say("Go on with your draft", "작성 중인 검토 이어서 하기")}${name}</a>`;
  return html`<section class="card hero" aria-labelledby="appraise">
    <div>
      <h2 id="appraise">${say("Appraise a proposal", "제안서 검토")}</h2>
      <p>${say(
        "From the bidder's workbook to a brief for the committee: what the project costs the government, whether it beats a public project, and how other contracts compare.",
        "제안사의 재무모델 파일에서 심의위원회 요약 보고서까지 한 번에 만듭니다. 정부 부담이 얼마인지, 재정사업보다 나은지, 협약 조건을 바꾸면 어떻게 달라지는지 답합니다.",
      )}</p>
      ${isBegun(draft) ? resume : html`<a href=${href("appraisal", "workbook")}>${say("Start without a file, or from an example", "파일 없이 또는 예제로 시작하기")}</a>`}
    </div>
    ${dropZone(begin)}
  </section>`;
}

export function homePage() {
  const placed = ["appraisal", ...BUDGET, ...GROUPS.flatMap(([, kinds]) => kinds)];
  const others = Object.keys(page.kinds).filter((kind) => !placed.includes(kind));
  const group = ([title, kinds]) =>
    kinds.length ? html`<div class="card"><h3>${title}</h3>${kindLinks(kinds)}</div>` : nothing;
  return html`<h1>${say("What do you need to know?", "무엇을 검토하시겠습니까?")}</h1>
    ${appraisalCard()}
    <div class="pair">
      <section class="card" aria-labelledby="budget">
        <h2 id="budget">${say("See the budget", "예산 전망")}</h2>
        ${kindLinks(BUDGET)}
      </section>
      ${recentCases()}
    </div>
    <h2 class="divider">${say("Other calculators", "그 밖의 계산")}</h2>
    <div class="groups">${[...GROUPS, [say("More", "기타"), others]].map(group)}</div>`;
}

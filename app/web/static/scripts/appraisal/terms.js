// The terms, in the order of a term sheet.

import { html, nothing } from "../core/html.js";
import { say } from "../core/words.js";
import { visit } from "../forms/faults.js";
import { field, termSheetPart } from "../forms/fields.js";
import { folded, grid, section } from "../forms/frames.js";
import { LABELS, TERM_SHEET } from "../forms/layouts.js";
import { hasNoTolls, hasOtherRate } from "../forms/leases.js";
import { childOf, formOf, placeAt, set } from "../forms/places.js";
import { unclearTerms } from "../workbook/view.js";

// National Assembly Budget Office, revenue against forecast, as docs/methods cites it.
const ROADS = { bias: 0.714, forecast_error: 0.341 };

export const OTHER_RATE = say(
  "This is the Basic Plan's rate for another type of project. It has one for toll projects (BTO), and one for leases (BTL).",
  "사업 유형과 다른 기준 할인율입니다. 기본계획은 수익형(BTO)과 임대형(BTL)의 할인율을 따로 정합니다.",
);

function leaseOffer(root) {
  const lease = placeAt(root, "project.lease");
  const take = () => {
    set(lease, { ...lease.value, share: 1 });
    visit("project.lease.rate");
  };
  return html`<div class="offer">
    <p>${say("If the government pays rent and users pay nothing, there is no revenue to enter.", "정부가 임대료를 지급하고 사용료 수입이 없는 사업이면 운영수입을 입력하지 않아도 됩니다.")}</p>
    <button type="button" @click=${take}>${say("It is a lease (BTL)", "임대형(BTL)으로 검토")}</button>
  </div>`;
}

function period(root) {
  const project = root.value.project ?? {};
  const { construction_cost: built, operating_cost: run, first_year: first } = project;
  const span = (from, count) => (Number.isInteger(first) ? ` (${from}~${from + count - 1})` : "");
  const lead =
    built?.length && run?.length
      ? say(
          `${built.length} years of construction${span(first - built.length, built.length)}, then ${run.length} of operation${span(first, run.length)}.`,
          `건설 ${built.length}년${span(first - built.length, built.length)}, 운영 ${run.length}년${span(first, run.length)}입니다.`,
        )
      : say("The lengths of the series set the periods.", "연도별 값의 개수가 건설기간과 운영기간이 됩니다.");
  return [
    lead,
    termSheetPart(
      childOf(root, "project"),
      "period",
      LABELS.map((name) => childOf(root, name)),
    ),
    project.revenue || hasNoTolls(project) ? nothing : leaseOffer(root),
  ];
}

function demand(root) {
  const place = {
    ...childOf(root, "demand"),
    title: say("Let demand miss its forecast", "수요 예측이 빗나갈 가능성 반영"),
  };
  const evidence = html`<div class="offer">
    <p>${say(
      "With no study of your own: on 17 Korean private roads in 2021 to 2025, revenue averaged 71.4% of forecast, with an error of 34.1% (National Assembly Budget Office, seen second-hand). That includes pandemic and opening years, and leaves out six restructured roads.",
      "자체 조사가 없다면 참고하십시오. 국내 민자도로 17곳의 2021~2025년 수입은 예측의 평균 71.4%, 예측오차는 34.1%였습니다(국회예산정책처 자료 재인용). 코로나19 기간과 개통 초기를 포함하고, 재구조화한 6곳은 뺀 값입니다.",
    )}</p>
    <button type="button" @click=${() => set(place, { ...place.value, ...ROADS })}>${say("Use the roads' record", "민자도로 실적 적용")}</button>
  </div>`;
  return ["", grid(field(place)), hasNoTolls(root.value.project ?? {}) ? nothing : evidence];
}

const insolvency = (root) => [
  "",
  grid(field({ ...childOf(root, "insolvency"), title: say("Let the company fail", "사업시행자의 부도 가능성 반영") })),
];

const COMPARISON = ["discount_rate", "rules", "agreed_return", "tariff", "public"];
const ELSEWHERE = [
  ...LABELS,
  "project",
  "demand",
  "insolvency",
  "alternatives",
  "draws",
  "seed",
  "sampler",
  "based_on",
];

function comparison(root) {
  const rest = Object.keys(formOf(root).properties).filter((name) => ![...COMPARISON, ...ELSEWHERE].includes(name));
  const place = (name) => childOf(root, name);
  const doubt = hasOtherRate(root.draft) ? html`<p class="notice decision">${OTHER_RATE}</p>` : nothing;
  return ["", doubt, grid(COMPARISON.map(place).map(field)), folded(rest.map(place), field)];
}

const PARTS = {
  period: [TERM_SHEET.period.title, period],
  financing: [TERM_SHEET.financing.title, (root) => ["", termSheetPart(childOf(root, "project"), "financing")]],
  contract: [TERM_SHEET.contract.title, (root) => ["", termSheetPart(childOf(root, "project"), "contract")]],
  demand: [say("Demand risk", "수요 위험"), demand],
  default: [say("Default", "부도와 해지"), insolvency],
  comparison: [say("Comparison", "비교 기준"), comparison],
};

export function termsStep(root) {
  const jump = (id) => () => {
    document.getElementById(id).scrollIntoView();
    document.getElementById(`${id}-title`).focus({ preventScroll: true });
  };
  const parts = Object.entries(PARTS);
  return html`${unclearTerms(root.draft)}<div class="term-sheet">
    <nav aria-label=${say("Parts of the terms", "조건 목차")}>
      ${parts.map(([id, [title]]) => html`<button type="button" class="plain" @click=${jump(id)}>${title}</button>`)}
      <p class="help">${say("* is required. An empty field takes the default that it shows.", "*는 필수 항목입니다. 비워 둔 칸에는 표시된 기본값을 씁니다.")}</p>
    </nav>
    <div>${parts.map(([id, [title, draw]]) => section(id, title, ...draw(root)))}</div>
  </div>`;
}

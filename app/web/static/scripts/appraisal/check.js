// The forecast's figures beside the bidder's own, before any simulation, so that a misread file is caught.

import { requestShape, resultShape, routeOf } from "../core/catalog.js";
import { html, live, nothing } from "../core/html.js";
import { amountOf, readNumber, showNumber, sumOf, writeNumber } from "../core/numbers.js";
import { isSame, isUnder } from "../core/paths.js";
import { remote } from "../core/remote.js";
import { href } from "../core/routes.js";
import { Refusal, read } from "../core/service.js";
import { attempt, passing, update } from "../core/state.js";
import { codeWords, say } from "../core/words.js";
import { sparkline } from "../forms/controls.js";
import { detailOf, recordFaults } from "../forms/faults.js";
import { section } from "../forms/frames.js";
import { notices } from "../forms/notices.js";
import { placeAt, rootOf, set } from "../forms/places.js";
import { describe } from "../forms/shapes.js";

const HEADLINES = ["equity_irr", "dscr_min", "total_project_cost"];
const FIGURES = [
  "project_irr_real",
  "project_irr_real_before_sharing",
  "project_irr_real_after_tax",
  "project_irr_nominal",
  "equity_irr",
  "dscr_min",
  "dscr_average",
  "total_project_cost",
  "equity_share_of_cost",
  "subsidy",
  "annual_lease",
];
const SERIES = [
  "construction_cost",
  "revenue",
  "ancillary_income",
  "operating_cost",
  "variable_cost",
  "lifecycle_cost",
  "availability_payment",
];
// A rate agrees within a tenth of a point, and anything else within 1%.
const [RATE_TOLERANCE, TOLERANCE] = [0.001, 0.01];

const [EQUITY_SHARE, EQUITY_ROUNDS] = ["equity_share_of_cost", 5];
const EQUITY_BASIS = say(
  "If the proposal's share is of total cost, with interest:",
  "제안서의 비율이 건설이자를 포함한 총민간투자비 기준이라면",
);

const projectOf = ({ request }) => ({ ...request.project, unit: request.unit ?? request.project?.unit });

const trialOf = (draft, changes) => read(`${routeOf("project")}/trial`, { json: { ...projectOf(draft), ...changes } });

// If not, the draft holds the faults.
export async function isCheckable(draft) {
  try {
    await trialOf(draft);
    update(() => Object.assign(draft, { faults: draft.faults.filter(({ path }) => !isUnder(path, "project")) }));
    return true;
  } catch (error) {
    if (!(error instanceof Refusal) || error.status !== 422) throw error;
    recordFaults(draft, error, "project");
    return false;
  }
}

function figureOf(name, result, unit) {
  const { titles, format } = describe(resultShape("project"), name);
  return {
    name,
    title: titles[0],
    format,
    value: result[name],
    text: showNumber(result[name], format),
    unit: { money: unit, percent: "%" }[format],
  };
}

// A proposal states its equity as a share of total cost, which holds interest, and so depends on that share.
async function matchEquity(draft, share) {
  const place = placeAt(rootOf(draft), "project.equity_ratio");
  let ratio = share;
  for (let round = 0; round < EQUITY_ROUNDS; round++) {
    const { result } = await trialOf(draft, { equity_ratio: ratio });
    ratio = Math.min(1, (ratio * share) / result[EQUITY_SHARE]);
  }

  set(place, Math.ceil(ratio * 1e5) / 1e5); // upward, since the share is often a legal minimum
}

function claimOf({ claims, fromFile }, name) {
  const stated =
    name === EQUITY_SHARE ? writeNumber(fromFile["project.equity_ratio"]?.value, "percent").replace("%", "") : "";
  return claims[name] ?? stated;
}

function verdict(draft, { name, value, format }) {
  const claim = claimOf(draft, name);
  if (!claim.trim() || value == null) return nothing;
  const isRate = format === "percent";
  const claimed = amountOf(readNumber(isRate ? `${claim.replace("%", "")}%` : claim, isRate));
  if (Number.isNaN(claimed)) return html`<span class="badge failed">${say("Not a number", "숫자가 아닙니다")}</span>`;
  const gap = value - claimed;
  const agrees = Math.abs(gap) <= (isRate ? RATE_TOLERANCE : TOLERANCE * Math.abs(claimed));
  const size = `${gap < 0 ? "−" : "+"}${showNumber(Math.abs(gap), format)}${isRate ? "p" : ""}`;
  return html`<span class="badge ${agrees ? "succeeded" : "failed"}">${agrees ? say("Agrees", "일치") : say("Differs", "차이")}</span> ${size}
    ${name === EQUITY_SHARE && !agrees && claimed > 0 && claimed <= 1 ? html`<small>${EQUITY_BASIS} <button type="button" class="plain" aria-busy=${passing.busy.has("equity")} @click=${attempt("equity", () => matchEquity(draft, claimed))}>${say("Match it", "제안서에 맞추기")}</button></small>` : nothing}`;
}

// A bidder's cash flow seldom holds the clawback or the guarantee.
function sharing({ guarantee_total, top_up_total, clawback_total }, unit) {
  const amounts = [(guarantee_total ?? 0) + (top_up_total ?? 0), clawback_total ?? 0];
  if (!amounts.some(Boolean)) return nothing;
  const [paid, taken] = amounts.map((amount) => `${showNumber(amount, "money")}${say(" ", "")}${unit ?? ""}`.trim());
  return html`<p class="notice check" id="sharing">${say(
    `Even on the forecast, the contract has the government pay ${paid} and claw back ${taken}. The returns and cover here count both. If the proposal's cash flow does not, hold its return against the IRR before sharing.`,
    `수요가 추정대로여도 협약에 따라 정부 보전 ${paid}, 환수 ${taken}의 금액이 생기며, 수익률과 부채상환비율은 이를 반영한 값입니다. 제안서의 현금흐름에 보전·환수가 없다면 "위험분담 전 실질 사업수익률"과 대조하십시오.`,
  )}</p>`;
}

function figures(draft, result) {
  const of = (name) => figureOf(name, result, draft.request.unit);
  const irr = isSame(result.project_irr_real_before_sharing, result.project_irr_real)
    ? "project_irr_real"
    : "project_irr_real_before_sharing";
  const isIdle = { project_irr_real_before_sharing: irr === "project_irr_real", annual_lease: !result.annual_lease };
  const bidder = say("The bidder's figure", "제안서의 값");
  const tile = ({ name, title, text, format, unit }) =>
    html`<div data-figure=${name}><dt>${title}</dt><dd>${text}<small>${format === "money" ? unit : ""}</small></dd></div>`;
  const row = (figure) => {
    const claim = ({ target }) => update(() => Object.assign(draft.claims, { [figure.name]: target.value }));
    return html`<tr>
      <th scope="row">${figure.title}</th><td class="n">${figure.text}</td>
      <td><div class="entry number"><input aria-label="${bidder}: ${figure.title}" .value=${live(claimOf(draft, figure.name))} @input=${claim}><span>${figure.unit}</span></div></td>
      <td aria-live="polite">${verdict(draft, figure)}</td>
    </tr>`;
  };
  return html`<dl class="tiles">${[irr, ...HEADLINES].map(of).map(tile)}</dl>
    ${sharing(result, draft.request.unit)}
    <table class="claims">
      <thead><tr><th scope="col">${say("Figure", "지표")}</th><th scope="col" class="n">${say("Computed", "계산한 값")}</th>
        <th scope="col">${bidder} ${say("(optional)", "(선택)")}</th><th scope="col">${say("Outcome", "대조 결과")}</th></tr></thead>
      <tbody>${FIGURES.map(of)
        .filter(({ name, value }) => value != null && !isIdle[name])
        .map(row)}</tbody>
    </table>`;
}

function totals(draft, input) {
  const row = (name) => {
    const values = input[name];
    const first = input.first_year && input.first_year - (name === "construction_cost" ? values.length : 0);
    const years = say(`${values.length} years`, `${values.length}년`);
    return html`<tr>
      <th scope="row">${describe(requestShape("project"), name).titles[0]}</th>
      <td>${first ? `${first}~${first + values.length - 1} (${years})` : years}</td><td>${sparkline(values)}</td>
      ${[values[0], values.at(-1), sumOf(values)].map((amount) => html`<td class="n">${showNumber(amount)}</td>`)}
    </tr>`;
  };
  const lead = `${say("As entered", "입력한 그대로의 금액입니다")}: ${[codeWords(input.prices), draft.request.unit].filter(Boolean).join(", ")}`;
  const table = html`<table>
    <thead><tr><th scope="col">${say("Series", "항목")}</th><th scope="col" colspan="2">${say("Years", "기간")}</th>
      ${[say("First year", "첫해"), say("Last year", "마지막 해"), say("Total", "합계")].map((head) => html`<th scope="col" class="n">${head}</th>`)}</tr></thead>
    <tbody>${SERIES.filter((name) => input[name]).map(row)}</tbody>
  </table>`;
  return section("totals", say("Totals to hold against the workbook", "파일의 합계와 맞춰 볼 값"), lead, table);
}

export function checkStep({ draft }) {
  const { value, error } = remote(`v1/cases trial ${JSON.stringify(projectOf(draft))}`, () => trialOf(draft));
  const title = say("If demand is as the bidder forecasts", "수요가 제안서의 추정대로일 때");
  if (error) {
    const faults = error.errors?.length ? error.errors.map(detailOf) : [error.message];
    return section(
      "forecast",
      title,
      "",
      html`<div class="notice decision"><ul>${faults.map((fault) => html`<li>${fault}</li>`)}</ul></div>
      <a href=${href("appraisal", "terms")}>${say("Mend the terms", "조건 입력으로 돌아가 고치기")}</a>`,
    );
  }
  if (!value)
    return section(
      "forecast",
      title,
      "",
      html`<p class="empty" aria-busy="true">${say("Computing…", "계산 중입니다…")}</p>`,
    );
  const lead = say(
    "Amounts are nominal. These should be close to the proposal's own. If not, look for a line that was missed or counted twice, the unit and the price basis.",
    "금액은 경상가격입니다. 제안서에 적힌 값과 비슷해야 합니다. 크게 다르면 빠지거나 겹친 줄, 금액 단위, 가격 기준을 확인하십시오.",
  );
  return html`${section("forecast", title, lead, figures(draft, value.result), notices(value.warnings))}${totals(draft, value.input)}`;
}

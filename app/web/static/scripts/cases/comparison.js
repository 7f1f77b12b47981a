// Two cases of one kind: each input and result that differs.

import { requestShape, resultShape } from "../core/catalog.js";
import { reportLink } from "../core/documents.js";
import { html, nothing } from "../core/html.js";
import { showNumber, writeNumber } from "../core/numbers.js";
import { keysOf, valueAt } from "../core/paths.js";
import { remote } from "../core/remote.js";
import { href } from "../core/routes.js";
import { casePath, read } from "../core/service.js";
import { caseTitle, say, timeOf } from "../core/words.js";
import { section } from "../forms/frames.js";
import { inWords } from "../forms/in-words.js";
import { describe } from "../forms/shapes.js";

const MOST_ROWS = 200;
// Rows of yearly tables and the detail of a distribution would bury the answers.
const DETAIL =
  /\.(histogram|std|min|max|standard_error|undefined|p(1|5|10|25|50|75|90|99)|probability_(above|below)_zero)\b|_error$|\.differences\./;

const isHeadline = ({ path }) =>
  !DETAIL.test(path) && !keysOf(path.replace(/^(alternatives|causes)\.\d+\./, "")).some(Number.isInteger);

// The government's cost is what an appraisal is asked for, and its result has it late.
const isCost = ({ path }) => path.includes(".government_cost.");

function change({ before, after }, format) {
  if (typeof before !== "number" || typeof after !== "number") return "";
  const size = showNumber(Math.abs(after - before), format === "year" ? undefined : format);
  return `${after > before ? "+" : "−"}${size}${format === "percent" ? "p" : ""}`;
}

// An alternative is called by its name, and its changes are fields of the proposal.
function naming(shape, path, [earlier, later]) {
  const [, holder, changes, rest] = path.match(/^(alternatives\.\d+)\.(changes\.)?(.+)/) ?? [];
  if (!holder) return { titles: describe(shape, path).titles, path };
  const names = new Set([earlier, later].map((side) => valueAt(side, `${holder}.name`) ?? say("The proposal", "제안")));
  const own = changes ? rest : path;
  return { titles: [[...names].join(" → "), ...describe(shape, own).titles.slice(changes ? 0 : 1)], path: own };
}

function table(differences, shape, sides, write) {
  if (!differences.length) return html`<p class="empty">${say("No difference.", "달라진 것이 없습니다.")}</p>`;
  const row = (difference) => {
    const { titles, path } = naming(shape, difference.path, sides);
    const cells = [difference.before, difference.after].map((value) => inWords(value, shape, path, write));
    return html`<tr><th scope="row">${titles.join(" › ")}</th>${[...cells, change(difference, describe(shape, path).format)].map((cell) => html`<td class="n">${cell}</td>`)}</tr>`;
  };
  const left = differences.length - MOST_ROWS;
  return html`<table class="differences">
      <thead><tr><th scope="col">${say("Item", "항목")}</th>${[say("Before", "이전"), say("After", "이후"), say("Change", "차이")].map((head) => html`<th scope="col" class="n">${head}</th>`)}</tr></thead>
      <tbody>${differences.slice(0, MOST_ROWS).map(row)}</tbody>
    </table>
    ${left > 0 ? html`<p class="aside">${say(`And ${left} more.`, `그 밖에 ${left}개가 더 있습니다.`)}</p>` : nothing}`;
}

export function comparisonPage(earlierId, laterId) {
  const urls = [
    casePath(earlierId),
    casePath(laterId),
    `${casePath(laterId, "differences")}?${new URLSearchParams({ from: earlierId })}`,
  ];
  const answers = urls.map((url) => remote(url, () => read(url)));
  const head = html`<a class="back" href=${href("cases")}>← ${say("Earlier cases", "지난 분석")}</a><h1>${say("Two cases compared", "두 분석 비교")}</h1>`;
  if (!answers.every(({ value }) => value))
    return html`${head}<p class="empty" role="status">${answers.find(({ error }) => error)?.error.message}</p>`;
  const [earlier, later, { inputs, results, complete }] = answers.map(({ value }) => value);
  const side = (words, found) =>
    html`<p class="card"><small>${words}</small><a href=${href("cases", found.id)}>${caseTitle(found)}</a><small>${[timeOf(found.created_at), found.input.unit].filter(Boolean).join(" · ")}</small></p>`;
  const resultTable = (rows) => table(rows, resultShape(later.kind), [earlier.result, later.result], showNumber);
  const details = results.filter((difference) => !isHeadline(difference));
  const rest = html`<details class="fold"><summary>${say("Yearly figures and distributions", "연도별 값과 분포")} <span class="aside">${details.length}</span></summary>${resultTable(details)}</details>`;
  const cautions = [
    !complete && say("There are more differences than can be listed.", "달라진 항목이 너무 많아 일부만 표시합니다."),
    earlier.input.unit !== later.input.unit &&
      say("Their units differ, and amounts are not converted.", "두 분석의 금액 단위가 다르며, 환산하지 않았습니다."),
  ];
  return html`${head}
    <div class="pair sides">${side(say("Before", "이전"), earlier)}${side(say("After", "이후"), later)}</div>
    ${cautions.filter(Boolean).map((words) => html`<p class="notice check">${words}</p>`)}
    ${section("inputs", say("Inputs that differ", "달라진 입력값"), "", table(inputs, requestShape(later.kind), [earlier.input, later.input], writeNumber))}
    ${section("results", say("Results that differ", "달라진 결과"), "", resultTable(results.filter(isHeadline).toSorted((one, other) => isCost(other) - isCost(one))), details.length ? rest : nothing)}
    <div class="bar">${reportLink(later.id, say("Open as a report", "보고서로 보기"), { from: earlier.id })}</div>`;
}

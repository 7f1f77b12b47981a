// One sheet's lines, each with its first values and the field that it fills.

import { requestShape } from "../core/catalog.js";
import { html, live, nothing } from "../core/html.js";
import { showNumber } from "../core/numbers.js";
import { complain } from "../core/state.js";
import { say, wordsOf } from "../core/words.js";
import { menu } from "../forms/controls.js";
import { describe } from "../forms/shapes.js";
import { fieldTitle, isInUse, isOfRegister, NAMED, OFTEN_WITHIN, usesOf } from "./joining.js";
import { asksOfLines, errorsOf, leaveOtherLines, matchLines, readWith } from "./reading.js";
import { readAs } from "./subject.js";

const SHOWN_VALUES = 3;

export const match = (draft, sheet, uses) => matchLines(draft, sheet, uses).catch(complain);

const cellWords = (cell) => (cell == null ? "" : showNumber(cell));

// A title such as (단위: 억원) may stand where a group would.
const headerOf = (line) =>
  [!line.group?.startsWith("(") && line.group, line.header].filter(Boolean).join(" › ") || line.cells;

// The totals in use that already hold this line, and from which it has not been taken off.
function countedIn(sheet, line) {
  const uses = usesOf(sheet);
  const own = uses.filter(({ key }) => key === line.key);
  if (own.every((use) => use.negative)) return [];
  const isTakenOff = (total) =>
    uses.some(
      ({ key, field, negative }) => negative && field === total.field && [line.key, ...line.within].includes(key),
    );
  return uses.filter((use) => line.within.includes(use.key) && !use.negative && !isTakenOff(use));
}

function useControls(draft, sheet, line) {
  const uses = usesOf(sheet);
  const own = uses.filter(({ key }) => key === line.key);
  if (own.length && isOfRegister(sheet, own[0].field))
    return describe(requestShape(draft.kind), own[0].field).titles.join(" › ");
  const put = (old, next) => match(draft, sheet, [...uses.filter((use) => use !== old), ...(next ? [next] : [])]);
  const control = (use) => {
    const fields = new Set([...sheet.preview.fields.map(({ field }) => field), ...(use ? [use.field] : [])]);
    const choices = [
      [undefined, say("Not used", "쓰지 않음")],
      ...[...fields].map((field) => [field, fieldTitle(sheet, field)]),
    ];
    const pick = (field) =>
      put(
        use,
        field && {
          key: line.key,
          field: field.replace(NAMED, () => `.${(line.header || line.key).replaceAll(".", " ")}`),
          negative: use?.negative ?? false,
        },
      );
    const minus = say("Subtract", "빼기");
    const sign =
      use &&
      html`<label class="tick"><input type="checkbox" aria-label="${headerOf(line)}: ${minus}" .checked=${live(use.negative)}
      @change=${() => put(use, { ...use, negative: !use.negative })}><small>${minus}</small></label>`;
    return html`<div class="use">${menu(choices, use?.field, pick, { label: `${headerOf(line)}: ${say("read as", "읽을 항목")}` })}${sign}</div>`;
  };
  const twice = (
    total,
  ) => html`<small class="doubt">${say("Its total is read too, so it counts twice.", "함께 읽는 합계 줄에도 들어 있어 두 번 계산됩니다.")}
    ${
      own.some(({ field }) => field === total.field)
        ? nothing
        : html`<button type="button" class="plain" @click=${() => put(null, { key: line.key, field: total.field, negative: true })}>
      ${say(`Take it off ${fieldTitle(sheet, total.field)}`, `${fieldTitle(sheet, total.field)}에서 빼기`)}</button>`
    }</small>`;
  return html`${(own.length ? own : [undefined]).map(control)}${countedIn(sheet, line).map(twice)}`;
}

function linesTable(draft, sheet) {
  const { periods } = sheet.preview;
  // A project takes only numbers. Another kind may take a line of names or dates.
  const lines = sheet.preview.lines.filter(({ role }) => role !== "note" || readAs(draft) !== "project");
  const places = [...Array(SHOWN_VALUES).keys()];
  const row = (line) => {
    const isRead = usesOf(sheet).some(({ key }) => key === line.key);
    const asTerm =
      line.key === sheet.subsidyKey &&
      say("Offered below, as a share of construction cost.", "건설비에 대한 비율로 바꾸어 아래 조건에 넣었습니다.");
    const reason = asTerm || (!isRead && sheet.uses === null ? wordsOf(line, "reason") : "");
    return html`<tr class=${isRead ? "read" : ""}>
      <th scope="row">${headerOf(line)}<small>${[line.cells, reason].filter(Boolean).join(" · ")}</small></th>
      ${places.map((at) => html`<td class="n first">${cellWords(line.values[at])}</td>`)}
      <td class="n">${cellWords(line.total)}</td><td>${useControls(draft, sheet, line)}</td>
    </tr>`;
  };
  return html`<table class="lines" aria-busy=${sheet.isStale ? "true" : nothing}>
    <thead><tr><th scope="col">${say("Line", "파일의 줄")}</th>${places.map((at) => html`<th scope="col" class="n first">${periods?.[at] ?? at + 1}</th>`)}
      <th scope="col" class="n">${say("Total", "전체 합계")}</th><th scope="col">${say("Read as", "읽을 항목")}</th></tr></thead>
    <tbody>${lines.map(row)}</tbody>
  </table>`;
}

// A sheet with no yearly table is shown as it is, to copy terms from.
function cornerTable(sheet) {
  const rows = (sheet.corner ?? [])
    .map((cells, row) => [row + 1, cells])
    .filter(([, cells]) => cells.some((cell) => cell != null && cell !== ""));
  const row = ([number, cells]) =>
    html`<tr><th scope="row"><small>${number}</small></th>${cells.map((cell) => html`<td>${typeof cell === "number" ? Number(cell.toPrecision(12)) : cell}</td>`)}</tr>`;
  return html`<p class="aside">${say("No table of periods was found in this sheet. These are its first cells.", "이 시트에서는 기간별 표를 찾지 못했습니다. 시트의 앞부분은 다음과 같습니다.")}</p>
    <div class="scroll" tabindex="0" role="region" aria-label=${sheet.name ?? say("Cells", "셀")}><table class="corner"><tbody>${rows.map(row)}</tbody></table></div>`;
}

function skipped({ upload }) {
  if (!upload?.skipped.length) return nothing;
  return html`<details class="fold" id="skipped">
    <summary>${say("What was skipped", "읽지 않은 곳")} <span class="aside">${upload.skipped.length}</span></summary>
    <table><tbody>${upload.skipped.map((one) => html`<tr><td>${one.cells}</td><td>${wordsOf(one, "reason")}</td></tr>`)}</tbody></table>
  </details>`;
}

function options(draft, sheet) {
  const use = (given) => readWith(draft, sheet, given).catch(complain);
  const marks = [
    [undefined, say("Find it from the numbers", "자동")],
    ["point", "1,234.5"],
    ["comma", "1.234,5"],
  ];
  return html`<details class="fold" ?open=${Boolean(sheet.range || sheet.decimal)}>
    <summary>${say("How to read this sheet", "읽기 설정")} <span class="aside">${say("For a sheet with several tables", "한 시트에 표가 여럿일 때")}</span></summary>
    <div class="grid">
      <div class="field"><label for="range">${say("Cells, with their headers", "머리글을 포함한 셀 범위")}</label>
        <input id="range" placeholder="A3:AH20" .value=${sheet.range ?? ""} @change=${({ target }) => use({ range: target.value.trim() })}></div>
      <div class="field"><label for="decimal">${say("Numbers are written as", "숫자 표기")}</label>${menu(marks, sheet.decimal, (decimal) => use({ decimal }), { id: "decimal" })}</div>
    </div>
  </details>`;
}

// Picking a sheet drops the lines of other sheets that fill the same fields, or parts of them.
async function pickSheet(draft, sheet) {
  const fields = new Set(sheet.found.map(({ field }) => field));
  for (const other of draft.workbook.sheets.filter((one) => one !== sheet && isInUse(one))) {
    const left = usesOf(other).filter(({ field }) => !fields.has(field) && !fields.has(OFTEN_WITHIN[field]));
    if (left.length < usesOf(other).length) await match(draft, other, left);
  }
  await match(draft, sheet, null);
}

export function sheetView(draft, sheet) {
  if (sheet.hasTable && !sheet.preview)
    return html`<p class="empty" aria-busy="true">${say("Reading…", "읽는 중입니다…")}</p>`;
  const fault = (words) => html`<p class="notice decision">${words}</p>`;
  if (!sheet.preview?.lines.length)
    return html`${sheet.hasTable || isInUse(sheet) || draft.workbook.sheets.length === 1 ? errorsOf(sheet).map(fault) : nothing}${cornerTable(sheet)}${sheet.preview ? options(draft, sheet) : nothing}`;
  const isUsed = isInUse(sheet);
  const errors = isUsed ? errorsOf(sheet) : [];
  const button = (words, task) => html`<button type="button" @click=${task}>${words}</button>`;
  const names = [...new Set(sheet.found.map(({ field }) => fieldTitle(sheet, field)))].join(", ");
  return html`<div class="title">
      <p class="aside">${say("Lines given to one field are added up. Several sheets may be used.", "여러 줄을 같은 항목으로 고르면 더해서 읽습니다. 여러 시트에서 골라도 됩니다.")}</p>
      <div class="row">
        ${sheet.uses !== null && sheet.found.length ? button(say(`Read ${names} from this sheet`, `이 시트에서 읽기: ${names}`), () => pickSheet(draft, sheet)) : nothing}
        ${isUsed ? button(say("Leave this sheet out", "이 시트 쓰지 않기"), () => match(draft, sheet, [])) : nothing}
      </div>
    </div>
    <div class="scroll">${linesTable(draft, sheet)}</div>
    ${errors.map(fault)}
    ${asksOfLines(sheet) || sheet.undecided?.length ? html`<div class="row">${button(say("Read only the lines picked above", "위에서 고른 줄만 읽기"), () => leaveOtherLines(draft, sheet).catch(complain))}</div>` : nothing}
    ${isUsed ? skipped(sheet.preview) : nothing}${options(draft, sheet)}`;
}

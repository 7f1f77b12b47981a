// A draft's file: what was read from it, its sheets, and the terms found in it.

import { requestShape, routeOf } from "../core/catalog.js";
import { downloadLink, inLanguage } from "../core/documents.js";
import { html, keyed, live, nothing } from "../core/html.js";
import { showNumber, sumOf, writeNumber } from "../core/numbers.js";
import { isObject, isSame, valueAt } from "../core/paths.js";
import { complain, update } from "../core/state.js";
import { codeWords, say } from "../core/words.js";
import { sparkline } from "../forms/controls.js";
import { section } from "../forms/frames.js";
import { inWords } from "../forms/in-words.js";
import { hasNoTolls, isWholeLease, projectIn } from "../forms/leases.js";
import { notices } from "../forms/notices.js";
import { childOf, rootOf, set } from "../forms/places.js";
import { describe } from "../forms/shapes.js";
import { dropZone } from "./drop.js";
import { ADDED, fieldTitle, isInUse, joined, OFTEN_WITHIN, usesOf } from "./joining.js";
import { match, sheetView } from "./lines.js";
import { inPageWords } from "./mends.js";
import { closeWorkbook, fill, openWorkbook, showSheet, useTerm, warnedSheets } from "./reading.js";
import { prefixOf, readAs } from "./subject.js";

const NEEDED = ["construction_cost", "revenue", "operating_cost"];
const EARLIER = say(
  "Not from this file. What was entered before is used.",
  "이 파일에서 읽은 값이 아닙니다. 이미 입력되어 있던 값을 씁니다.",
);
const UNREAD = say(
  "Not read yet. Pick its line below, or paste it into the form.",
  "아직 읽지 않았습니다. 아래에서 해당하는 줄을 고르거나 입력 화면에 붙여 넣으십시오.",
);
const NO_TOLLS = say("None: users pay nothing.", "사용료 수입이 없는 사업으로 봅니다.");
const RENT = say(
  "This is a lease (BTL), so its rent is worked out from the lease's rate. Do not read a line of rent as well: it would count twice.",
  "임대형(BTL) 사업이므로 시설임대료는 수익률로 계산합니다. 파일의 임대료 줄까지 읽으면 두 번 계산되니 읽지 마십시오.",
);

function problemView(draft, { words, rivals, canAdd, unit }) {
  const keepOnly = (kept) => async () => {
    for (const { sheet, field } of rivals.filter((one) => one !== kept))
      await match(
        draft,
        sheet,
        usesOf(sheet).filter((use) => use.field !== field),
      );
  };
  const add = () =>
    update(() => {
      draft.workbook.joins[rivals[0].path] = { sheets: rivals.map(({ index }) => index), choice: ADDED };
      fill(draft);
    });
  const only = (one) =>
    html`<button type="button" @click=${keepOnly(one)}>${say(`Only ${one.sheet.name}`, `${one.sheet.name}만 쓰기`)}</button>`;
  return html`<div class="notice decision">${words}
    ${unit ? html`<div class="row"><button type="button" @click=${() => set(childOf(rootOf(draft), "unit"), unit)}>${say(`Every amount is in ${unit}`, `파일의 단위(${unit})로 맞추기`)}</button></div>` : nothing}
    ${rivals ? html`<div class="row">${rivals.map(only)}${canAdd ? html`<button type="button" @click=${add}>${say("Add them up", "더해서 쓰기")}</button>` : nothing}</div>` : nothing}
  </div>`;
}

function summary(draft) {
  const { series, values } = joined(draft);
  const shape = requestShape(readAs(draft));
  const titleAt = (path) => describe(shape, path).titles.join(" › ");
  const rank = ({ sheet, field }) => sheet.preview.fields.findIndex((one) => one.field === field);
  const row = ({ path, value, sheet, header, where, first_period, last_period }) => {
    const { format } = describe(shape, Array.isArray(value) ? `${path}.0` : path);
    const isSeries = Array.isArray(value) && !value.some(isObject);
    const count = Array.isArray(value) ? say(`${value.length} values`, `${value.length}개`) : "";
    const isList = Array.isArray(value) && !isSeries;
    const isEdited = !isSame(valueAt(draft.request, prefixOf(draft) + path), value);
    return html`<tr data-series=${path}>
      <th scope="row">${titleAt(path)}${isEdited ? html`<small class="doubt">${say("Changed by hand since", "읽은 뒤 직접 고침")}</small>` : nothing}</th>
      <td>${isList ? sheet.name : header}<small>${isList ? "" : where}</small></td>
      <td class="time">${isSeries && first_period ? `${first_period}~${last_period}` : ""}<small>${count}</small></td>
      <td>${isSeries ? sparkline(value) : nothing}</td>
      <td class="n">${Array.isArray(value) ? (format === "money" ? showNumber(sumOf(value)) : "") : writeNumber(value, format)}</td>
    </tr>`;
  };
  const lacking = readAs(draft) === "project" ? NEEDED.filter((path) => !series.some((one) => one.path === path)) : [];
  const lack = (path) =>
    html`<tr><th scope="row">${titleAt(path)}</th><td colspan="4" class="doubt">${path === "revenue" && hasNoTolls(projectIn(draft)) ? NO_TOLLS : UNREAD}</td></tr>`;
  const isOwnSeries = ([path, value]) =>
    Array.isArray(value) && !value.some(isObject) && !values[prefixOf(draft) + path];
  const unread = Object.entries(valueAt(draft.request, prefixOf(draft).slice(0, -1)) ?? {})
    .filter(isOwnSeries)
    .map(([path]) => path);
  const kept = (path) =>
    html`<tr><th scope="row">${titleAt(path)}</th><td colspan="4" class="doubt">${EARLIER}</td></tr>`;
  const basis = [
    values.unit?.value,
    values[`${prefixOf(draft)}prices`] && codeWords(values[`${prefixOf(draft)}prices`].value),
  ]
    .filter(Boolean)
    .join(", ");
  if (!series.length && !lacking.length)
    return html`<p class="notice check">${say("Nothing has been read yet. Pick a sheet and its lines below.", "아직 읽은 값이 없습니다. 아래에서 시트와 줄을 고르십시오.")}</p>`;
  return html`<table>
    <thead><tr><th scope="col">${say("Field", "항목")}</th><th scope="col">${say("Read from", "읽은 곳")}</th><th scope="col" colspan="2">${say("Periods", "기간")}</th>
      <th scope="col" class="n">${say("Total", "합계")}${basis && ` (${basis})`}</th></tr></thead>
    <tbody>${series.toSorted((one, other) => rank(one) - rank(other)).map(row)}${unread.map(kept)}${lacking.filter((path) => !unread.includes(path)).map(lack)}</tbody>
  </table>`;
}

// A sheet proves which of its own lines hold which. Nothing proves that between sheets.
function overlaps(draft) {
  const { series } = joined(draft);
  const caution = ([part, whole]) => {
    const [own, holder] = [part, whole].map((path) => series.find((one) => one.path === path));
    if (!own || !holder || own.sheet === holder.sheet) return nothing;
    const [small, large] = [own, holder].map(({ sheet, field }) => `${fieldTitle(sheet, field)}(${sheet.name})`);
    return html`<p class="notice check">${say(`Check that ${large} does not already hold ${small}.`, `${large}에 ${small} 금액이 이미 들어 있지 않은지 확인하십시오. 들어 있으면 두 번 계산됩니다.`)}</p>`;
  };
  return Object.entries(OFTEN_WITHIN).map(caution);
}

// Of every sheet in use, whichever is on show. A case that is posted without its file will not repeat them.
export const fileWarnings = (draft) =>
  warnedSheets(draft).map(({ name, preview }) =>
    notices(preview.warnings, (words) => (draft.workbook.sheets.length > 1 ? `[${name}] ` : "") + inPageWords(words)),
  );

function sheets(draft) {
  const { sheets: all, shown } = draft.workbook;
  const tab = (sheet, index) => {
    const count = new Set(usesOf(sheet).map(({ key }) => key)).size;
    const show = () => showSheet(draft, index).catch(complain);
    return html`<button type="button" aria-pressed=${index === shown} @click=${show}>${sheet.name}${sheet.hidden ? say(" (hidden)", " (숨김)") : ""}
      ${isInUse(sheet) ? html`<span class="source">${say(`${count} read`, `${count}줄 읽음`)}</span>` : nothing}</button>`;
  };
  return html`${all.length > 1 ? html`<div class="sheets" role="group" aria-label=${say("Sheets", "시트")}>${all.map(tab)}</div>` : nothing}
    ${keyed(shown, sheetView(draft, all[shown]))}
    <div class="stack" role="alert">${joined(draft).problems.map((problem) => problemView(draft, problem))}</div>`;
}

function terms(draft) {
  const item = (term) => {
    const isOfSubject = term.path.startsWith("input.");
    const [shape, path] = isOfSubject
      ? [requestShape("project"), term.path.slice("input.".length)]
      : [requestShape(draft.kind), term.path];
    const entered = valueAt(draft.request, term.path);
    const isUsed = isSame(entered, term.value);
    const differs =
      !isUsed && entered != null
        ? html`<small class="doubt">${say("Another value is entered", "다른 값이 입력되어 있음")}</small>`
        : nothing;
    return html`<li class=${typeof term.value === "object" ? "long" : ""}><label class="tick">
      <input type="checkbox" .checked=${live(isUsed)} @change=${() => update(() => useTerm(draft, term, !isUsed))}>
      <span>${describe(shape, path).titles.at(-1)}<small>${term.where}</small>${differs}</span><strong>${inWords(term.value, shape, path)}</strong>
    </label></li>`;
  };
  const lead = say(
    "These were found by their labels, and go into the terms while they are ticked. Check that each means what it means here.",
    "셀의 이름을 보고 찾은 값입니다. 체크한 값은 조건 입력에 채워지므로, 제안서의 뜻과 같은지 확인하십시오.",
  );

  return section(
    "found",
    say("Terms found in the file", "파일에서 찾은 조건"),
    lead,
    html`<ul class="found">${draft.workbook.terms.map(item)}</ul>`,
  );
}

// It stands on the terms' page too, where they are to be typed.
export function unclearTerms({ workbook }) {
  if (!workbook?.unclear?.length) return nothing;
  return html`<div class="notice check" id="unclear">${say(
    "The file states these terms, but not so that their value is certain. They were not read: type them in.",
    "다음 조건은 파일에 있지만 값을 하나로 정할 수 없어 읽지 않았습니다. 조건 입력에서 직접 입력하십시오.",
  )}<ul>${workbook.unclear.map(({ title, cell, where }) => html`<li>${title}: ${cell} (${where})</li>`)}</ul></div>`;
}

export function workbookView(draft, { isOptional = false } = {}) {
  const take = (file) => openWorkbook(draft, file);
  if (!draft.workbook) {
    const template = (type, words) => downloadLink(inLanguage(`${routeOf(readAs(draft))}/template.${type}`), words);
    const words = isOptional
      ? say("A file fills the series below.", "파일의 값이 아래의 연도별·기간별 항목에 채워집니다.")
      : say(
          "With no file, go on and paste the yearly figures.",
          "파일이 없으면 다음 단계에서 연도별 금액을 붙여 넣으면 됩니다.",
        );
    const title = isOptional
      ? say("Your table (optional)", "자료 파일(선택)")
      : say("The bidder's workbook", "제안사의 재무모델 파일");
    return section(
      "workbook",
      title,
      "",
      dropZone(take, { isSmall: isOptional }),
      html`<p class="aside">${words} ${say("Template", "양식 내려받기")}: ${template("xlsx", "Excel")} · ${template("csv", "CSV")}</p>`,
    );
  }
  return html`<section class="card" id="workbook" aria-labelledby="workbook-title">
      <div class="title">
        <h2 id="workbook-title">${say("Read from the file", "파일에서 읽은 값")} <small>${draft.workbook.name}</small></h2>
        <button type="button" id="remove-file" @click=${() => closeWorkbook(draft)}>${say("Remove the file", "파일 빼기")}</button>
      </div>
      ${summary(draft)}${overlaps(draft)}${fileWarnings(draft)}${unclearTerms(draft)}
      ${isWholeLease(projectIn(draft)) ? html`<p class="notice check">${RENT}</p>` : nothing}
    </section>
    ${section("sheets", say("Sheets and lines", "시트와 줄 고르기"), "", html`<div class="stack" data-path="file">${sheets(draft)}</div>`)}
    ${draft.workbook.terms.length ? terms(draft) : nothing}`;
}

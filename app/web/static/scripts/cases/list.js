// Earlier cases: to search, to open, and to pick for a comparison.

import { html, live, nothing } from "../core/html.js";
import { remote } from "../core/remote.js";
import { href } from "../core/routes.js";
import { read } from "../core/service.js";
import { redraw, state, update } from "../core/state.js";
import { caseTitle, codeWords, kindTitle, page, say, timeOf } from "../core/words.js";
import { menu } from "../forms/controls.js";

const STATUSES = ["succeeded", "running", "queued", "failed", "cancelled"];
const PAUSE_MILLISECONDS = 250;
const NONE = say("No cases.", "해당하는 분석이 없습니다.");
let asked = { ...state.filters }; // trails the filters while they are typed
let pages = 1;
let timer;

export const badges = (found) =>
  html`<span class="badge ${found.status}">${codeWords(found.status)}</span>
    ${found.locked ? html`<span class="badge locked">${say("Locked", "잠김")}</span>` : nothing}`;

const pageOf = (filters) => {
  const url = `v1/cases?${new URLSearchParams(Object.entries(filters).filter(([, value]) => value))}`;
  return remote(url, () => read(url));
};

export function recentCases() {
  const { value, error } = pageOf({ limit: 5 });
  const item = (found) =>
    html`<li><a href=${href("cases", found.id)}><strong>${caseTitle(found)}</strong><span>${kindTitle(found.kind)} · ${timeOf(found.created_at)}</span></a></li>`;
  return html`<section class="card" aria-labelledby="recent">
    <div class="title"><h2 id="recent">${say("Recent cases", "최근 분석")}</h2><a href=${href("cases")}>${say("See all", "모두 보기")}</a></div>
    <ul class="kinds">${value?.items.map(item)}</ul>
    <p class="aside">${error?.message ?? (value?.items.length === 0 ? say("Every run is kept here, with its report.", "실행한 분석은 보고서와 함께 여기에 보관됩니다.") : "")}</p>
  </section>`;
}

function filter(name, value) {
  update(() => Object.assign(state.filters, { [name]: value }));
  clearTimeout(timer);
  timer = setTimeout(() => {
    [asked, pages] = [{ ...state.filters }, 1];
    redraw();
  }, PAUSE_MILLISECONDS);
}

function filters() {
  const labelled = (name, words, control) =>
    html`<div class="field"><label for="filter-${name}">${words}</label>${control}</div>`;
  const entry = (name, words, type) =>
    labelled(
      name,
      words,
      html`<input id="filter-${name}" type=${type} maxlength="200" .value=${state.filters[name] ?? ""} @input=${({ target }) => filter(name, target.value)}>`,
    );
  const choice = (name, words, choices) =>
    labelled(
      name,
      words,
      menu([[undefined, say("All", "전체")], ...choices], state.filters[name], (value) => filter(name, value), {
        id: `filter-${name}`,
      }),
    );
  const kinds = Object.keys(page.kinds).map((kind) => [kind, kindTitle(kind)]);
  return html`<div class="filters" role="search">
    ${entry("q", say("Name or reference", "사업명 또는 관리번호"), "search")}
    ${choice(
      "kind",
      say("Kind", "종류"),
      kinds.sort((one, other) => one[1].localeCompare(other[1])),
    )}
    ${choice(
      "status",
      say("Status", "상태"),
      STATUSES.map((status) => [status, codeWords(status)]),
    )}
    ${entry("author", say("Author", "작성자"), "search")}
    ${entry("created_after", say("From", "이 날짜부터"), "date")}
  </div>`;
}

function row(found) {
  const others = state.compared.filter(({ id }) => id !== found.id);
  const isPicked = others.length < state.compared.length;
  const canJoin = found.status === "succeeded" && others.length < 2 && others.every(({ kind }) => kind === found.kind);
  const { id, kind, created_at } = found;
  const pick = () =>
    update(() => Object.assign(state, { compared: isPicked ? others : [...others, { id, kind, created_at }] }));
  return html`<tr>
    <td><input type="checkbox" aria-label="${say("Compare", "비교")}: ${caseTitle(found)}" .checked=${live(isPicked)} ?disabled=${!canJoin} @change=${pick}></td>
    <th scope="row"><a href=${href("cases", id)}>${caseTitle(found)}</a>${found.reference ? html`<small>${found.reference}</small>` : nothing}</th>
    <td>${kindTitle(kind)}</td><td>${found.author}</td><td class="time">${timeOf(found.created_at)}</td><td>${badges(found)}</td>
  </tr>`;
}

function compareBar() {
  const ids = state.compared
    .toSorted((one, other) => one.created_at.localeCompare(other.created_at))
    .map(({ id }) => id);
  if (!ids.length) return nothing;
  return html`<div class="bar">
    <span>${ids.length < 2 ? say("Pick another of the same kind.", "같은 종류의 분석을 하나 더 고르십시오.") : ""}</span>
    <button type="button" @click=${() => update(() => Object.assign(state, { compared: [] }))}>${say("Clear", "선택 해제")}</button>
    ${ids.length === 2 ? html`<a class="button primary" href=${href("compare", ...ids)}>${say("Compare the two", "두 분석 비교")}</a>` : nothing}
  </div>`;
}

export function listPage() {
  const answers = [pageOf(asked)];
  while (answers.length < pages && answers.at(-1).value?.next_cursor)
    answers.push(pageOf({ ...asked, cursor: answers.at(-1).value.next_cursor }));
  const [last, items] = [answers.at(-1), answers.flatMap((answer) => answer.value?.items ?? [])];
  const more = () => {
    pages = answers.length + 1;
    redraw();
  };
  const heads = [
    say("Compare", "비교"),
    say("Name", "사업명"),
    say("Kind", "종류"),
    say("Author", "작성자"),
    say("Made", "작성 일시"),
    say("Status", "상태"),
  ];
  return html`<h1>${say("Earlier cases", "지난 분석")}</h1>
    <div class="card">
      ${filters()}
      <table id="cases"><thead><tr>${heads.map((head) => html`<th scope="col">${head}</th>`)}</tr></thead><tbody>${items.map(row)}</tbody></table>
      <p class="empty" role="status">${last.error?.message ?? (items.length || last.loading ? "" : NONE)}</p>
      ${last.value?.next_cursor ? html`<button type="button" @click=${more}>${say("Show more", "더 보기")}</button>` : nothing}
    </div>
    ${compareBar()}`;
}

// Alternatives to the proposal. Each is picked by name, and holds only the fields in which it differs.

import { html, nothing } from "../core/html.js";
import { amountOf, showNumber } from "../core/numbers.js";
import { isSame, isUnder, valueAt, withValue } from "../core/paths.js";
import { say } from "../core/words.js";
import { menu } from "../forms/controls.js";
import { visit } from "../forms/faults.js";
import { field } from "../forms/fields.js";
import { section } from "../forms/frames.js";
import { LABELS } from "../forms/layouts.js";
import { hasNoTolls } from "../forms/leases.js";
import { childOf, formOf, placeAt, set } from "../forms/places.js";
import { blankOf } from "../forms/shapes.js";

// The yield and spread are the proposal's where it has them. The shares are only where the analyst starts from.
function ratesOf({ scheme }) {
  const { treasury_yield, spread } = scheme?.terms ?? {};
  return { treasury_yield, spread };
}

const scheme = (given) => ({ "project.scheme": given });

const CHOICES = [
  [
    say("No guarantee", "보장 없음"),
    say("The company bears all demand risk.", "수요 위험을 모두 민간이 부담"),
    (project) => ({ ...scheme(null), ...(project.guaranteed_dscr != null && { "project.guaranteed_dscr": null }) }),
  ],
  [
    "BTO-a",
    say("Minimum costs are covered, and excess profit shared.", "최소사업운영비 보전, 초과이익 공유"),
    (project) => scheme({ type: "bto_a", clawback_ratio: 0.7, terms: { covered_share: 0.7, ...ratesOf(project) } }),
  ],
  [
    "BTO-rs",
    say("Losses and profits are shared in one ratio.", "손실과 이익을 같은 비율로 분담"),
    (project) => scheme({ type: "bto_rs", government_share: 0.5, terms: ratesOf(project) }),
  ],
  [
    "MRG",
    say("A share of forecast revenue is guaranteed.", "추정 수입의 일정 비율을 보장"),
    () => scheme({ type: "mrg", floor: 0.8, cap: 1.2 }),
  ],
  [
    say("Hybrid", "혼합형"),
    say("A lease repays part of the investment.", "투자비 일부를 임대료로 상환(BTO+BTL)"),
    (project) => ({
      "project.lease": { share: 0.3, rate: project.lease?.rate },
      "project.tariff_scale": project.tariff_scale ?? 1,
      ...scheme(null),
    }),
  ],
  [
    say("Another toll", "사용료 조정"),
    say("The same contract at another price.", "같은 협약에서 사용료만 변경"),
    () => ({ "project.tariff_scale": 0.9 }),
  ],
];

// Where users pay nothing, there is no demand to guarantee and no toll to change.
const LEASE_CHOICES = [
  [
    say("Another lease rate", "임대수익률 조정"),
    say("The same lease at another return.", "같은 협약에서 수익률만 변경"),
    (project) => ({ "project.lease": project.lease ?? {} }),
  ],
  [
    say("Deductions", "성과평가 차감"),
    say("Payments are cut for poor service.", "성과 미달로 정부지급금을 차감"),
    () => ({ "project.deduction_ratio": 0.05 }),
  ],
];

function add(root, [title, , changesOf]) {
  const list = childOf(root, "alternatives");
  const items = list.value ?? [];
  const free = (name, number) =>
    items.some((item) => item.name === name) ? free(`${title} ${number}`, number + 1) : name;
  set(list, [...items, { name: free(title, 2), changes: changesOf(root.value.project ?? {}) }]);
  visit(`alternatives.${items.length}.changes`);
}

// A program may have changed parts, such as project.scheme.floor. They are shown, and edited, as their whole field.
const wholeOf = (path) => path.split(".", path.startsWith("project.") ? 2 : 1).join(".");

const without = (changes, whole) =>
  Object.fromEntries(Object.entries(changes).filter(([path]) => !isUnder(path, whole)));

// A field of the proposal, with the alternative's value. Emptied, it stays among the changes.
function changePlace(root, changes, path) {
  const ordered = Object.entries(changes.value).sort(([one], [other]) => one.length - other.length);
  const changed = ordered.reduce((request, [at, value]) => withValue(request, at, value), root.value);
  const isWhole = (at) => at === path || !isUnder(at, path);
  const others = Object.fromEntries(Object.entries(changes.value).filter(([at]) => isWhole(at)));
  return {
    ...placeAt({ ...root, value: changed }, path),
    path: `${changes.path}.${path}`,
    store: (value) => changes.store({ ...others, [path]: value ?? null }),
  };
}

function withPrice(place, tariff) {
  const price = tariff * amountOf(place.value);
  if (place.key !== "tariff_scale" || !price) return place;
  return {
    ...place,
    help: `${say("As a price", "사용료로는")} ${showNumber(tariff)} → ${showNumber(price)}. ${place.help}`,
  };
}

function otherChanges(root, changes) {
  const ofProject = Object.keys(formOf(childOf(root, "project")).properties).filter(
    (name) => ![...LABELS, "based_on", "demand_ratio"].includes(name),
  );
  const paths = [...ofProject.map((name) => `project.${name}`), "demand", "insolvency", "public", "agreed_return"];
  const free = paths.filter(
    (path) => !Object.keys(changes.value).some((taken) => isUnder(taken, path) || isUnder(path, taken)),
  );
  const words = say("Change something else", "다른 조건도 바꾸기");
  const choices = free
    .map((path) => [path, placeAt(root, path).title])
    .sort((one, other) => one[1].localeCompare(other[1]));
  const pick = (path) => {
    const place = placeAt(root, path);
    set(changes, { ...changes.value, [path]: place.value ?? place.shape.default ?? blankOf(formOf(place)) ?? null });
    visit(`${changes.path}.${path}`);
  };
  return menu([[undefined, `+ ${words}`], ...choices], undefined, pick, { label: words });
}

function card(root, list, index) {
  const item = childOf(list, index);
  const changes = childOf(item, "changes");
  const paths = [...new Set(Object.keys(changes.value).map(wholeOf))];
  const change = (path) => {
    const place = withPrice(changePlace(root, changes, path), root.value.tariff);
    const undo = () => set(changes, without(changes.value, path));
    const words = say("As proposed", "제안대로");
    return html`<div class="item">${field(place)}<button type="button" class="plain" aria-label="${place.title}: ${words}" @click=${undo}>${words}</button></div>`;
  };
  const isIdle = paths.every((path) => isSame(changePlace(root, changes, path).value, valueAt(root.value, path)));
  return html`<section class="card alternative" data-path=${item.path} aria-labelledby="alternative-${index}">
    <div class="title">
      <h2 id="alternative-${index}">${say("Alternative", "대안")} ${index + 1}</h2>
      ${field({ ...childOf(item, "name"), title: say("Name", "대안명"), help: undefined })}
      <button type="button" class="plain" @click=${() => set(list, list.value.toSpliced(index, 1))}>${say("Remove this alternative", "이 대안 빼기")}</button>
    </div>
    
    <div class="stack" data-path=${changes.path}>${paths.map(change)}</div>
    ${isIdle ? html`<p class="notice check">${say("This is the same as the proposal.", "제안과 조건이 같습니다.")}</p>` : nothing}
    ${otherChanges(root, changes)}
  </section>`;
}

export function alternativesStep(root) {
  const list = childOf(root, "alternatives");
  const items = list.value ?? [];
  const choice = (one) =>
    html`<button type="button" ?disabled=${items.length >= list.shape.maxItems} @click=${() => add(root, one)}><strong>+ ${one[0]}</strong><span>${one[1]}</span></button>`;
  const lead = say(
    "Each runs on the same demand as the proposal, and differs only in what it shows. Its numbers are a place to start: change them.",
    "대안은 제안과 같은 수요로 계산하며, 아래에 표시된 조건만 제안과 다릅니다. 미리 채워진 비율은 출발점이므로 검토할 값으로 고치십시오.",
  );
  return html`${items.map((_, index) => card(root, list, index))}
    ${section("choices", say("Add an alternative to compare", "비교할 대안 추가"), lead, html`<div class="choices">${(hasNoTolls(root.value.project ?? {}) ? LEASE_CHOICES : CHOICES).map(choice)}</div>`)}`;
}

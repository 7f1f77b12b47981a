// Further questions about a stored project. Each opens a calculator that already holds the case.

import { ask } from "../core/dialog.js";
import { html, nothing } from "../core/html.js";
import { amountOf } from "../core/numbers.js";
import { withValue } from "../core/paths.js";
import { openDraft } from "../core/routes.js";
import { casePath, read } from "../core/service.js";
import { attempt, redraw, update } from "../core/state.js";
import { caseTitle, page, say } from "../core/words.js";
import { menu } from "../forms/controls.js";
import { draftOf, isBegun, startDraft } from "../forms/drafts.js";
import { visit } from "../forms/faults.js";
import { hasNoTolls } from "../forms/leases.js";
import { copyOf, isDemo } from "./record.js";

const variants = new Map(); // by case: 0 for the proposal, or the number of an alternative

export const holdsProject = ({ kind, input }) =>
  kind === "project" || input.kind === "project" || Boolean(input.project?.construction_cost);

export const variantOf = (found) => variants.get(found.id) ?? 0;

export function variantChooser(found) {
  if (found.kind !== "appraisal" || !found.input.alternatives.length) return nothing;
  const names = [say("The proposal", "제안"), ...found.input.alternatives.map(({ name }) => name)];
  const pick = (variant) => {
    variants.set(found.id, variant);
    redraw();
  };
  return html`<div class="field">
    <label for="variant">${say("The model and further questions are of", "재무모델과 후속 질문의 대상")}</label>
    ${menu([...names.entries()], variantOf(found), pick, { id: "variant" })}
  </div>`;
}

// The case as it stands in another request: its project, or the whole concession, as the chosen alternative has it.
function referencesTo(found) {
  const alternative = found.kind === "appraisal" ? found.input.alternatives[variantOf(found) - 1] : undefined;
  const changes = Object.entries(alternative?.changes ?? {}).sort(([one], [other]) => one.length - other.length);
  const reference = (own) => ({ case: found.id, ...(own.length && { changes: Object.fromEntries(own) }) });
  const whole = changes.find(([path]) => path === "project")?.[1] ?? {};
  const ofProject = changes
    .filter(([path]) => path.startsWith("project."))
    .map(([path, value]) => [path.slice("project.".length), value]);
  return {
    name: [caseTitle(found), alternative?.name].filter(Boolean).join(" · ").slice(0, 200),
    input: changes.reduce((input, [path, value]) => withValue(input, path, value), found.input),
    project: reference([...Object.entries(whole), ...ofProject]),
    concession: reference(changes.filter(([path]) => /^(project|demand|insolvency)\b/.test(path))),
  };
}

function terminationOf(input, project) {
  const rule = input.insolvency?.termination;
  return { project, causes: [{ name: say("The company's default", "사업시행자 귀책"), ...rule }] };
}

const sweepOf = (path, values) => (_, input) => ({
  kind: "project",
  input,
  vary: [{ path, values }],
  outputs: ["government_total", "project_irr_real", "equity_irr", "dscr_min"],
});

const QUESTIONS = [
  ["termination", say("What is owed if it ends early?", "중도 해지하면 얼마를 지급하는가?"), terminationOf],
  [
    "public-accounts",
    say("How does it show in the accounts?", "정부 회계에는 어떻게 잡히는가?"),
    (input, project) => ({ ...input.accounts, project }),
  ],
];
const OF_DEMAND = [
  "sweep",
  say("What if demand differs?", "수요가 달라지면?"),
  sweepOf("demand_ratio", [0.6, 0.7, 0.8, 0.9, 1, 1.1]),
];
const OF_DEDUCTIONS = [
  "sweep",
  say("What if payments are cut for poor service?", "성과평가로 지급금이 깎이면?"),
  sweepOf("deduction_ratio", [0, 0.02, 0.04, 0.06, 0.08, 0.1]),
];

const NO_CLAUSE = say(
  "The case holds no termination clause. Enter the agreement's shares: left empty, they give a payment of 0.",
  "이 분석에는 해지 조항이 없습니다. 실시협약의 지급비율을 입력하십시오. 비워 두면 지급액이 0으로 나옵니다.",
);

const paysNothing = (cause) =>
  !Object.entries(cause).some(([name, share]) => name.endsWith("_share") && [share].flat().some(amountOf));

async function askOf(found, kind, requestOf) {
  const { name, input, project } = referencesTo(found);
  const request = { name, unit: found.input.unit ?? undefined, ...requestOf(input, project) };
  const faults = request.causes?.every(paysNothing) ? [{ path: "causes.0", detail: NO_CLAUSE }] : [];
  startDraft(kind, { request, faults });
  await openDraft(kind);
  if (faults.length) visit("causes.0.senior_debt_share");
}

async function askFirstYear() {
  const body = html`<p>${say("A budget adds projects up by calendar year, and this one has none.", "예산 전망은 연도별로 합산하는데, 이 사업에는 연도가 입력되어 있지 않습니다.")}</p>
    <input name="year" type="number" min="1" max="9999" required aria-label=${say("Year", "연도")}>`;
  const given = await ask({
    title: say("First year of operation", "운영 개시연도"),
    body,
    confirm: say("Add", "추가"),
  });
  return given && Number(given.year);
}

// It joins the budget that is being written, or else the last one that was run.
async function addToBudget(found) {
  const { name, input, concession } = referencesTo(found);
  if ((input.project ?? input.input ?? input).first_year == null) {
    const year = await askFirstYear();
    if (!year) return;
    concession.changes = { ...concession.changes, "project.first_year": year };
  }
  let draft = draftOf("portfolio");
  if (draft.example || !isBegun(draft)) {
    const [last] = (await read("v1/cases?kind=portfolio&status=succeeded&limit=1")).items;
    const isOwn = last && !isDemo(last);
    const start = { name: say("Budget projection", "예산 전망"), unit: found.input.unit ?? undefined };
    draft = startDraft("portfolio", isOwn ? copyOf(await read(casePath(last.id))) : { request: start });
  }

  const others = (draft.request.concessions ?? []).filter(
    (item) => item.case !== found.id && item.source_case !== found.id,
  );
  update(() => {
    draft.request = { ...draft.request, concessions: [...others, { ...concession, name }] };
    draft.request.discount_rate ??=
      found.kind === "appraisal" ? Number(found.result.discount_rate.toPrecision(10)) : undefined;
  });
  await openDraft("portfolio");
}

export function followUps(found) {
  if (!holdsProject(found)) return nothing;
  const item = (words, task) =>
    html`<li><button type="button" class="plain" @click=${attempt("follow-up", task)}>${words}</button></li>`;
  const sweep = hasNoTolls(found.input.project ?? found.input.input ?? found.input) ? OF_DEDUCTIONS : OF_DEMAND;
  const others = [...QUESTIONS, sweep].filter(([kind]) => kind !== found.kind && kind in page.kinds);
  return html`<section class="card" aria-labelledby="follow-ups">
    <h2 id="follow-ups">${say("Ask further", "후속 질문")}</h2>
    <ul class="questions">
      ${others.map(([kind, words, requestOf]) => item(words, () => askOf(found, kind, requestOf)))}
      ${item(say("Add it to the budget", "예산 전망에 추가"), () => addToBudget(found))}
    </ul>
  </section>`;
}

// A case as a record: to copy, rename, lock and delete it, and its history.

import { ask } from "../core/dialog.js";
import { html, nothing } from "../core/html.js";
import { refresh, remote } from "../core/remote.js";
import { go, href, openDraft } from "../core/routes.js";
import { call, casePath, read } from "../core/service.js";
import { attempt, state, tell, update } from "../core/state.js";
import { caseTitle, say, timeOf } from "../core/words.js";
import { startDraft } from "../forms/drafts.js";
import { share } from "./sharing.js";

const ACTIONS = {
  created: say("Made", "작성"),
  cancelled: say("Cancelled", "취소"),
  changed: say("Renamed", "이름 변경"),
  locked: say("Locked", "잠금"),
  unlocked: say("Unlocked", "잠금 해제"),
  linked: say("Link made", "링크 생성"),
  link_revoked: say("Link ended", "링크 폐기"),
};

// The service's bundled examples, where it has been started with them.
export const isDemo = (found) => found.id.startsWith("demo-");

export const copyOf = (found) => ({
  request: { ...found.input, name: found.name, reference: found.reference },
  basedOn: { id: found.id, name: caseTitle(found) },
});

export function copyButton(found, style = "") {
  const given = copyOf(found);
  const example = isDemo(found) ? { request: given.request } : null;
  const copy = () => openDraft(startDraft(found.kind, { ...given, example }).kind);
  return html`<button type="button" class=${style} @click=${copy}>${say("Copy and change", "복사해서 수정")}</button>`;
}

async function rename(found) {
  const entry = (name, words) =>
    html`<div class="field"><label for="new-${name}">${words}</label><input id="new-${name}" name=${name} maxlength="200" .value=${found[name] ?? ""}></div>`;
  const body = [entry("name", say("Name", "사업명")), entry("reference", say("Reference", "관리번호"))];
  const given = await ask({ title: say("Rename", "이름 바꾸기"), body, confirm: say("Save", "저장") });
  if (!given) return;
  await call(casePath(found.id), {
    method: "PATCH",
    json: { name: given.name.trim() || null, reference: given.reference.trim() || null },
  });
}

async function lock(found) {
  const body = html`<p>${say(
    "A locked case is the one that was submitted. It cannot be renamed or deleted, and only the operator can unlock it.",
    "제출본으로 확정합니다. 잠근 분석은 이름을 바꾸거나 삭제할 수 없고, 잠금은 운영 담당자만 풀 수 있습니다.",
  )}</p>`;
  if (
    !(await ask({ title: say("Lock this case?", "이 분석을 잠그시겠습니까?"), body, confirm: say("Lock", "잠그기") }))
  )
    return;
  await call(casePath(found.id, "lock"), { method: "POST" });
}

async function remove(found) {
  const body = html`<p><strong>${caseTitle(found)}</strong></p>
    <p>${say("Its inputs, results and links go for good. Cases built on it stay.", "입력값, 결과, 공유 링크가 지워지며 되돌릴 수 없습니다. 이 분석을 바탕으로 만든 분석은 남습니다.")}</p>`;
  if (
    !(await ask({
      title: say("Delete this case?", "이 분석을 삭제하시겠습니까?"),
      body,
      confirm: say("Delete", "삭제"),
      isGrave: true,
    }))
  )
    return;
  await call(casePath(found.id), { method: "DELETE" });
  update(() => Object.assign(state, { compared: state.compared.filter(({ id }) => id !== found.id) }));
  await go("cases");
  tell(say("The case was deleted.", "분석을 삭제했습니다."));
}

export function recordButtons(found, isUnfinished) {
  const button = (words, task, isOff) => {
    const act = attempt("record", async () => {
      await task(found);
      refresh(casePath(found.id));
    });
    return html`<button type="button" ?disabled=${isOff} @click=${act}>${words}</button>`;
  };
  return [
    button(say("Share", "공유"), share, false),
    button(say("Rename", "이름 바꾸기"), rename, found.locked),
    button(say("Lock", "잠그기"), lock, found.locked || isUnfinished),
    button(say("Delete", "삭제"), remove, found.locked),
  ];
}

// A source that has been deleted is left out.
function sourceLine(found, id) {
  const source = remote(casePath(id), () => read(casePath(id))).value;
  if (!source) return nothing;
  const canCompare = source.kind === found.kind && [source, found].every(({ status }) => status === "succeeded");
  return html`<li>${say("Built on", "바탕")}: <a href=${href("cases", id)}>${caseTitle(source)}</a>
    ${canCompare ? html`<small><a href=${href("compare", id, found.id)}>${say("See what changed", "달라진 점 보기")}</a></small>` : nothing}</li>`;
}

export function history(found) {
  const url = casePath(found.id, "events");
  const events = remote(url, () => read(url)).value?.items ?? [];
  const line = ({ action, at, author }) =>
    html`<li>${ACTIONS[action] ?? action} <small>${[timeOf(at), author].filter(Boolean).join(" · ")}</small></li>`;
  if (!events.length && !found.based_on.length) return nothing;
  return html`<section class="card" aria-labelledby="history">
    <h2 id="history">${say("History", "이력")}</h2>
    <ul class="events">${found.based_on.slice(0, 5).map((id) => sourceLine(found, id))}${events.slice(-10).map(line)}</ul>
  </section>`;
}

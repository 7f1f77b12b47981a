// Where a draft's numbers come from, and the ways to start it afresh.

import { examplesOf } from "../core/catalog.js";
import { html, nothing } from "../core/html.js";
import { href } from "../core/routes.js";
import { attempt } from "../core/state.js";
import { say, wordsOf } from "../core/words.js";
import { menu } from "./controls.js";
import { isBegun, startDraft, startFromExample } from "./drafts.js";

export function startTools(draft) {
  const examples = examplesOf(draft.kind);
  const words = say("Load an example", "예제 불러오기");
  const choices = [[undefined, words], ...examples.map((example) => [example, wordsOf(example, "title")])];
  const now = examples.find((example) => example.name === draft.example?.name);
  const load = attempt("example", (example) => example && startFromExample(example));
  return html`<div class="row">
    ${examples.length ? menu(choices, now, load, { id: "example", label: words }) : nothing}
    <button type="button" ?disabled=${!isBegun(draft)} @click=${() => startDraft(draft.kind)}>${say("Start afresh", "새로 시작")}</button>
  </div>`;
}

export function originNotice({ example, basedOn }) {
  if (example) {
    return html`<p class="notice check">${say(
      "These are an example's numbers. They are cleared when you give a file.",
      "예제의 숫자가 입력되어 있습니다. 파일을 올리면 예제의 숫자는 모두 지워집니다.",
    )}</p>`;
  }
  if (!basedOn) return nothing;
  return html`<p class="notice note">${say("Built on", "바탕이 된 분석")}: <a href=${href("cases", basedOn.id)}>${basedOn.name}</a>.
    ${say("Running makes a new case, and leaves that one as it is.", "실행하면 새 분석으로 저장되며 원본은 바뀌지 않습니다.")}</p>`;
}

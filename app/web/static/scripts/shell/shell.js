// What every page has: the menu, the service's own warnings, and the line that tells what just happened.

import { ask } from "../core/dialog.js";
import { downloadLink, inLanguage } from "../core/documents.js";
import { html, nothing } from "../core/html.js";
import { remote } from "../core/remote.js";
import { href, route } from "../core/routes.js";
import { hasKey, read } from "../core/service.js";
import { forgetAll, passing, redraw } from "../core/state.js";
import { page, say } from "../core/words.js";
import { hasUnrunDraft } from "../forms/drafts.js";

const MENU = [
  [undefined, say("Start", "처음")],
  ["appraisal", say("Appraise a proposal", "제안서 검토")],
  ["cases", say("Earlier cases", "지난 분석")],
];
const UNSAVED = say(
  "This browser cannot keep what you have entered, so a reload would lose it. Run it to store it as a case.",
  "입력한 내용을 브라우저에 보관할 수 없어 새로 고치면 사라집니다. 실행하면 분석으로 저장됩니다.",
);

const expectReload = () => Object.assign(passing, { isReloading: true });

// The next person at this computer finds neither the key nor the bidder's figures.
async function forgetKey() {
  const question = {
    title: say("Forget your key and your drafts?", "키와 작성 중인 내용을 지우시겠습니까?"),
    body: html`<p>${say("What you have entered and not run goes too. Stored cases stay.", "입력만 하고 실행하지 않은 내용도 함께 지워집니다. 실행한 분석은 남습니다.")}</p>`,
    confirm: say("Forget them", "지우기"),
    isGrave: true,
  };
  if (hasUnrunDraft() && !(await ask(question))) return;
  forgetAll();
  expectReload();
  location.reload();
}

function message() {
  if (!passing.message) return nothing;
  const { text, isFault, undo } = passing.message;
  const close = () => {
    passing.message = null;
    redraw();
  };
  const takeBack = () => {
    undo();
    close();
  };
  return html`<div class="toast ${isFault ? "failed" : ""}">
    <p>${text}</p>
    ${undo ? html`<button type="button" @click=${takeBack}>${say("Undo", "되돌리기")}</button>` : nothing}
    <button type="button" @click=${close}>${say("Close", "닫기")}</button>
  </div>`;
}

export function shell(content) {
  const isUnprotected = remote("readyz", () => read("readyz")).value?.unprotected;
  const other = say("ko", "en");
  const item = ([section, words]) =>
    html`<a href=${section ? href(section) : href()} aria-current=${route()[0] === section ? "page" : nothing}>${words}</a>`;
  return html`<header class="top">
      <a class="brand" href=${href()}><img src="static/favicon.svg" alt="" width="24" height="24">pppval</a>
      <nav aria-label=${say("Main", "주 메뉴")}>${MENU.map(item)}</nav>
      ${hasKey() ? html`<button type="button" class="plain" id="forget-key" @click=${forgetKey}>${say("Forget my key", "키 지우기")}</button>` : nothing}
      <a href="?lang=${other}${location.hash}" lang=${other} @click=${expectReload}>${say("한국어", "English")}</a>
    </header>
    <main tabindex="-1">
      ${isUnprotected ? html`<p class="notice decision" id="unprotected">${page.unprotected}</p>` : nothing}
      ${passing.unsaved ? html`<p class="notice check">${UNSAVED}</p>` : nothing}
      ${content}
    </main>
    <footer>
      <span>pppval ${page.version}</span>
      <span>${say("Times are in", "시간대")} ${page.timeZone}</span>
      ${downloadLink(inLanguage("v1/starter.xlsx"), say("Excel starter workbook", "엑셀 연동 예제"))}
      <a href="docs">${say("API docs", "API 문서")}</a>
    </footer>
    <div role="status" class="toasts">${message()}</div>`;
}

// Links that open one case's report without a key.

import { inform } from "../core/dialog.js";
import { html, nothing, render } from "../core/html.js";
import { call, casePath, read } from "../core/service.js";
import { page, say, timeOf } from "../core/words.js";

const DAY_SECONDS = 86_400;
const HELP = say(
  "Whoever holds the link can read this case's report, with its inputs, until the link ends.",
  "링크를 받은 사람은 누구나 만료될 때까지 이 분석의 보고서(입력값 포함)를 볼 수 있습니다.",
);

export async function share(found) {
  const url = casePath(found.id, "links");
  const holder = document.createElement("div");
  let [links, address, note] = [[], "", ""];

  const act = (task) => async () => {
    try {
      note = (await task()) ?? "";
      links = (await read(url)).items;
    } catch (error) {
      note = error.message;
    }
    render(view(), holder);
  };
  const make = act(async () => {
    const link = await read(url, {
      json: { scope: "report", expires_in: Number(holder.querySelector("select").value) },
    });
    // The address that this browser uses holds behind any proxy.
    address = new URL(`${casePath(found.id, "report")}${new URL(link.url).search}&lang=${page.language}`, location)
      .href;
  });
  const copy = act(async () => {
    holder.querySelector("#link").select();
    // The clipboard is closed to plain HTTP, and to a frame that has not been given it.
    const isCopied = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    return isCopied ? say("Copied.", "복사했습니다.") : say("Press Ctrl+C to copy it.", "Ctrl+C를 눌러 복사하십시오.");
  });
  const end = (link) =>
    act(async () => {
      await call(`${url}/${link.id}`, { method: "DELETE" });
      address = "";
    });
  const line = (link) =>
    html`<li>${say("Ends", "만료")} ${timeOf(link.expires_at)} <button type="button" class="plain" @click=${end(link)}>${say("End it now", "폐기")}</button></li>`;
  const view = () => html`<p>${HELP}</p>
    <div class="row">
      <select aria-label=${say("Valid for", "유효기간")}>
        ${[1, 7, 30].map((days) => html`<option value=${days * DAY_SECONDS} ?selected=${days === 7}>${say(days > 1 ? `${days} days` : "1 day", `${days}일간`)}</option>`)}
      </select>
      <button type="button" class="primary" @click=${make}>${say("Make a link", "링크 만들기")}</button>
    </div>
    ${address ? html`<div class="row link"><input id="link" readonly aria-label=${say("Link", "링크")} .value=${address}><button type="button" @click=${copy}>${say("Copy", "복사")}</button></div>` : nothing}
    <p role="status" class="aside">${note}</p>
    <ul class="events">${links.map(line)}</ul>`;

  await act(() => {})();
  await inform(say("Share the report", "보고서 공유"), holder);
}

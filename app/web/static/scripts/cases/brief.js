// The service's own brief, shown inside the page. A frame could carry no key, and may be refused in a portal.

import { inLanguage } from "../core/documents.js";
import { html } from "../core/html.js";
import { remote } from "../core/remote.js";
import { call, casePath } from "../core/service.js";
import { say } from "../core/words.js";

// The page's policy forbids styles in markup, but lets a script set the same ones.
function embedded(text) {
  const styles = new CSSStyleSheet();
  styles.replaceSync(text.match(/<style>(.*?)<\/style>/s)[1]);
  const body = text
    .slice(text.indexOf("<body"))
    .replace(/<style.*?<\/style>/gs, "")
    .replace(/<[^>]+>/g, (tag) => tag.replace(' style="', ' data-style="'));
  const report = new DOMParser().parseFromString(body, "text/html").querySelector("main");
  const sheet = Object.assign(document.createElement("div"), { className: report.className });
  sheet.append(...report.querySelectorAll(":scope > section"));
  for (const link of sheet.querySelectorAll("a")) link.remove();
  for (const part of sheet.querySelectorAll("[data-style]")) part.style.cssText = part.dataset.style;
  const host = document.createElement("div");
  host.attachShadow({ mode: "open" }).append(sheet);
  host.shadowRoot.adoptedStyleSheets = [styles];
  return host;
}

export function brief(id) {
  const url = inLanguage(casePath(id, "report"), { brief: true });
  const { value, error } = remote(`brief ${url}`, async () => embedded(await (await call(url)).text()));
  const waiting = html`<p class="empty" aria-busy=${!error}>${error?.message ?? say("Drawing up the brief…", "요약 보고서를 만드는 중입니다…")}</p>`;
  return html`<article class="card paper" id="brief" aria-label=${say("Brief", "요약 보고서")}>${value ?? waiting}</article>`;
}

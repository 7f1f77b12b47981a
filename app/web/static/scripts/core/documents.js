// Links to the service's documents. A plain link cannot carry a key's header, so the script follows these.

import { html } from "./html.js";
import { call, casePath, hasKey, read } from "./service.js";
import { attempt, passing } from "./state.js";
import { page } from "./words.js";

export const inLanguage = (path, options = {}) => `${path}?${new URLSearchParams({ lang: page.language, ...options })}`;

async function download(url, name) {
  const response = await call(url);
  const header = response.headers.get("Content-Disposition") ?? "";
  const encoded = header.match(/filename\*=UTF-8''([^;]+)/i)?.[1];
  const given = encoded ? decodeURIComponent(encoded) : header.match(/filename="([^"]+)"/)?.[1];
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: given ?? name ?? "" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function openThroughLink(id, url) {
  const tab = window.open("", "_blank"); // now, while the click still lets a window open
  try {
    const link = await read(casePath(id, "links"), { method: "POST" });
    (tab ?? window).location = new URL(`${url}&${new URL(link.url).searchParams}`, location).href;
  } catch (error) {
    tab?.close();
    if (error.status !== 403) throw error;
    await download(url, "report.html"); // a read-only key makes no links, and the page stands alone
  }
}

export function downloadLink(url, words, style = "") {
  const follow = (event) => {
    event.preventDefault();
    attempt(url, () => download(url))();
  };
  return html`<a class=${style} href=${url} aria-busy=${passing.busy.has(url)} @click=${follow}>${words}</a>`;
}

export function reportLink(id, words, options) {
  const url = inLanguage(casePath(id, "report"), options);
  const follow = (event) => {
    if (!hasKey()) return;
    event.preventDefault();
    attempt(url, () => openThroughLink(id, url))();
  };
  return html`<a class="button" href=${url} target="_blank" @click=${follow}>${words}</a>`;
}

// Calls to the service. URLs are relative, for a proxy's sake, and a key travels only in a header.

import { byId, data, element, say } from "./page.js";

const KEY = "pppval-key";
let asking = null;

export class Refusal extends Error {
  constructor(problem, status = 0) {
    super(problem.detail);
    this.status = status;
    this.errors = problem.errors ?? [];
  }
}

const storedKey = () => sessionStorage.getItem(KEY);

byId("forget-key").hidden = !storedKey();
byId("forget-key").onclick = () => {
  sessionStorage.removeItem(KEY);
  location.reload();
};

// Resolves to whether a key was given. Calls refused together share one question.
function askForKey(reason) {
  const dialog = byId("key-dialog");
  asking ??= new Promise((resolve) => {
    byId("key-reason").textContent = reason;
    dialog.returnValue = "";
    dialog.onclose = () => {
      const given = dialog.returnValue === "use";
      if (given) sessionStorage.setItem(KEY, byId("key").value.trim());
      byId("key").value = "";
      byId("forget-key").hidden = !storedKey();
      asking = null;
      resolve(given);
    };
    dialog.showModal();
  });
  return asking;
}

export async function call(url, options = {}) {
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(url, { ...options, headers }).catch(() => {
      throw new Refusal({ detail: say("unreachable") });
    });
    if (response.ok) return response;
    const problem = await response.json().catch(() => ({ detail: `${response.status} ${say("unreachable")}` }));
    const again = response.status === 401 && (key !== storedKey() || (await askForKey(problem.detail)));
    if (!again) throw new Refusal(problem, response.status);
  }
}

export const read = async (url, options) => (await call(url, options)).json();

export const caseUrl = (id, part) => `v1/cases/${id}/${part}?lang=${data.language}`;

async function download(url, name) {
  const response = await call(url);
  const header = response.headers.get("Content-Disposition") ?? "";
  const encoded = header.match(/filename\*=UTF-8''([^;]+)/i)?.[1];
  const given = encoded ? decodeURIComponent(encoded) : header.match(/filename="([^"]+)"/)?.[1];
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: given ?? name ?? "" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function openThroughLink(url) {
  const tab = window.open("", "_blank"); // now, while the click still lets a window open
  try {
    const link = await read(new URL("links", url), { method: "POST" });
    (tab ?? window).location = `${url}&${new URL(link.url).searchParams}`;
  } catch (error) {
    tab?.close();
    if (error.status !== 403) throw error;
    await download(url, "report.html"); // a read-only key makes no links, and the page stands alone
  }
}

// A plain link cannot carry a header, so the script follows these.
export function followLinks(onFault) {
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-download], a[data-report]");
    if (!link || ("report" in link.dataset && !storedKey())) return;
    event.preventDefault();
    ("report" in link.dataset ? openThroughLink(link.href) : download(link.href)).catch(onFault);
  });
}

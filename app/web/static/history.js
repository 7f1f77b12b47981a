// The list of earlier cases.

import { byId, codeWords, data, element, plainButton, say } from "./page.js";
import { caseUrl, read } from "./service.js";

const PAGE = 12;

export const isUnfinished = (found) => found.status === "queued" || found.status === "running";

// Gives the function that lists them afresh. `reuse` and `watch` take a case.
export function listCases({ reuse, watch }) {
  let asked = 0;

  function row(found) {
    const kind = data.kinds[found.kind] ?? found.kind;
    const when = new Date(found.created_at).toLocaleString(data.language === "ko" ? "ko-KR" : "en-GB", {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const link = { href: caseUrl(found.id, "report"), target: "_blank", dataset: { report: "" } };
    const status = codeWords(found.status);
    return element(
      "li",
      {},
      element("a", link, found.name || kind),
      element("p", { className: "aside" }, [kind, found.reference, when].filter(Boolean).join(" · ")),
      isUnfinished(found) ? plainButton(status, () => watch(found)) : element("span", { className: found.status }, status),
      plainButton(say("reuse"), () => reuse(found)),
    );
  }

  async function load(cursor) {
    const turn = ++asked;
    const query = new URLSearchParams([...new FormData(byId("filters")), ["limit", PAGE], ...(cursor ? [["cursor", cursor]] : [])]);
    try {
      const page = await read(`v1/cases?${query}`);
      if (turn !== asked) return;
      byId("cases")[cursor ? "append" : "replaceChildren"](...page.items.map(row));
      byId("no-cases").textContent = byId("cases").children.length ? "" : say("none");
      Object.assign(byId("more"), { hidden: !page.next_cursor, onclick: () => load(page.next_cursor) });
    } catch (error) {
      byId("no-cases").textContent = error.message;
    }
  }

  byId("filters").oninput = () => load();
  byId("filters").onsubmit = (event) => event.preventDefault();
  load();
  return () => load();
}

// Calls to the service. URLs are relative, for a proxy's sake, and a key travels only in a header.

import { ask } from "./dialog.js";
import { html } from "./html.js";
import { keep, recall, redraw, state } from "./state.js";
import { say, wordsOf } from "./words.js";

const KEY = "pppval-key";
const UNREACHABLE = say("The service does not answer. Try again.", "서비스에 연결할 수 없습니다. 다시 시도하십시오.");
let key = recall(KEY);
let asking = null;

export class Refusal extends Error {
  constructor(problem, status = 0) {
    super(wordsOf(problem, "detail"));
    this.status = status;
    this.errors = problem.errors ?? [];
  }
}

export const hasKey = () => Boolean(key);

// Resolves to whether a key was given. Calls refused together share one question.
function askForKey(problem) {
  const title = say("API key", "API 키");
  const help = say(
    'This service needs a key, which is kept in this tab only. On a shared computer, press "Forget my key" when you are done.',
    '이 서비스에는 키가 필요합니다. 키는 이 탭에만 보관됩니다. 공용 컴퓨터에서는 일을 마친 뒤 "키 지우기"를 누르십시오.',
  );
  const body = html`<p>${help}</p>
    <p class="fault" id="key-reason">${problem.code === "key_required" ? "" : wordsOf(problem, "detail")}</p>
    <input type="password" id="key" name="key" aria-label=${title} pattern="\\s*[!-~]+\\s*" required>`;
  asking ??= ask({ title, body, confirm: say("Use this key", "확인") }).then((given) => {
    asking = null;
    if (!given) return false;
    key = given.key.trim();
    keep(KEY, key);
    redraw();
    return true;
  });
  return asking;
}

// `json` is a body to send as JSON.
export async function call(url, { json, method = json ? "POST" : "GET", body } = {}) {
  for (;;) {
    const used = key;
    const author = method !== "GET" && state.author.trim();
    const headers = {
      ...(json && { "Content-Type": "application/json" }),
      ...(used && { Authorization: `Bearer ${used}` }),
      ...(author && { "X-Author": encodeURIComponent(author.toWellFormed()) }),
    };
    const response = await fetch(url, { method, headers, body: json ? JSON.stringify(json) : body }).catch(() => {
      throw new Refusal({ detail: UNREACHABLE });
    });
    if (response.ok) return response;
    const problem = await response.json().catch(() => ({ detail: `${UNREACHABLE} (${response.status})` }));
    const again = response.status === 401 && (used !== key || (await askForKey(problem)));
    if (!again) throw new Refusal(problem, response.status);
  }
}

export const read = async (url, options) => (await call(url, options)).json();

export const casePath = (id, ...parts) => ["v1/cases", encodeURIComponent(id), ...parts].join("/");

// Where a file is dropped or chosen.

import { html } from "../core/html.js";
import { attempt, passing } from "../core/state.js";
import { say } from "../core/words.js";

export function dropZone(take, { isSmall = false } = {}) {
  const isBusy = passing.busy.has("file");
  const mark = (isOver) => (event) => event.target.parentElement.classList.toggle("over", isOver);
  const taken = async (target, [file]) => {
    target.parentElement.classList.remove("over");
    if (file) await attempt("file", take)(file);
    target.value = ""; // so that the same file can be given again
  };
  const words = isSmall
    ? say("Drop a file here, or choose one", "파일을 끌어다 놓거나 눌러서 고르십시오")
    : say("Drop the bidder's workbook here, or choose it", "제안사의 재무모델 파일을 끌어다 놓거나 눌러서 고르십시오");
  return html`<label class=${isSmall ? "drop small" : "drop"}>
    <svg viewBox="0 0 24 24" width="40" height="40" fill="none" stroke="currentColor" stroke-width="1.4" stroke-linejoin="round" aria-hidden="true">
      <path d="M6 2.5h8l5 5v14H6zM14 2.5v5h5M12.5 18v-7M9.5 14l3-3 3 3"/>
    </svg>
    <strong aria-busy=${isBusy}> ${isBusy ? say("Reading the file…", "파일을 읽는 중입니다…") : words}</strong>
    <small>${say("Excel or CSV. The file itself is not stored.", "엑셀 또는 CSV 파일. 파일 자체는 서버에 저장하지 않습니다.")}</small>
    <input type="file" id="file" accept=".xlsx,.xlsm,.xls,.csv,.tsv,.txt,.xml,.htm,.html" @dragenter=${mark(true)} @dragleave=${mark(false)}
      @drop=${({ target, dataTransfer }) => taken(target, dataTransfer.files)} @change=${({ target }) => taken(target, target.files)}>
  </label>`;
}

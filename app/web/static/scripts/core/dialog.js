// A question that must be answered before the page goes on.

import { html, nothing, render } from "./html.js";
import { say } from "./words.js";

let serial = 0;

// Resolves to the form's values by name, or to null if it was dismissed.
export function ask({ title, body, confirm, isGrave = false }) {
  const holder = document.getElementById("dialogs").appendChild(document.createElement("div"));
  const id = `dialog-${++serial}`;
  return new Promise((resolve) => {
    const closed = ({ target }) => {
      resolve(target.returnValue ? Object.fromEntries(new FormData(target.querySelector("form"))) : null);
      holder.remove();
    };
    const dismiss = (event) => event.target.closest("dialog").close("");
    const view = html`<dialog aria-labelledby=${id} @close=${closed}>
      <form method="dialog" autocomplete="off">
        <h2 id=${id}>${title}</h2>
        ${body}
        <div class="row end">
          <button type="button" @click=${dismiss}>${confirm ? say("Cancel", "취소") : say("Close", "닫기")}</button>
          ${confirm ? html`<button class=${isGrave ? "primary grave" : "primary"} value="yes">${confirm}</button>` : nothing}
        </div>
      </form>
    </dialog>`;
    render(view, holder);
    holder.querySelector("dialog").showModal();
  });
}

export const inform = (title, body) => ask({ title, body });

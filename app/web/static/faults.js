// Shows a refusal: each fault beside its field, and all of them by the Run button.

import { byId, element, plainButton, say } from "./page.js";

export function clearFaults() {
  byId("faults").hidden = true;
  for (const note of document.querySelectorAll("#request .fault")) note.remove();
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

// The field that a pointer such as #/revenue/3 names, or the nearest one that holds it.
function fieldAt(pointer) {
  const keys = pointer.split("/").slice(1).map((key) => decodeURIComponent(key).replaceAll("~1", "/").replaceAll("~0", "~"));
  for (; keys.length; keys.pop()) {
    const found = document.querySelector(`#request [data-path="${CSS.escape(keys.join("."))}"]`);
    if (found && !found.closest("[hidden]")) return found;
  }
  return null;
}

function mark({ pointer, detail }, index) {
  const field = fieldAt(pointer);
  if (!field) return element("li", {}, detail);
  const note = element("p", { className: "fault", id: `fault-${index}` }, detail);
  const control = field.querySelector("input, textarea, select");
  if (field.tagName === "FIELDSET") {
    field.firstElementChild.after(note);
  } else {
    field.append(note);
    control.setAttribute("aria-invalid", "true");
    control.setAttribute("aria-describedby", note.id);
  }
  for (let folded = field.closest("details"); folded; folded = folded.parentElement.closest("details")) folded.open = true;
  const visit = () => {
    control?.focus({ preventScroll: true });
    field.scrollIntoView({ block: "center" });
  };
  return element("li", {}, plainButton(field.firstElementChild.textContent.replace(" *", ""), visit), " ", detail);
}

export function showFaults(error) {
  clearFaults();
  const list = element("ul", {}, ...(error.errors ?? []).map(mark));
  byId("faults").replaceChildren(element("p", {}, list.children.length ? say("refused") : error.message), list);
  byId("faults").hidden = false;
  list.querySelector("button")?.click();
}

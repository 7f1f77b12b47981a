// Draws the page that the address names, and again whenever anything changes.

import { appraisalPage } from "./appraisal/steps.js";
import { calculatorPage } from "./calculators/calculator.js";
import { casePage } from "./cases/case.js";
import { comparisonPage } from "./cases/comparison.js";
import { listPage } from "./cases/list.js";
import { loadCatalog } from "./core/catalog.js";
import { html, keyed, render } from "./core/html.js";
import { forget } from "./core/remote.js";
import { route } from "./core/routes.js";
import { drawWith, passing, redraw } from "./core/state.js";
import { page, say } from "./core/words.js";
import { hasUnrunDraft } from "./forms/drafts.js";
import { homePage } from "./shell/home.js";
import { shell } from "./shell/shell.js";

const holder = document.getElementById("page");

function currentPage() {
  const [section, first, second] = route();
  if (section === "appraisal" || (section === "calculators" && first === "appraisal")) return appraisalPage(first);
  if (section === "calculators" && Object.hasOwn(page.kinds, first)) return calculatorPage(first);
  if (section === "compare" && second) return comparisonPage(first, second);
  if (section === "cases") return first ? casePage(first) : listPage();
  return homePage();
}

let isDrawing = false;

function draw() {
  // Removing a control fires its change event, in the middle of a drawing.
  if (isDrawing) return queueMicrotask(draw);
  isDrawing = true;
  try {
    render(shell(keyed(location.hash, currentPage())), holder);
  } finally {
    isDrawing = false;
  }
  document.title = `${holder.querySelector("h1").textContent.trim()} · pppval`;
}

function arrive() {
  forget("v1/cases");
  if (!passing.message?.undo || passing.message.hasTravelled) passing.message = null;
  else passing.message.hasTravelled = true;
  redraw();
  scrollTo(0, 0);
  holder.querySelector("main").focus({ preventScroll: true });
}

// A file dropped beside its place would replace the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

// Drafts end with the tab, so the browser asks before one that has not been run is lost.
addEventListener("beforeunload", (event) => hasUnrunDraft() && !passing.isReloading && event.preventDefault());

render(html`<main><p class="empty" aria-busy="true">${say("Loading…", "불러오는 중입니다…")}</p></main>`, holder);
try {
  await loadCatalog();
  addEventListener("hashchange", arrive);
  drawWith(draw);
} catch (error) {
  render(html`<main><p class="notice decision" role="alert">${error.message}</p></main>`, holder);
}

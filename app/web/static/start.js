// The start page: choose, edit, run and watch.

import { clearFaults, showFaults } from "./faults.js";
import { buildForm, formOf } from "./form.js";
import { isUnfinished, listCases } from "./history.js";
import { byId, codeWords, data, element, say } from "./page.js";
import { call, caseUrl, followLinks, read } from "./service.js";
import { isObject } from "./shapes.js";

const POLL_MILLISECONDS = 500;
let kind, request;
let watched = null; // the id of the case on show
let choices = 0; // so that a slow load does not replace a later choice

const guarded = (task) => async (...given) => {
  try {
    await task(...given);
  } catch (error) {
    showFaults(error);
  }
};

// `pick` takes the kind's form, and gives the request to start from.
async function choose(name, example, pick) {
  const turn = ++choices;
  byId("run").disabled = true;
  const form = await formOf(name);
  const chosen = structuredClone(pick(form));
  const fields = await buildForm(name, chosen);
  if (turn !== choices) return;
  [kind, request] = [name, chosen];
  byId("fields").replaceChildren(fields);
  byId("json").value = written(request);
  byId("kind").value = kind;
  byId("example").value = example;
  byId("question").textContent = form.question;
  byId("prices").textContent = form.prices.replaceAll("`", "");
  byId("upload").hidden = !form.takes_file;
  byId("as-job").hidden = form.routes.length < 2;
  for (const type of ["xlsx", "csv"]) byId(`template-${type}`).href = `${form.routes[0]}/template.${type}?lang=${data.language}`;
  if (example || !form.takes_file) removeFile();
  clearFaults();
  show(null);
  byId("run").disabled = false;
}

function chooseExample() {
  const { value, dataset } = byId("example").selectedOptions[0];
  return choose(dataset.kind ?? kind, value, (form) => form.examples[value] ?? {});
}

// A series stays on one line.
const written = (value) => JSON.stringify(value, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s+/g, "").replaceAll(",", ", "));

function typedJson() {
  try {
    const typed = JSON.parse(byId("json").value);
    if (isObject(typed)) return typed;
    throw new SyntaxError("{ … }");
  } catch (error) {
    throw new Error(say("bad_json", { reason: error.message }));
  }
}

async function editAs(json) {
  if (json !== byId("json").hidden) return;
  if (json) {
    byId("json").value = written(request);
  } else {
    request = typedJson();
    byId("fields").replaceChildren(await buildForm(kind, request));
  }
  clearFaults();
  byId("json").hidden = !json;
  byId("fields").hidden = json;
  byId("as-json").ariaPressed = json;
  byId("as-form").ariaPressed = !json;
}

function removeFile() {
  byId("file").value = "";
  byId("remove-file").hidden = true;
}

async function post() {
  const { routes } = await formOf(kind);
  const route = routes.at(byId("background").checked ? -1 : 0);
  const text = byId("json").hidden ? JSON.stringify(request) : byId("json").value;
  const [file] = byId("file").files;
  if (!file) return read(route, { method: "POST", body: text, headers: { "Content-Type": "application/json" } });
  const body = new FormData();
  body.append("request", text);
  body.append("file", file);
  return read(`${route}/table`, { method: "POST", body });
}

async function run(event) {
  event.preventDefault();
  clearFaults();
  show(null);
  byId("run").disabled = true;
  const posted = await post().finally(() => (byId("run").disabled = false));
  if (isUnfinished(posted)) refreshCases();
  await watch(posted);
}

function show(found) {
  watched = found?.id ?? null;
  const done = found?.status === "succeeded";
  byId("outcome").hidden = !found;
  byId("cancel").hidden = byId("progress").hidden = !(found && isUnfinished(found));
  byId("open-report").hidden = byId("workbook").hidden = !done;
  if (!found) return;
  const share = found.status === "running" ? ` ${Math.round(100 * found.progress)}%` : "";
  byId("status").textContent = `${codeWords(found.status)}${share} · ${found.name || data.kinds[found.kind]}`;
  byId("progress").value = found.progress;
  byId("answer").textContent = found.error?.message ?? "";
  byId("open-report").href = caseUrl(found.id, "report");
  byId("workbook").href = caseUrl(found.id, "workbook.xlsx");
  const columns = found.upload?.columns.map((column) => `${column.header ?? column.cells} → ${column.field}`).join(", ");
  const remarks = found.warnings.map((warning) => (data.language === "ko" ? warning.message_ko : warning.message));
  if (columns) remarks.unshift(say("read_as", { columns }));
  byId("remarks").replaceChildren(...remarks.map((remark) => element("li", {}, remark)));
}

async function watch(found) {
  if (watched === found.id) return;
  show(found);
  while (isUnfinished(found)) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    try {
      found = await read(`v1/cases/${found.id}`);
    } catch (error) {
      if ([401, 403, 404].includes(error.status)) throw error;
      if (watched !== found.id) return;
      byId("answer").textContent = error.message; // the job outlives a restart, so go on asking
      continue;
    }
    if (watched !== found.id) return;
    show(found);
  }
  refreshCases();
  if (found.status !== "succeeded") return;
  // Only the report's first sentence is parsed: this page's policy forbids the styles in the rest.
  const [sentence] = (await (await call(caseUrl(found.id, "report"))).text()).match(/<p id="answer">[^<]*/);
  if (watched === found.id) byId("answer").textContent = new DOMParser().parseFromString(sentence, "text/html").body.textContent;
}

async function reuse({ id }) {
  const found = await read(`v1/cases/${id}`);
  removeFile();
  await choose(found.kind, "", () => found.input);
  byId("request").scrollIntoView();
}

const refreshCases = listCases({ reuse: guarded(reuse), watch: guarded(watch) });
followLinks(showFaults);
byId("example").onchange = guarded(chooseExample);
byId("kind").onchange = guarded(() => choose(byId("kind").value, "", () => ({})));
byId("as-form").onclick = guarded(() => editAs(false));
byId("as-json").onclick = guarded(() => editAs(true));
byId("file").onchange = () => (byId("remove-file").hidden = !byId("file").files.length);
byId("remove-file").onclick = removeFile;
byId("request").onsubmit = guarded(run);
// An answer must not stand under inputs that did not give it.
byId("request").oninput = () => byId("cancel").hidden && show(null);
byId("cancel").onclick = guarded(() => call(`v1/cases/${watched}/cancel`, { method: "POST" }));
guarded(chooseExample)();

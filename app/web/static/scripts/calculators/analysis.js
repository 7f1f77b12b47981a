// The form of an analysis, which holds another kind's request.

import { requestShape, schemaNamed } from "../core/catalog.js";
import { html } from "../core/html.js";
import { state, update } from "../core/state.js";
import { kindTitle, page, say } from "../core/words.js";
import { choiceControl } from "../forms/controls.js";
import { field, members } from "../forms/fields.js";
import { grid, labelled } from "../forms/frames.js";
import { childOf } from "../forms/places.js";
import { formsOf } from "../forms/shapes.js";

export function isAnalysis(kind) {
  const { properties } = formsOf(requestShape(kind))[0];
  return "kind" in properties && "input" in properties;
}

// The input for the last kind is kept. That for the new one is what was entered on its own page, unless an example.
function changeSubject(draft, kind) {
  const own = state.drafts[kind];
  const { name, reference, ...entered } = (own && !own.example && own.request) || {};
  update(() => {
    draft.inputs = { ...draft.inputs, [draft.request.kind]: draft.request.input };
    draft.request = { ...draft.request, kind, input: draft.inputs[kind] ?? entered };
  });
}

export function analysisForm(root) {
  const { kind, input } = root.value;
  const subjects = Object.keys(page.kinds).filter(
    (name) => page.kinds[name].modes.includes("valuation") && !isAnalysis(name),
  );
  const choices = [[undefined, say("Choose…", "선택")], ...subjects.map((name) => [name, kindTitle(name)])];
  const place = { ...childOf(root, "kind"), help: undefined, store: (next) => changeSubject(root.draft, next) };
  const chooser = grid(labelled(place, choiceControl(place, choices), { size: "double" }));
  if (!subjects.includes(kind)) return chooser;
  const shape = { anyOf: [requestShape(kind), schemaNamed("CaseReference")] };
  return html`${chooser}${grid(field({ ...childOf(root, "input"), shape, title: kindTitle(kind), help: undefined }))}
    <h3 class="part">${say("The analysis", "분석 조건")}</h3>
    ${members({ ...root, subject: { kind, input } }, ["kind", "input"])}`;
}

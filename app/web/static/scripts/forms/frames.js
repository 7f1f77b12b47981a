// What stands around a control: its label, help, source and faults; and the groups that hold fields.

import { html, nothing } from "../core/html.js";
import { isSame } from "../core/paths.js";
import { say } from "../core/words.js";
import { faultsAt, idOf } from "./places.js";

const faultLines = (place, withParts) =>
  faultsAt(place, withParts).map((fault) => html`<p class="fault">${fault.detail}</p>`);

const helpLine = (place) => (place.help ? html`<p class="help">${place.help}</p>` : nothing);

function source({ draft, path, value }) {
  const found = draft.fromFile[path];
  if (!found || !isSame(found.value, value)) return nothing;
  return html`<span class="source" title=${found.where}>${say("file", "파일")}</span>`;
}

export function labelled(place, control, { chooser, echo, size = "" } = {}) {
  const id = idOf(place);
  return html`<div class="field ${size}" data-path=${place.path}>
    <div class="caption">
      <label for=${id} class=${place.required ? "required" : ""}>${place.title}</label>${source(place)}${chooser}
    </div>
    ${control}
    <div id="${id}-notes">${faultLines(place, true)}${echo}${helpLine(place)}</div>
  </div>`;
}

// With no `body`, the faults of its parts have nowhere else to stand.
export function group(place, body, { legend = place.title, tools } = {}) {
  return html`<fieldset class="group" data-path=${place.path}>
    <legend>${legend}${source(place)}</legend>
    ${tools ? html`<div class="tools">${tools}</div>` : nothing}
    ${helpLine(place)}${faultLines(place, !body)}${body}
  </fieldset>`;
}

export const grid = (...fields) => html`<div class="grid">${fields}</div>`;

const isGiven = ({ value, shape }) => value != null && !isSame(value, shape.default);

// Rare fields. The heading names those that are in use, so that none counts unseen.
export function folded(places, draw) {
  if (!places.length) return nothing;
  const given = places.filter(isGiven).map((place) => place.title);
  const names =
    places
      .slice(0, 3)
      .map((place) => place.title)
      .join(", ") + (places.length > 3 ? " …" : "");
  return html`<details class="fold">
    <summary>${say("More", "세부 항목")}
      <span class=${given.length ? "given" : "aside"}>${given.length ? `${say("In use", "입력됨")}: ${given.join(", ")}` : names}</span>
    </summary>
    ${grid(places.map(draw))}
  </details>`;
}

export const section = (id, title, lead, ...body) =>
  html`<section class="card" id=${id} aria-labelledby="${id}-title">
    <h2 id="${id}-title" tabindex="-1">${title}</h2>
    ${lead ? html`<p class="lead">${lead}</p>` : nothing}${body}
  </section>`;

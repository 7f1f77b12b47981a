// The one way that elements are made. A template adds its values as text, never as markup.

export { keyed } from "../vendor/lit-html/directives/keyed.js";
export { live } from "../vendor/lit-html/directives/live.js";
export { html, nothing, render, svg } from "../vendor/lit-html/lit-html.js";

// Each page has an address after the #, so the back button and bookmarks work under any path prefix.

import { redraw } from "./state.js";

export const href = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;

export function route() {
  try {
    return location.hash.split("/").slice(1).filter(Boolean).map(decodeURIComponent);
  } catch {
    return [];
  }
}

// Resolves once the page is drawn.
export function go(...parts) {
  if (location.hash === href(...parts)) return Promise.resolve(redraw());
  location.hash = href(...parts);
  return new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
}

export const openDraft = (kind, step = "terms") => (kind === "appraisal" ? go(kind, step) : go("calculators", kind));

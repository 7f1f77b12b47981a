// All that the analyst has entered. It is kept in the tab, so it outlives a reload, and ends when the tab closes.

const NAME = "pppval-work-1";

// A frame may be denied storage, and a large request may not fit in it.
export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(name));
  } catch {
    return null;
  }
}

export function keep(name, value) {
  try {
    sessionStorage.removeItem(name);
    if (value != null) sessionStorage.setItem(name, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

// The key, the drafts and their file. A portal on the same host keeps what is its own.
export function forgetAll() {
  try {
    for (const name of Object.keys(sessionStorage)) if (name.startsWith("pppval-")) sessionStorage.removeItem(name);
  } catch {
    // Nothing was kept.
  }
}

export const state = { drafts: {}, filters: {}, compared: [], author: "", ...recall(NAME) };

// What need not outlive a reload.
export const passing = { message: null, unsaved: false, isReloading: false, busy: new Set() };

let draw = () => {};

export function drawWith(task) {
  draw = task;
  draw();
}

export const redraw = () => draw();

export function update(change) {
  if (passing.message?.undo) passing.message = null; // to undo would now lose this change
  passing.isReloading = false;
  change();
  passing.unsaved = !keep(NAME, state);
  draw();
}

// A line at the foot of the page. `undo` puts back what it tells of.
export function tell(text, { isFault = false, undo } = {}) {
  passing.message = { text, isFault, undo };
  draw();
}

export const complain = (error) => tell(error.message, { isFault: true });

// A handler that runs once at a time, and says why if it fails.
export const attempt =
  (name, task) =>
  async (...given) => {
    if (passing.busy.has(name)) return;
    passing.busy.add(name);
    draw();
    try {
      await task(...given);
    } catch (error) {
      complain(error);
    } finally {
      passing.busy.delete(name);
      draw();
    }
  };

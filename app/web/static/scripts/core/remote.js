// What the service has answered, by name. A view asks for it while drawing, and is drawn again when it comes.

import { redraw } from "./state.js";

const answers = new Map();

function fetchInto(name, answer, load) {
  Object.assign(answer, { stale: false, loading: true });
  const turn = ++answer.turn;
  const settle = (outcome) => {
    if (answers.get(name) !== answer || turn !== answer.turn) return;
    Object.assign(answer, outcome, { loading: false });
    redraw();
  };
  load().then(
    (value) => settle({ value, error: undefined }),
    (error) => settle({ error }),
  );
}

// Gives {value, error, loading}.
export function remote(name, load) {
  if (!answers.has(name)) answers.set(name, { stale: true, turn: 0 });
  const answer = answers.get(name);
  if (answer.stale) fetchInto(name, answer, load);
  return answer;
}

// The old value stays on show until the new one comes.
export function refresh(prefix) {
  for (const [name, answer] of answers) if (name.startsWith(prefix)) answer.stale = true;
  redraw();
}

// On leaving a page: what may have changed, or has failed, is asked for afresh.
export function forget(prefix) {
  for (const [name, answer] of answers) if (answer.error || name.startsWith(prefix)) answers.delete(name);
}

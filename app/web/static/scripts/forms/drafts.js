// A draft is one kind's request while it is being written. Each kind keeps its own.

import { isObject, isSame, isUnder, partOf } from "../core/paths.js";
import { read } from "../core/service.js";
import { state, tell, update } from "../core/state.js";
import { say, wordsOf } from "../core/words.js";
import { followingLease, PLAN_RATES } from "./leases.js";

const STARTS = {
  appraisal: {
    project: {},
    public: {},
    discount_rate: PLAN_RATES.bto,
    rules: "kr-basic-plan-2026",
  },
};

export const newDraft = (kind, given) => ({
  kind,
  request: STARTS[kind] ?? {},
  example: null, // {name, request}, while the draft holds an example's numbers
  basedOn: null, // {id, name} of the case that it is a copy of
  workbook: null,
  fromFile: {}, // by path: {value, where}
  forms: {}, // by path: which of a field's forms is on show while it is empty
  claims: {}, // the bidder's own figures
  faults: [],
  lastRun: null, // the request as it was last stored
  json: null, // the text, while the request is edited as JSON
  ...given,
});

export function draftOf(kind) {
  state.drafts[kind] ??= newDraft(kind);
  return state.drafts[kind];
}

export const isBegun = (draft) => Boolean(draft.workbook) || !isSame(draft.request, STARTS[draft.kind] ?? {});

// Whether it holds what neither an example nor a stored case does.
const isUnrun = (draft) =>
  isBegun(draft) && ![draft.example?.request, draft.lastRun].some((safe) => isSame(draft.request, safe));

export const hasUnrunDraft = () => Object.values(state.drafts).some(isUnrun);

// What was there can be brought back.
export function putDraft(draft) {
  const { kind } = draft;
  const before = draftOf(kind);
  if (draft === before) return draft;
  update(() => Object.assign(state.drafts, { [kind]: draft }));
  if (isUnrun(before)) {
    const undo = () => update(() => Object.assign(state.drafts, { [kind]: before }));
    tell(say("What you had entered here was replaced.", "작성 중이던 입력을 새 내용으로 바꾸었습니다."), { undo });
  }
  return draft;
}

export const startDraft = (kind, given) => putDraft(newDraft(kind, given));

export async function startFromExample(example) {
  const request = { ...(await read(`v1/examples/${example.name}`)), name: wordsOf(example, "title") };
  startDraft(example.kind, { request, example: { name: example.name, request } });
}

// What the analyst typed over an example. A series that keeps any of the example's numbers is not theirs.
function withoutExample(value, example, name) {
  if (example === undefined || value == null) return value;
  if (typeof value === "string" && ["type", "kind", "distribution"].includes(name)) return value;
  if (isObject(value)) {
    const parts = Object.entries(value).map(([key, part]) => [key, withoutExample(part, partOf(example, key), key)]);
    const own = parts.filter(([, part]) => part !== undefined);
    return own.length ? Object.fromEntries(own) : undefined;
  }
  if (!Array.isArray(value) || !Array.isArray(example)) return isSame(value, example) ? undefined : value;
  if (!value.some(isObject)) return value.some((item) => item && example.includes(item)) ? undefined : value;
  // Items may have been removed, so each is held against all of the example's.
  const own = value.map((item) => example.reduce((left, other) => withoutExample(left, other), item)).filter(Boolean);
  return own.length ? own : undefined;
}

// A draft to put in its place, unless it holds no example.
export function leaveExample(draft) {
  if (!draft.example) return draft;
  const request = { ...STARTS[draft.kind], ...withoutExample(draft.request, draft.example.request) };
  const own = newDraft(draft.kind);
  followingLease(own, () => Object.assign(own, { request }));
  return own;
}

export function clearFaults(draft, path) {
  draft.faults = draft.faults.filter((fault) => !isUnder(fault.path, path) && !isUnder(path, fault.path));
}

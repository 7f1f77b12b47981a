// What a draft's file is read as, and where in the request its series go.

const OF_A_PROJECT = ["appraisal", "termination", "public-accounts", "capital-structure"];

export const holdsProposal = (draft) => draft.kind === "appraisal";

// An analysis's file is that of the kind that it is of.
export function readAs({ kind, request }) {
  return OF_A_PROJECT.includes(kind) ? "project" : (request.input && request.kind) || kind;
}

export function prefixOf(draft) {
  if (OF_A_PROJECT.includes(draft.kind)) return "project.";
  return readAs(draft) === draft.kind ? "" : "input.";
}

// What a draft's file is read as, and where in the request its series go.

export const holdsProposal = (draft) => draft.kind === "appraisal";

// An appraisal's file is a project's. An analysis's is that of the kind that it is of.
export const readAs = (draft) =>
  holdsProposal(draft) ? "project" : (draft.request.input && draft.request.kind) || draft.kind;

export const prefixOf = (draft) => (holdsProposal(draft) ? "project." : readAs(draft) === draft.kind ? "" : "input.");

// Has the service read a file sheet by sheet, and puts what it read into the draft. The page itself reads no series.

import { isObject, isSame, valueAt, withValue } from "../core/paths.js";
import { read } from "../core/service.js";
import { update } from "../core/state.js";
import { say, wordsOf } from "../core/words.js";
import { clearFaults, leaveExample, putDraft } from "../forms/drafts.js";
import { followingLease } from "../forms/leases.js";
import { heldFile, holdFile } from "./files.js";
import { chooseSheets } from "./first-choice.js";
import { isInUse, isSetting, joined, NAMED, SUBSIDY, usesIn } from "./joining.js";
import { inPageWords } from "./mends.js";
import { holdsProposal, prefixOf, readAs } from "./subject.js";
import { termsIn } from "./terms.js";

const MOST_READ_AT_ONCE = 12;
const GONE = say(
  "Choose the file again: it was too large to keep through a reload.",
  "파일이 커서 새로 고친 뒤에는 남아 있지 않습니다. 파일을 다시 고르십시오.",
);

// With no `uses`, the service matches the lines by their headers.
function queryOf({ name, uses, range, decimal }, prefix = "") {
  const sheet = `${name ?? ""}${range ? `!${range}` : ""}`;
  const query = new URLSearchParams({ ...(sheet && { sheet }), ...(decimal && { decimal }) });
  if (!uses) return query;
  query.set("only", "named");
  for (const field of new Set(uses.map((use) => use.field))) {
    const own = uses.filter((use) => use.field === field).sort((one, other) => one.negative - other.negative);
    const option = own.length > 1 || own[0].negative ? "sum" : "column";
    query.set(`${option}.${prefix}${field}`, own.map(({ key, negative }) => `${negative ? "-" : ""}${key}`).join(";"));
  }
  return query;
}

function bodyOf(workbook, request) {
  const body = new FormData();
  if (!heldFile(workbook.id)) throw new Error(GONE);
  body.append("request", JSON.stringify(request));
  body.append("file", heldFile(workbook.id));
  return body;
}

// What was typed tells which series there are, such as a scheme's thresholds, and so goes with the file.
function typedPart(draft) {
  if (holdsProposal(draft)) return {};
  const typed = Object.entries(draft.fromFile).reduce(takenBack, draft.request);
  const own = valueAt(typed, prefixOf(draft).slice(0, -1)) ?? {};
  return Object.fromEntries(Object.entries(own).filter(([name, value]) => !isSetting(name, value)));
}

const previewOf = (draft, workbook, sheet) =>
  read(`v1/uploads/${readAs(draft)}/preview?${queryOf(sheet)}`, {
    method: "POST",
    body: bodyOf(workbook, typedPart(draft)),
  });

const withoutSheets = ({ sheets, ...preview }) => preview;

function takenBack(request, [path, { value }]) {
  return isSame(valueAt(request, path), value) ? withValue(request, path, undefined) : request;
}

// Only what the file now gives differently is touched, so a figure that was typed over the file's stays.
function putValues(draft) {
  const [before, now] = [draft.fromFile, draft.workbook ? joined(draft).values : {}];
  const terms = Object.entries(before).filter(([path, { isTerm }]) => isTerm && draft.workbook && !now[path]);
  const gone = Object.entries(before).filter(([path]) => !now[path] && !terms.some(([kept]) => kept === path));
  draft.request = gone.reduce(takenBack, draft.request);
  for (const [path, { value }] of Object.entries(now)) {
    if (
      isSame(before[path]?.value, value) ||
      (path === "unit" && draft.request.unit && !isSame(before.unit?.value, draft.request.unit))
    )
      continue;
    draft.request = withValue(draft.request, path, value);
    clearFaults(draft, path);
  }
  draft.fromFile = { ...Object.fromEntries(terms), ...now };
  clearFaults(draft, "file");
}

export const fill = (draft) => followingLease(draft, () => putValues(draft));

export function useTerm(draft, { path, value, where }, isUsed) {
  followingLease(draft, () => {
    draft.request = withValue(draft.request, path, isUsed ? value : undefined);
  });
  draft.fromFile[path] = { value, where, isTerm: true };
  clearFaults(draft, path);
}

function termsFor(draft, sheets, fileName) {
  if (readAs(draft) !== "project") return [];
  const found = termsIn(sheets, fileName);
  for (const { name, preview } of sheets) {
    const column = preview?.upload?.columns.find(({ field }) => field === SUBSIDY);
    const term = column && {
      path: `project.${SUBSIDY}`,
      value: preview.request[SUBSIDY],
      where: [name, column.cells].filter(Boolean).join("!"),
    };
    if (term && !found.some(({ path, value }) => path === term.path && Math.abs(value - term.value) < 1e-4))
      found.push(term);
  }
  const own = holdsProposal(draft) ? found : found.filter(({ path }) => path === "name" || path.startsWith("project."));
  return own.map((term) => ({ ...term, path: term.path.replace("project.", prefixOf(draft)) }));
}

// Nothing is replaced until the file has been read.
export async function openWorkbook(given, file) {
  const workbook = { id: await holdFile(file), name: file.name, joins: {} };
  const draft = leaveExample(given);
  const first = await previewOf(draft, workbook, {});
  if (!first.sheets.length) throw new Error(wordsOf(first.errors[0], "detail"));
  const sheets = first.sheets.map(({ name, hidden, has_table, corner }) => ({
    name,
    hidden,
    hasTable: has_table,
    corner,
    uses: [],
    found: [],
  }));
  const worthReading = sheets.filter((sheet) => sheet.hasTable && !sheet.hidden).slice(0, MOST_READ_AT_ONCE);
  for (const sheet of sheets) {
    if (sheets.length === 1 || sheet.name === first.sheet) sheet.preview = withoutSheets(first);
    else if (worthReading.includes(sheet))
      sheet.preview = withoutSheets(await previewOf(draft, workbook, { name: sheet.name }));
    if (sheet.preview) sheet.found = usesIn(sheet.preview);
    sheet.subsidyKey = sheet.preview?.lines.find(({ field }) => field === SUBSIDY)?.key;
  }
  const terms = termsFor(draft, sheets, file.name);
  const main = chooseSheets(sheets, first.sheet, readAs(draft) === "project");
  if (main.uses?.length) main.preview = withoutSheets(await previewOf(draft, workbook, main));
  const shown = sheets.indexOf(main);
  update(() => {
    fill(Object.assign(draft, { workbook: null }));
    fill(Object.assign(draft, { workbook: { ...workbook, sheets, shown, terms } }));
    for (const term of terms) if (valueAt(draft.request, term.path) == null) useTerm(draft, term, true);
  });
  putDraft(draft);
}

export const closeWorkbook = (draft) => update(() => fill(Object.assign(draft, { workbook: null })));

export async function showSheet(draft, index) {
  const sheet = draft.workbook.sheets[index];
  update(() => Object.assign(draft.workbook, { shown: index }));
  if (sheet.preview || (!sheet.hasTable && readAs(draft) === "project")) return;
  const preview = withoutSheets(await previewOf(draft, draft.workbook, { name: sheet.name }));
  update(() => Object.assign(sheet, { preview, found: usesIn(preview) }));
}

// `uses` are the lines to read, each {key, field, negative}; or null for those that the service finds.
export async function matchLines(draft, sheet, uses) {
  const earlier = sheet.uses;
  const isUnused = uses?.length === 0;
  update(() => Object.assign(sheet, { uses, isStale: !isUnused }));
  try {
    const preview = isUnused ? sheet.preview : withoutSheets(await previewOf(draft, draft.workbook, sheet));
    if (sheet.uses !== uses) return;
    Object.assign(sheet, { preview, isStale: false }, uses === null && { found: usesIn(preview) });
    update(() => fill(draft));
  } catch (error) {
    if (sheet.uses === uses) update(() => Object.assign(sheet, { uses: earlier, isStale: false }));
    throw error;
  }
}

// `options` are a sheet's `range` and `decimal`. Which lines it has may change with them, so they are found afresh.
export function readWith(draft, sheet, options) {
  return matchLines(draft, Object.assign(sheet, options), null);
}

// What has been typed since may settle a fault of the file, or give one of its lines a field.
export async function readAgain(draft) {
  if (!draft.workbook || !heldFile(draft.workbook.id)) return;
  for (const sheet of draft.workbook.sheets.filter(isInUse)) await matchLines(draft, sheet, sheet.uses);
}

export const errorsOf = (sheet) =>
  (sheet.preview?.errors ?? [])
    .filter(({ about }) => about === "file")
    .map((error) => inPageWords(wordsOf(error, "detail")));

// Gives whether the file has faults, which the draft then holds.
export function fileFaults(draft) {
  if (!draft.workbook) return false;
  const used = draft.workbook.sheets.filter(isInUse);
  const unread = used
    .filter((sheet) => sheet.isStale)
    .map(({ name }) =>
      say(`${name} has not been read with its new lines yet.`, `${name} 시트의 바뀐 선택을 아직 읽지 못했습니다.`),
    );
  const details = [...unread, ...used.flatMap(errorsOf), ...joined(draft).problems.map(({ words }) => words)];
  if (details.length)
    update(() => Object.assign(draft, { faults: details.map((detail) => ({ path: "file", detail })) }));
  return details.length > 0;
}

// A case that is posted with its file keeps a record of the cells. That takes one sheet, read as it stands.
export function asUpload(draft) {
  const used = draft.workbook?.sheets.filter(isInUse) ?? [];
  const isAsRead = Object.entries(draft.fromFile).every(([path, { value }]) =>
    isSame(valueAt(draft.request, path), value),
  );
  if (used.length !== 1 || !isAsRead || !heldFile(draft.workbook.id) || draft.basedOn) return null;
  // A file's named series would replace those that were typed.
  const named = used[0].preview.fields
    .filter(({ field }) => field.endsWith(NAMED))
    .map(({ field }) => prefixOf(draft) + field.replace(NAMED, ""));
  if (
    named.some((path) =>
      Object.keys(valueAt(draft.request, path) ?? {}).some((name) => !draft.fromFile[`${path}.${name}`]),
    )
  )
    return null;
  const lists = Object.entries(draft.fromFile).filter(([, { value, isTerm }]) => !isTerm && isObject(value[0]));
  return {
    query: queryOf(used[0], prefixOf(draft)),
    body: bodyOf(draft.workbook, lists.reduce(takenBack, draft.request)),
  };
}

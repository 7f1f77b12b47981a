// Has the service read a file sheet by sheet, and puts what it read into the draft. The page itself reads no series.

import { isObject, isSame, valueAt, withValue } from "../core/paths.js";
import { read } from "../core/service.js";
import { update } from "../core/state.js";
import { say, wordsOf } from "../core/words.js";
import { clearFaults, leaveExample, putDraft } from "../forms/drafts.js";
import { followingLease, projectIn } from "../forms/leases.js";
import { heldFile, holdFile } from "./files.js";
import { chooseSheets } from "./first-choice.js";
import { isInUse, isSetting, joined, SUBSIDY, usesIn, usesOf } from "./joining.js";
import { inPageWords } from "./mends.js";
import { holdsProposal, prefixOf, readAs } from "./subject.js";
import { termsIn, unclearIn } from "./terms.js";

const MOST_READ_AT_ONCE = 12;
const GONE = say(
  "Choose the file again. Only the last file, and only a small one, is kept through a reload.",
  "새로 고친 뒤에는 마지막에 올린 작은 파일만 남습니다. 파일을 다시 고르십시오.",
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
// A lease tells that a line of rent is rightly left out.
function typedPart(draft) {
  const { lease } = projectIn(draft);
  if (holdsProposal(draft)) return { lease };
  const typed = Object.entries(draft.fromFile).reduce(takenBack, draft.request);
  const own = valueAt(typed, prefixOf(draft).slice(0, -1)) ?? {};
  return { lease, ...Object.fromEntries(Object.entries(own).filter(([name, value]) => !isSetting(name, value))) };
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
  const unclear = readAs(draft) === "project" ? unclearIn(sheets) : [];
  const main = chooseSheets(sheets, first.sheet, readAs(draft) === "project");
  if (main.uses?.length) main.preview = withoutSheets(await previewOf(draft, workbook, main));
  const shown = sheets.indexOf(main);
  update(() => {
    fill(Object.assign(draft, { workbook: null }));
    fill(Object.assign(draft, { workbook: { ...workbook, sheets, shown, terms, unclear } }));
    for (const term of terms) if (valueAt(draft.request, term.path) == null) useTerm(draft, term, true);
  });
  await readWithLease(draft);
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

const fileErrors = (sheet) => (sheet.preview?.errors ?? []).filter(({ about }) => about === "file");

// Whether the service asks what to do with lines that it did not read.
export const asksOfLines = (sheet) =>
  sheet.uses === null &&
  (fileErrors(sheet).length > 0 || sheet.preview.warnings.some(({ code }) => code === "amounts_left_out"));

// Once lines are named, the service asks no more about the others. To settle one must not drop the rest unseen.
function undecidedAfter(sheet, uses) {
  if (!uses?.length) return [];
  const unknown = ({ role, total, uses: own }) => role === "unknown" && total && !own.length;
  const isRead = ({ key, within }) => uses.some((use) => use.key === key || within.includes(use.key));
  return (asksOfLines(sheet) ? sheet.preview.lines.filter(unknown) : (sheet.undecided ?? [])).filter(
    (line) => !isRead(line),
  );
}

// `uses` are the lines to read, each {key, field, negative}; or null for those that the service finds.
export async function matchLines(draft, sheet, uses) {
  const earlier = { uses: sheet.uses, undecided: sheet.undecided };
  const isUnused = uses?.length === 0;
  update(() => Object.assign(sheet, { uses, undecided: undecidedAfter(sheet, uses), isStale: !isUnused }));
  try {
    const preview = isUnused ? sheet.preview : withoutSheets(await previewOf(draft, draft.workbook, sheet));
    if (sheet.uses !== uses) return;
    Object.assign(sheet, { preview, isStale: false }, uses === null && { found: usesIn(preview) });
    update(() => fill(draft));
  } catch (error) {
    if (sheet.uses === uses) update(() => Object.assign(sheet, earlier, { isStale: false }));
    throw error;
  }
}

// The lines that are picked are all that is wanted.
export async function leaveOtherLines(draft, sheet) {
  await matchLines(draft, sheet, [...usesOf(sheet)]);
  update(() => Object.assign(sheet, { undecided: [] }));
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

export const warnedSheets = ({ workbook }) =>
  workbook?.sheets.filter((sheet) => isInUse(sheet) && sheet.preview.warnings.length) ?? [];

// A warning that rent was left out may have been given before the lease was known.
export async function readWithLease(draft) {
  if (projectIn(draft).lease && warnedSheets(draft).length) await readAgain(draft);
}

export function errorsOf(sheet) {
  const errors = fileErrors(sheet).map((error) => inPageWords(wordsOf(error, "detail")));
  const names = (sheet.undecided ?? []).map(({ header, cells }) => `"${header || cells}"`).join(", ");
  const open = say(
    `Still to decide: ${names}. Pick a field for each line that counts, or press "Read only the lines picked above".`,
    `아직 정하지 않은 줄이 있습니다: ${names}. 쓸 줄에는 항목을 고르고, 쓰지 않으려면 "위에서 고른 줄만 읽기"를 누르십시오.`,
  );
  return names ? [...errors, open] : errors;
}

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

// A case that is posted with its file keeps a record of the cells. That takes one sheet, from which the service
// makes the very request that the form shows.
export async function asUpload(draft) {
  const used = draft.workbook?.sheets.filter(isInUse) ?? [];
  if (used.length !== 1 || !heldFile(draft.workbook.id) || draft.basedOn) return null;
  const lists = Object.entries(draft.fromFile).filter(([, { value, isTerm }]) => !isTerm && isObject(value[0]));
  const query = queryOf(used[0], prefixOf(draft));
  const body = bodyOf(draft.workbook, lists.reduce(takenBack, draft.request));
  const { request, errors } = await read(`v1/uploads/${draft.kind}/preview?${query}`, { method: "POST", body });
  return isSame(request, draft.request) && !errors.some(({ about }) => about === "file") ? { query, body } : null;
}

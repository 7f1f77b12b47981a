// Joins what was read from several sheets, and finds where they do not fit together.

import { isSame, valueAt } from "../core/paths.js";
import { codeWords, say, wordsOf } from "../core/words.js";
import { prefixOf, readAs } from "./subject.js";

export const ADDED = -1;
export const NAMED = ".NAME"; // ends a field whose series go by any name, such as factors
export const OFTEN_WITHIN = {
  lifecycle_cost: "operating_cost",
  variable_cost: "operating_cost",
  ancillary_income: "revenue",
};
const CONSTRUCTION = "construction_cost";

// A line that gives this is no series. It is offered as a term, so that it stays when other lines are picked.
export const SUBSIDY = "subsidy_ratio";
const SETTINGS = ["unit", "prices", "first_year"];

// What a sheet says of all its series. One kind has a series that is called prices.
export const isSetting = (name, value) => SETTINGS.includes(name) && value != null && !Array.isArray(value);

export const usesIn = (preview) =>
  preview.lines.flatMap(({ key, uses }) =>
    uses.filter(({ field }) => field !== SUBSIDY).map((use) => ({ key, ...use })),
  );

export const usesOf = (sheet) => sheet.uses ?? sheet.found;

export const isInUse = (sheet) => sheet.uses === null || sheet.uses.length > 0;

export function fieldTitle(sheet, field) {
  const known = sheet.preview.fields.find((one) => one.field === field);
  return known ? wordsOf(known, "title") : field.split(".").at(-1);
}

// A register makes a list's items, one a line, so its lines fill no field that could be picked.
export const isOfRegister = ({ preview }, field) =>
  /^\w+\.\d+\./.test(field) && !preview.fields.some((one) => one.field.split(".")[0] === field.split(".")[0]);

// Each series that a sheet gives. A register, or a table of records such as risks.*.name, gives its whole list.
function seriesIn(sheet, index) {
  const { request, upload } = sheet.preview;

  return (upload?.columns ?? [])
    .map((column) => ({
      ...column,
      path: column.field.split(isOfRegister(sheet, column.field) ? "." : ".*")[0],
      sheet,
      index,
    }))
    .map((column) => ({
      ...column,
      value: valueAt(request, column.path),
      where: [sheet.name, column.cells].filter(Boolean).join("!"),
    }))
    .filter(({ value, field }) => value != null && field !== SUBSIDY && !isSetting(field, value));
}

function settingsOf(sheets, series, problems) {
  const found = {};
  for (const name of SETTINGS) {
    const stated = sheets.filter((sheet) => isSetting(name, sheet.preview.request[name]));
    const words = stated.map((sheet) => `${sheet.name} ${codeWords(sheet.preview.request[name])}`).join(", ");
    const differ = stated.some((sheet) => !isSame(sheet.preview.request[name], stated[0].preview.request[name]));
    if (differ && name === "unit") {
      problems.push({
        words: say(
          `The sheets' units differ (${words}), and amounts are never converted. Use sheets of one unit.`,
          `시트마다 금액 단위가 다릅니다(${words}). 환산하지 않으므로 단위가 같은 시트를 쓰십시오.`,
        ),
      });
    } else if (differ && name === "prices") {
      problems.push({
        words: say(
          `The sheets' price bases differ (${words}). Use sheets of one basis.`,
          `시트마다 가격 기준이 다릅니다(${words}). 기준이 같은 시트를 쓰십시오.`,
        ),
      });
    }
    const own = stated.find((sheet) => sheet === series.find(({ path }) => path === "revenue")?.sheet) ?? stated[0];
    if (own) found[name] = { value: own.preview.request[name], where: own.name ?? "" };
  }
  return found;
}

// Within a sheet the service has checked the years. Between sheets, a year out of step would shift a whole series.
function misaligned(series) {
  const dated = series.filter(({ first_period, value }) => first_period != null && Array.isArray(value));
  const anchor = dated.find(({ path }) => path === "revenue") ?? dated.find(({ path }) => path !== CONSTRUCTION);
  const built = dated.find(({ path }) => path === CONSTRUCTION);
  const expected = ({ path }) => (path.endsWith("inflation") ? built?.first_period : anchor.first_period);
  const fits = (one) =>
    one === built
      ? one.last_period + 1 === anchor.first_period
      : one.first_period === (expected(one) ?? one.first_period);
  const span = (one) => `${fieldTitle(one.sheet, one.field)}(${one.sheet.name}) ${one.first_period}~${one.last_period}`;
  return dated
    .filter((one) => anchor && one.sheet !== anchor.sheet && !fits(one))
    .map((one) => ({
      words: say(
        `The years do not line up: ${span(one)}, but ${span(anchor)}. Take both from one sheet, or paste one in by hand.`,
        `연도가 맞지 않습니다: ${span(one)}, ${span(anchor)}. 같은 시트에서 읽거나 한쪽을 직접 붙여 넣으십시오.`,
      ),
    }));
}

const canAdd = (rivals) =>
  rivals.every(
    (one) =>
      Array.isArray(one.value) &&
      one.value.length === rivals[0].value.length &&
      one.first_period === rivals[0].first_period &&
      one.value.every(Number.isFinite),
  );

// One field from two sheets may be the same figures twice, so the analyst says which is meant.
function settled(rivals, joins, problems) {
  const [first] = rivals;
  if (rivals.every((one) => one.sheet === first.sheet || (!Array.isArray(one.value) && one.value === first.value)))
    return first;
  const sheets = rivals.map(({ index }) => index);
  const choice = isSame(joins[first.path]?.sheets, sheets) ? joins[first.path].choice : undefined;
  if (choice === ADDED && canAdd(rivals)) {
    const all = (name) => rivals.map((one) => one[name]).join(" + ");
    const value = first.value.map((_, at) =>
      Number(rivals.reduce((sum, one) => sum + one.value[at], 0).toPrecision(15)),
    );
    return { ...first, value, header: all("header"), where: all("where") };
  }
  const [title, names] = [fieldTitle(first.sheet, first.field), rivals.map(({ sheet }) => sheet.name).join(", ")];
  const words = say(
    `${title} is taken from several sheets (${names}). Say which to use.`,
    `${title} 항목을 여러 시트(${names})에서 골랐습니다. 어느 것을 쓸지 정하십시오.`,
  );
  problems.push({ words, rivals, canAdd: canAdd(rivals) });
  return null;
}

// Gives the `values` by their path in the draft, the `series` among them, and the `problems` to settle.
export function joined(draft) {
  const { sheets, joins } = draft.workbook;
  const used = sheets.filter(isInUse);
  const all = sheets.flatMap((sheet, index) => (used.includes(sheet) ? seriesIn(sheet, index) : []));
  const problems = [];
  const series = [...new Set(all.map(({ path }) => path))]
    .map((path) =>
      settled(
        all.filter((one) => one.path === path),
        joins,
        problems,
      ),
    )
    .filter(Boolean);
  if (readAs(draft) === "project") problems.push(...misaligned(series));
  const own = {
    ...settingsOf(used, series, problems),
    ...Object.fromEntries(series.map(({ path, value, where }) => [path, { value, where }])),
  };
  const values = Object.entries(own).map(([path, found]) => [path === "unit" ? path : prefixOf(draft) + path, found]);
  const [entered, unit] = [draft.request.unit, own.unit?.value];
  if (entered && unit && entered !== unit) {
    const words = say(
      `The file is in ${unit}, but the unit entered is ${entered}. Amounts are never converted.`,
      `파일의 단위(${unit})가 입력한 단위(${entered})와 다릅니다. 금액은 환산하지 않습니다.`,
    );
    problems.push({ words, unit });
  }
  return { values: Object.fromEntries(values), series, problems };
}

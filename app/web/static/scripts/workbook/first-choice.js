// Which sheets a newly opened file is read from, until the analyst chooses otherwise.

const ROUNDING = 0.001; // of a year's amount

const fieldsOf = (sheet) => [...new Set(sheet.found.map((use) => use.field))];

const isClean = ({ preview }) => !preview.errors.some(({ about }) => about === "file") && !preview.warnings.length;

function yearlySums({ preview: { request } }, fields) {
  const series = fields.map((field) => request[field]);
  if (!series.every((values) => Array.isArray(values) && values.length === series[0].length)) return [];
  return series[0].map((_, year) => series.reduce((sum, values) => sum + values[year], 0));
}

// Whether a sheet splits some of the summary's series into more fields, and adds up to them in every year.
// An overhaul that is left inside the operating cost would show as a year that cannot serve its debt.
function splits(sheet, summary) {
  const shared = fieldsOf(sheet).filter((field) => fieldsOf(summary).includes(field));
  if (!shared.length || shared.length === fieldsOf(sheet).length || !isClean(sheet) || !isClean(summary)) return false;
  const [parts, whole] = [yearlySums(sheet, fieldsOf(sheet)), yearlySums(summary, shared)];
  const agrees = (sum, year) => Math.abs(sum - whole[year]) <= ROUNDING * Math.abs(sum);
  const isAlike = (name) => sheet.preview.request[name] === summary.preview.request[name];
  return (
    parts.length > 0 && parts.length === whole.length && parts.every(agrees) && ["unit", "first_year"].every(isAlike)
  );
}

// Sets each sheet's `uses`, and gives the sheet to show. `chosen` is the service's own choice, if it made one.
export function chooseSheets(sheets, chosen, isProject) {
  const ranked = sheets
    .filter((sheet) => sheet.found.length)
    .sort((one, other) => fieldsOf(other).length - fieldsOf(one).length);
  const main = ranked.find((sheet) => sheet.name === chosen) ?? (isProject ? ranked[0] : undefined);
  if (!main) return ranked[0] ?? sheets.find((sheet) => sheet.hasTable) ?? sheets[0];
  main.uses = null;
  const taken = []; // by the other sheets
  for (const sheet of isProject ? ranked.filter((other) => other !== main) : []) {
    const fields = fieldsOf(sheet);
    const addsOthers = main.name !== chosen && !fields.some((field) => fieldsOf(main).includes(field));
    if (fields.some((field) => taken.includes(field)) || !(addsOthers || splits(sheet, main))) continue;
    sheet.uses = null;
    taken.push(...fields);
  }
  const left = main.found.filter(({ field }) => !taken.includes(field));
  if (left.length < main.found.length) main.uses = left;
  return main;
}

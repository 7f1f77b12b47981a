// Finds a proposal's terms among a workbook's labelled cells. They are offered with their cells, for the analyst to check.

import { amountOf, readNumber } from "../core/numbers.js";

// A whole label must match, once its spaces, numbering and units are gone. A bidder's discount rate is left out:
// its label does not say whether it is real or nominal, or whose it is.
const RATES = {
  "project.inflation": /^(소비자)?물가상승[률율]$|^(cpi)?inflation(rate)?$/,
  "project.subsidy_ratio": /^(건설보조금|재정지원)(비율|[률율])$|^subsidy(ratio|share)$/,
  "project.equity_ratio": /^자기자본(비율|비중)$|^equity(ratio|share)$/,
  "project.tax_rate": /^법인세[율률]$|^(corporate)?taxrate$/,
  "project.discount_rate": /^(출자자|자기자본)(요구|기대)수익률$|^자기자본비용$|^costofequity$/,
  agreed_return: /^(약정|협약)(사업)?수익률(\((세전,?)?(실질|불변)\))?$|^agreedreturn$/,
};
const TARIFF = /^(기준|기본|최초)(통행료|사용료|운임|요금)$|^(base)?(toll|tariff)$/;
const NAME = /^사업명(칭)?$|^projectname$/;
const CONTRACT = /^(사업|추진|사업추진|위험분담)방식$|^(scheme|contract)(type)?$/;
const SCHEMES = {
  bto_a: /bto-?a\b|손익공유형/,
  bto_rs: /bto-?rs\b|위험분담형/,
  mrg: /^(mrg|최소운영수입보장)(\(.*\))?$/,
};
const LEASE = /^(btl|임대형)(?!.*(bto|수익형|혼합))/;
const LEASE_RATE = /^(약정|협약)?(사업|임대)수익률$|^(약정|협약)수익률$|^leaserate$/;
const SCHEME_RATES = {
  treasury_yield: /^국고?채(금리|수익률|이자율)?$|^treasuryyield$/,
  spread: /^가산(금리|[율률])$|^spread$/,
  covered_share: /^(정부|투자비)?보전비율$|^coveredshare$/,
  clawback_ratio: /^(초과이익)?환수비율$|^clawback(ratio)?$/,
  government_share: /^(정부|위험|투자위험)분담비율$|^governmentshare$/,
  floor: /^(최소운영수입|수입)?보장(비율|[률율])$|^(guarantee)?floor$/,
};
const LOAN_COLUMNS = {
  share: /^(차입)?(비중|비율|구성비)$|^share$/,
  rate: /^(차입|대출|적용)?(금리|이자율)$|^(interest)?rate$/,
  fee: /^(금융|취급)?수수료[율률]$/,
  tenor: /^(대출|차입)기간$|^만기$|^tenor$/,
  repaying_years: /^(분할|원금)?상환기간$/,
  grace_years: /^거치(기간)?$|^grace(years|period)?$/,
  repayment: /^상환(방법|방식|조건)$|^repayment$/,
};
const REPAYMENTS = {
  annuity: /^(원리금균등(분할)?(상환)?|annuity)$/,
  equal_principal: /^(원금균등(분할)?(상환)?|equalprincipal)$/,
};
const UNIT = /\((%|원|년|\d+년물?|years?|연|연간|승용차|소형|지방소득세포함|주민세포함)\)/g;
const UNIT_CELL = /^(%|원|원\/[대인]|년)$/;

const plain = (cell) =>
  typeof cell === "string"
    ? cell
        .normalize("NFKC")
        .toLowerCase()
        .replace(/\s/g, "")
        .replace(/^(\d+[.)]|[-·○•])/, "")
        .replace(UNIT, "")
    : "";

const addressOf = (sheet, row, column) =>
  `${sheet.name ? `${sheet.name}!` : ""}${String.fromCharCode(65 + column)}${row + 1}`;

const isFilled = (cell) => cell != null && cell !== "";

const numberIn = (cell) => (typeof cell === "string" ? readNumber(cell.replace(/\s*(원|년)$/, ""), true) : cell);

// Gives a reader of rates. Where some are written as 4.5, a bare 0.5 could be either, and is not read.
function rateReader(cells) {
  const inPoints = cells.map(numberIn).some((value) => typeof value === "number" && value > 1);
  return (cell) => {
    const value = numberIn(cell);
    if (typeof value !== "number")
      return Number.isNaN(amountOf(value)) ? undefined : Number(amountOf(value).toPrecision(12));
    if (!inPoints || value === 0) return value;
    return value >= 1 ? Number((value / 100).toPrecision(12)) : undefined;
  };
}

// Each label with the one value to its right. Several numbers would be years, or scenarios.
function pairsIn(sheet) {
  return (sheet.corner ?? []).flatMap((cells, row) =>
    cells.flatMap((cell, column) => {
      const at = cells.findIndex((other, place) => place > column && isFilled(other) && !UNIT_CELL.test(other));
      const isAlone = Number.isNaN(amountOf(numberIn(cells.slice(at + 1).find(isFilled))));
      const isLast = at === cells.findLastIndex(isFilled);
      return plain(cell) && at > 0 && isAlone
        ? [{ label: plain(cell), title: cell, cell: cells[at], where: addressOf(sheet, row, at), isLast }]
        : [];
    }),
  );
}

// "5년 거치 15년 상환" is a loan of twenty years.
function withTenor({ repaying_years: repaying, ...loan }) {
  if (repaying == null || loan.tenor != null) return loan;
  const grace = loan.grace_years ?? 0;
  return {
    ...loan,
    tenor: typeof repaying === "number" && typeof grace === "number" ? grace + repaying : `${repaying}?`,
  };
}

function loansIn(sheet) {
  const rows = sheet.corner ?? [];
  const columnsIn = (cells) =>
    Object.entries(LOAN_COLUMNS)
      .map(([name, label]) => [name, cells.findIndex((cell) => label.test(plain(cell)))])
      .filter(([, at]) => at >= 0);
  const top = rows.findIndex(
    (cells) => columnsIn(cells).length >= 3 && columnsIn(cells).some(([name]) => name === "rate"),
  );
  if (top < 0) return [];
  const columns = Object.fromEntries(columnsIn(rows[top]));
  const nameOf = (cells) =>
    cells.slice(0, Math.min(...Object.values(columns))).findLast((cell) => typeof numberIn(cell) === "string");
  const end = rows.findIndex(
    (cells, row) => row > top && (!isFilled(nameOf(cells)) || /^(합계|소계|계|total)$/.test(plain(nameOf(cells)))),
  );
  const body = rows.slice(top + 1, end < 0 ? undefined : end);
  // What is not understood goes in as it is written, to be refused at its field and not replaced by a default.
  const termOf = (name, cell) => {
    if (name === "repayment") return Object.keys(REPAYMENTS).find((code) => REPAYMENTS[code].test(plain(cell))) ?? cell;
    if (["tenor", "repaying_years", "grace_years"].includes(name)) return numberIn(cell);
    return rateReader(body.map((cells) => cells[columns[name]]))(cell) ?? `${cell}?`;
  };
  const written = body.map((cells) => ({
    name: String(nameOf(cells)),
    ...Object.fromEntries(
      Object.entries(columns)
        .filter(([, at]) => isFilled(cells[at]) && cells[at] !== "-")
        .map(([name, at]) => [name, termOf(name, cells[at])]),
    ),
    ...(/후순위|subordinated|junior/.test(plain(nameOf(cells))) && { subordinated: true }),
  }));
  const loans = written.map(withTenor);
  const left = body[0]?.indexOf(nameOf(body[0]));
  const where = `${addressOf(sheet, top + 1, left)}:${addressOf({}, top + body.length, Math.max(...Object.values(columns)))}`;
  return loans.length && loans.every((loan) => typeof loan.rate === "number")
    ? [{ path: "project.debt", value: loans, where }]
    : [];
}

function schemeOf(contract, rateAt) {
  const types = Object.keys(SCHEMES).filter((type) => SCHEMES[type].test(plain(contract?.cell)));
  if (types.length !== 1) return [];
  const given = (...names) =>
    Object.fromEntries(
      names.map((name) => [name, rateAt(SCHEME_RATES[name])?.value]).filter(([, value]) => value != null),
    );
  const value = {
    bto_a: { type: "bto_a", ...given("clawback_ratio"), terms: given("covered_share", "treasury_yield", "spread") },
    bto_rs: { type: "bto_rs", ...given("government_share"), terms: given("treasury_yield", "spread") },
    mrg: { type: "mrg", ...given("floor") },
  }[types[0]];
  return [{ path: "project.scheme", value, where: contract.where }];
}

function leaseOf(contract, rate) {
  const value = { share: 1, ...(rate && { rate: rate.value }) };
  return { path: "project.lease", value, where: [contract.where, rate?.where].filter(Boolean).join(", ") };
}

function nameIn([cover], pairs, fileName) {
  const named = pairs.filter(({ label }) => NAME.test(label));
  // In a row of headers, the cell to the right is the next header and no name.
  const stated = named.find(({ cell, isLast }) => isLast && typeof cell === "string" && cell.trim());
  if (stated) return { path: "name", value: stated.cell.trim().slice(0, 200), where: stated.where };
  const isTitle = (cell) => typeof cell === "string" && cell.length <= 100 && /\S.*민간투자(시설)?사업/.test(cell);
  const row = (cover.corner ?? []).findIndex((cells) => cells.some(isTitle));
  if (row < 0) return { path: "name", value: fileName.replace(/\.\w+$/, "").slice(0, 200), where: fileName };
  const column = cover.corner[row].findIndex(isTitle);
  return { path: "name", value: cover.corner[row][column].trim(), where: addressOf(cover, row, column) };
}

const RATE_LABELS = [...Object.values(RATES), ...Object.values(SCHEME_RATES), LEASE_RATE];

function valuesIn(sheets) {
  const isRate = ({ label }) => RATE_LABELS.some((pattern) => pattern.test(label));
  return sheets
    .filter((sheet) => !sheet.hidden)
    .map(pairsIn)
    .flatMap((own) => {
      const rateOf = rateReader(own.filter(isRate).map(({ cell }) => cell));
      return own.map((pair) => ({ ...pair, value: isRate(pair) ? rateOf(pair.cell) : numberIn(pair.cell) }));
    });
}

// None for a label that stands twice with different values.
function numberAmong(pairs, pattern) {
  const found = pairs.filter(({ label, value }) => pattern.test(label) && typeof value === "number");
  return new Set(found.map(({ value }) => value)).size === 1 ? found[0] : undefined;
}

// Terms that the file states and that are not taken, each {title, cell, where}. A default must not stand in unseen.
export function unclearIn(sheets) {
  const pairs = valuesIn(sheets);
  const open = [...RATE_LABELS, TARIFF].filter((pattern) => !numberAmong(pairs, pattern));
  return pairs.filter(({ label, cell }) => /\d/.test(cell) && open.some((pattern) => pattern.test(label)));
}

// Each is {path, value, where}.
export function termsIn(sheets, fileName) {
  const [shown, pairs] = [sheets.filter((sheet) => !sheet.hidden), valuesIn(sheets)];
  const numberAt = (pattern) => numberAmong(pairs, pattern);
  const single = ([path, pattern]) =>
    numberAt(pattern) ? [{ path, value: numberAt(pattern).value, where: numberAt(pattern).where }] : [];
  const loans = shown.flatMap(loansIn);
  const contract = pairs.find(({ label }) => CONTRACT.test(label));
  const isLease = LEASE.test(plain(contract?.cell));
  // A lease's agreed return sets its rent. It is not the real return that a toll is solved for.
  const singles = Object.entries({ ...RATES, tariff: TARIFF }).filter(([path]) => !isLease || path !== "agreed_return");
  return [
    nameIn(shown.length ? shown : sheets, pairs, fileName),
    ...singles.flatMap(single),
    ...(isLease ? [leaseOf(contract, numberAt(LEASE_RATE))] : schemeOf(contract, numberAt)),
    ...(loans.length === 1 ? loans : []),
  ];
}

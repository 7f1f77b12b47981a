// Which fields stand open, by schema name. The others are folded away, so a new field is never left out.

import { say } from "../core/words.js";

const OPEN = {
  ProjectLoan: ["share", "rate", "subordinated", "repayment", "tenor", "grace_years"],
  BtoA: ["clawback_ratio", "terms"],
  BtoRs: ["government_share", "terms"],
  Terms: ["covered_share", "treasury_yield", "spread"],
  SharingTerms: ["treasury_yield", "spread"],
  DemandLaw: ["bias", "forecast_error", "annual_volatility"],
  PaymentRule: ["senior_debt_share", "subordinated_debt_share", "book_value_share", "equity_share"],
  Cause: ["name", "senior_debt_share", "subordinated_debt_share", "book_value_share", "equity_share", "equity_return"],
};
const ALWAYS_FOLDED = [
  "projection_years",
  "ceiling_share",
  "ceiling_base",
  "ceiling_base_growth",
  "seed",
  "sampler",
  "source_case",
];

export function isOpen(form, name) {
  const open = OPEN[form.name];
  return Boolean(form.required?.includes(name)) || (open ? open.includes(name) : !ALWAYS_FOLDED.includes(name));
}

export function orderOf(form) {
  const first = (OPEN[form.name] ?? []).filter((name) => name in form.properties);
  return [...new Set([...first, ...Object.keys(form.properties)])];
}

// A project in the order of a term sheet. Its fields that are named nowhere here join the last folded part.
export const TERM_SHEET = {
  period: {
    title: say("Period and figures", "사업기간과 금액"),
    open: ["first_year", "prices", "inflation", "construction_cost", "revenue", "operating_cost"],
    folded: [
      "variable_cost",
      "lifecycle_cost",
      "ancillary_income",
      "construction_timing",
      "tariff_inflation",
      "tariff_scale",
      "demand_ratio",
    ],
  },
  financing: {
    title: say("Financing", "재원조달"),
    open: ["equity_ratio", "subsidy_ratio", "discount_rate", "tax_rate", "debt"],
    folded: [
      "reserve_months",
      "deposit_rate",
      "equity_first",
      "sculpt_to",
      "defer_subordinated",
      "tax_in_arrears",
      "dividends",
      "loss_carry_forward",
      "tax_brackets",
    ],
  },
  contract: {
    title: say("Contract", "협약 조건"),
    open: ["scheme", "lease"],
    folded: ["deduction_ratio", "guaranteed_dscr", "availability_payment"],
  },
};

const YEARS = say("years", "년");

// By field name: what stands after a number that is neither money nor a percentage.
export const UNITS = { tenor: YEARS, grace_years: YEARS, shareholder_support: say("×", "배") };

export const LABELS = ["name", "reference", "unit"];

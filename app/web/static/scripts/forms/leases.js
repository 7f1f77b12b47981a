// What follows from a project being a lease: it has no tolls to type, and the official discount rate is another.

import { officialRates } from "../core/catalog.js";
import { amountOf } from "../core/numbers.js";
import { valueAt } from "../core/paths.js";
import { prefixOf, readAs } from "../workbook/subject.js";

export const PLAN_RATES = { bto: "kr-basic-plan-2026-bto", btl: "kr-basic-plan-2026-btl" };

export const projectIn = (draft) =>
  (readAs(draft) === "project" && valueAt(draft.request, prefixOf(draft).slice(0, -1))) || {};

export const isWholeLease = ({ lease }) => lease != null && amountOf(lease.share ?? 1) === 1;

// The service needs no revenue where the government pays for all of it.
const isPaidFor = (project) => (project.lease ? isWholeLease(project) : project.availability_payment != null);

export const hasNoTolls = (project) =>
  Array.isArray(project.revenue) ? project.revenue.every((amount) => amount === 0) : isPaidFor(project);

// As the service's checks have it, a project that no user pays for is BTL too.
const typeOf = (project) => (isWholeLease(project) || hasNoTolls(project) ? "btl" : "bto");

// A copy of a stored case holds the official rate as a number, and no longer by its name.
function isPlanRate({ request: { discount_rate: given } }, type) {
  const rate = given?.real_rate ?? given;
  if (rate === PLAN_RATES[type]) return true;
  return (
    given?.real_rate != null && amountOf(rate) === officialRates().find(({ name }) => name === PLAN_RATES[type])?.rate
  );
}

// Whether the rate is the Basic Plan's for the other type of project. A hybrid may take either.
export function hasOtherRate(draft) {
  const project = projectIn(draft);
  if (typeOf(project) === "btl") return isPlanRate(draft, "bto");
  return isPlanRate(draft, "btl") && !project.lease;
}

// Makes a change to a draft, and the official rate follows it. A rate that is picked afterwards stays.
export function followingLease(draft, change) {
  const before = projectIn(draft);
  change();
  const [was, now] = [before, projectIn(draft)].map(typeOf);
  if (was !== now && isPlanRate(draft, was)) draft.request = { ...draft.request, discount_rate: PLAN_RATES[now] };
}

"""The whole budget in a few sentences and figures."""

from collections.abc import Iterator
from dataclasses import dataclass

from app.kinds.demand.report import is_adjusted
from app.kinds.portfolio.request import ROUNDING, projected_years
from app.kinds.portfolio.result import PortfolioResult
from app.schema.declaring.report import Figure
from app.schema.declaring.results import Json, column, unit_of
from app.schema.fields.shapes import title_at
from app.schema.simulation.sentences import chance, is_fixed
from app.schema.words import glossary
from app.schema.words.text import Text, money

_COMMITTED = Text(
    "For {period} the government is committed to {committed}.",
    "{period}의 확정 지급액은 모두 {committed}입니다.",
)
_WITH_RISKS = Text(
    "With guarantees and terminations, it pays a mean of {paid} in that time.",
    "위험분담금과 해지시지급금까지 반영하면 같은 기간에 평균 {paid}을(를) 지급합니다.",
)
_ONLY_RISKS = Text(
    "For {period} nothing is committed, and the government pays a mean of {paid} in guarantees and terminations.",
    "{period}에 확정 지급액은 없으며, 위험분담금과 해지시지급금으로 평균 {paid}을(를) 지급합니다.",
)
_WITH_SUBSIDY = Text(
    "Of what is committed for {period}, {payments} is lease and availability payments, and {subsidy} is "
    "construction subsidy.",
    "{period}의 확정 지급액 가운데 정부지급금은 {payments}이고, 건설보조금은 {subsidy}입니다.",
)
_RUNNING_LOSSES = Text(
    "A default ends the contracted payments, and the government then runs the facility. For {period} that costs it "
    "a mean of {amount} net, which is in the whole cost and not in the yearly payments.",
    "부도가 나면 협약상 지급은 끝나고 정부가 시설을 직접 운영합니다. {period}의 그 운영적자는 평균 {amount}이며, "
    "총부담에는 들어 있으나 연도별 지급 총액에는 들어 있지 않습니다.",
)
_VALUE = Text(
    "Through {last}, its cost is {mean} at present value, as of the end of {base}.",
    "{last}년까지의 총부담은 {base}년 말 현재가치로 {mean}입니다.",
)
_MEAN_VALUE = Text(
    "Through {last}, its mean cost after clawback and takeover income is {mean} at present value, as of the end "
    "of {base}, and the 95th percentile is {p95}.",
    "{last}년까지의 총부담(환수금과 인수 후 순수입 차감)은 {base}년 말 현재가치로 평균 {mean}이고, 95백분위수는 "
    "{p95}입니다.",
)
_ADJUSTED = Text(
    "The draws are risk-adjusted, so chances and percentiles are no real ones.",
    "위험조정된 시행이므로 확률과 백분위수는 실제 값이 아닙니다.",
)
_PEAK = Text(
    "Commitments peak in {year}, at {amount}.", "확정 지급액은 {year}년에 {amount}(으)로 가장 큽니다."
)
_BAD_YEAR = Text(
    "A year's payments can run furthest above them in {year}: the 99th percentile is {p99}, against {committed} "
    "committed.",
    "지급 총액이 확정 지급액을 가장 크게 웃돌 수 있는 해는 {year}년으로, 확정 지급액 {committed}에 대해 99백분위수는 "
    "{p99}입니다.",
)
_ANY_DEFAULT = Text(
    "The chance that at least one concession fails is {any}.", "한 건 이상 부도가 날 확률은 {any}입니다."
)
_SEVERAL = Text(
    "That two or more fail in the same year is {several}.",
    "같은 해에 두 건 이상 부도가 날 확률은 {several}입니다.",
)
_NO_DEFAULT = Text("No concession fails in any draw.", "부도가 난 시행은 없습니다.")
_NEVER_OVER = Text("In no draw do payments pass the ceiling.", "지급 총액이 한도를 넘은 시행은 없습니다.")
_WITHIN = Text("Payments stay within the ceiling in every year.", "지급 총액은 모든 해에 한도 이내입니다.")
_OVER = Text(
    "Payments pass the ceiling in {count} of the years, first in {year}.",
    "지급 총액이 한도를 넘는 해는 {count}개이며, 첫해는 {year}년입니다.",
)
_MAY_PASS = Text(
    "The chance that payments pass the ceiling in some year is {ever}. It is highest in {year}, at {chance}.",
    "지급 총액이 한 해라도 한도를 넘을 확률은 {ever}이며, 연도별로는 {year}년이 {chance}(으)로 가장 높습니다.",
)


@dataclass(frozen=True)
class StoredBudget:
    given: Json
    result: Json

    def money(self, amount: float | None) -> Text:
        return money(amount, unit_of(self.given))

    @property
    def span(self) -> range:
        """The years of the projection."""
        first, given = self.result["years"][0]["year"], self.given
        return projected_years(first, self.result["base_year"], given["from_year"], given["projection_years"])

    @property
    def period(self) -> Text:
        words = (
            Text("{first} to {last}", "{first}~{last}년")
            if len(self.span) > 1
            else Text("{first}", "{first}년")
        )
        return words.fill(first=self.span[0], last=self.span[-1])

    @property
    def projected(self) -> list[Json]:
        span = self.span
        return [row for row in self.result["years"] if row["year"] in span]

    @property
    def cost(self) -> Json:
        return dict(self.result["outputs"]["government_cost"])

    @property
    def demands(self) -> list[Json]:
        return [own["demand"] for own in self.given["contracts"] + self.given["concessions"] if own["demand"]]

    @property
    def departs(self) -> bool:
        """Whether anything but what is committed is ever paid."""
        return any(row["payment_mean"] != row["committed"] for row in self.result["years"])

    @property
    def may_fail(self) -> int:
        return sum(bool(own["insolvency"]) for own in self.given["concessions"])


def headline(budget: StoredBudget) -> Text:
    committed, paid = (sum(column(budget.projected, name)) for name in ("committed", "payment_mean"))
    words = _COMMITTED if paid == committed else _COMMITTED + _WITH_RISKS if committed else _ONLY_RISKS
    words += _VALUE if is_fixed(budget.cost) else _MEAN_VALUE
    return (words + _ADJUSTED if is_adjusted(*budget.demands) else words).fill(
        period=budget.period,
        committed=budget.money(committed),
        paid=budget.money(paid),
        last=budget.result["years"][-1]["year"],
        base=budget.result["base_year"],
        mean=budget.money(budget.cost["mean"]),
        p95=budget.money(budget.cost["p95"]),
    )


def _ceiling(budget: StoredBudget) -> Text:
    over = [row for row in budget.result["years"] if row["probability_over_ceiling"]]
    if is_fixed(budget.cost):
        return _OVER.fill(count=len(over), year=over[0]["year"]) if over else _WITHIN
    if not over:
        return _NEVER_OVER
    worst = max(over, key=lambda row: row["probability_over_ceiling"])
    ever = chance(budget.result["probability_over_ceiling"])
    return _MAY_PASS.fill(ever=ever, year=worst["year"], chance=chance(worst["probability_over_ceiling"]))


def findings(budget: StoredBudget) -> Iterator[Text]:
    result, years = budget.result, budget.result["years"]
    peak = max(years, key=lambda row: row["committed"])
    worst = max(years, key=lambda row: row["payment_p99"] - row["committed"])
    committed, leased = (
        sum(column(budget.projected, "committed")),
        sum(column(result["projection"], "payments")),
    )
    if leased and committed - leased > ROUNDING * committed:
        subsidy = budget.money(committed - leased)
        yield _WITH_SUBSIDY.fill(period=budget.period, payments=budget.money(leased), subsidy=subsidy)
    if peak["committed"]:
        yield _PEAK.fill(year=peak["year"], amount=budget.money(peak["committed"]))
    if worst["payment_p99"] > worst["committed"] and not is_fixed(budget.cost):
        p99, owed = budget.money(worst["payment_p99"]), budget.money(worst["committed"])
        yield _BAD_YEAR.fill(year=worst["year"], p99=p99, committed=owed)
    if budget.may_fail:
        words = _ANY_DEFAULT + _SEVERAL if budget.may_fail > 1 else _ANY_DEFAULT
        any_default, several = result["probability_of_any_default"], result["probability_of_several_defaults"]
        yield words.fill(any=chance(any_default), several=chance(several)) if any_default else _NO_DEFAULT
    if (takeover := sum(column(budget.projected, "takeover_mean"))) < 0:
        yield _RUNNING_LOSSES.fill(period=budget.period, amount=budget.money(-takeover))
    if result["probability_over_ceiling"] is not None:
        yield _ceiling(budget)


def figures(budget: StoredBudget) -> Iterator[Figure]:
    result, cost = budget.result, budget.cost
    committed = sum(column(budget.projected, "committed"))
    yield Figure(
        Text("Committed, {period}", "확정 지급액({period})").fill(period=budget.period),
        budget.money(committed),
    )
    if is_fixed(cost):
        yield Figure(Text("Whole cost, present value", "총부담 현재가치"), budget.money(cost["mean"]))
    else:
        yield Figure(
            Text("Whole cost, mean present value", "총부담 현재가치 평균"), budget.money(cost["mean"])
        )
        yield Figure(glossary.PERCENTILE_95, budget.money(cost["p95"]))
        yield Figure(glossary.STANDARD_ERROR, budget.money(cost["standard_error"]))
    paid = sum(bool(own["total"]) for own in result["commitments"])
    count = paid + len(result["contracts"]) + len(result["concessions"])
    yield Figure(Text("Projects", "사업 수"), Text("{count:,}", "{count:,}건").fill(count=count))
    chances = ["probability_of_any_default", "probability_of_several_defaults"][: budget.may_fail]
    for name in [] if is_fixed(cost) else [*chances, "probability_over_ceiling"]:
        if result[name] is not None:
            yield Figure(title_at(PortfolioResult, (name,)), chance(result[name]))

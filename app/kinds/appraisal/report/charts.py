"""An appraisal's charts."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from app.kinds.appraisal.report.answer import PAID, TAKEOVER_LOSSES
from app.kinds.appraisal.report.candidates import Candidate
from app.kinds.appraisal.result import GOVERNMENT_COST, Appraised
from app.schema.declaring.report import (
    AMOUNT_AXIS,
    YEAR_AXIS,
    Axis,
    Bars,
    Chart,
    Layer,
    Line,
    Marker,
    Points,
    Spans,
)
from app.schema.declaring.results import column
from app.schema.fields.shapes import title_at
from app.schema.simulation.outputs import histogram_chart
from app.schema.words.codes import CODES
from app.schema.words.text import Text, same

_MOST_LINES = 6
_YEARLY = dict(
    zip(("subsidy", "contracted_mean", "guarantee_mean", "termination_mean"), PAID.values(), strict=True)
)
_COST_AXIS = Axis(GOVERNMENT_COST, "money")


def yearly_payments(candidate: Candidate) -> Iterator[Chart]:
    """None where the government never pays."""
    years = candidate.result["years"]
    x, means, bad = (column(years, name) for name in ("year", "payment_mean", "payment_p95"))
    layers: list[Layer] = [
        Bars(title, x, column(years, name), stacked=True)
        for name, title in _YEARLY.items()
        if any(column(years, name))
    ]
    if not layers:
        return
    losses = [max(0.0, -income) for income in column(years, "takeover_mean")]
    if any(loss > candidate.dust for loss in losses):
        layers.append(Bars(TAKEOVER_LOSSES, x, losses, stacked=True))
    title = Text("The proposal: the government's yearly payments", "제안의 연도별 정부 지급액")
    above = [high if high > mean + candidate.dust else None for high, mean in zip(bad, means, strict=True)]
    if any(above):
        layers.append(
            Points(Text("The year's bad case (95th percentile)", "그해의 나쁜 경우(95백분위수)"), x, above)
        )
    if candidate.is_uncertain:
        title += Text("(bars are means; undiscounted)", "(막대는 평균, 할인 전)")
    else:
        title += Text("(undiscounted)", "(할인 전)")
    yield Chart(title, YEAR_AXIS, AMOUNT_AXIS, layers)


def cost_ranges(candidates: Sequence[Candidate]) -> Iterator[Chart]:
    low, mean, high = (
        [one.statistic("government_cost", name) for one in candidates] for name in ("p5", "mean", "p95")
    )
    if len(candidates) > 1 and low != high:
        names = [one.label for one in candidates]
        layers: list[Layer] = [
            Spans(Text("5th percentile to the mean", "5백분위수~평균"), names, low, mean),
            Spans(Text("Mean to the bad case", "평균~나쁜 경우(95백분위수)"), names, mean, high),
        ]
        title = Text("The range of the government's cost", "대안별 정부 부담의 범위(현재가치)")
        yield Chart(title, _COST_AXIS, Axis(""), layers)


def defaults(candidates: Sequence[Candidate]) -> Iterator[Chart]:
    failing = [one for one in candidates if one.default and one.is_uncertain]
    if 0 < len(failing) <= _MOST_LINES:
        lines = [
            Line(one.label, column(years, "year"), list(accumulate(column(years, "probability_of_default"))))
            for one in failing
            for years in [one.result["years"]]
        ]
        title = Text("The chance of a default by each year", "연도별 누적 부도 확률")
        yield Chart(title, YEAR_AXIS, Axis(Text("Chance so far", "누적 확률"), "percent"), lines)


def cost_distribution(proposal: Candidate) -> Iterator[Chart]:
    cost = proposal.result["outputs"]["government_cost"]
    if cost["max"] - cost["min"] > proposal.dust:
        yield histogram_chart(Text("The proposal's cost to the government", "제안의 정부 부담"), cost)


def tornado(proposal: Candidate) -> Iterator[Chart]:
    """Of value for money, or with no public project of the government's cost."""
    forecast = proposal.result["forecast"]
    name = "government_cost" if forecast["value_for_money"] is None else "value_for_money"
    base, ends = forecast[name], (f"{name}_low", f"{name}_high")
    swings = [swing for swing in proposal.result["tornado"] if all(swing[end] is not None for end in ends)]
    swings = [swing for swing in swings if any(abs(swing[end] - base) > proposal.dust for end in ends)]
    swings.sort(key=lambda swing: -abs(swing[ends[0]] - swing[ends[1]]))
    if not swings:
        return
    labels = [
        CODES[swing["input"]]
        + same(f"±{100 * swing['change']:g}%{'p' * (swing['input'] == 'discount_rate')}")
        for swing in swings
    ]
    layers: list[Layer] = [
        Spans(title, labels, [base] * len(swings), column(swings, end))
        for title, end in zip(
            (Text("Input lowered", "낮출 때"), Text("Input raised", "높일 때")), ends, strict=True
        )
    ]
    label = title_at(Appraised, ("forecast", name))
    title = Text("The proposal: what moves its figure on the forecast", "제안의 민감도(추정 수요 기준)")
    yield Chart(title, Axis(label, "money"), Axis(""), [*layers, Marker(None, x=base)])

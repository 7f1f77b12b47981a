"""Net present value, every IRR, and the other measures of one cash flow."""

from functools import cached_property
from itertools import accumulate, groupby
from operator import sub
from typing import Annotated

import numpy as np

from app.kinds.cashflow.request import Cashflow
from app.schema.declaring.kind import STATED, Kind, Measures, Work
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Line, Report
from app.schema.declaring.results import Json, Money, Outcome, Percent, Ratio, Result, column, defined, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import series
from app.schema.fields.types import about, about_term
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, money, percent
from engine.arrays import Floats, ratio
from engine.cashflow.irr import irr, irrs, preferred
from engine.cashflow.measures import by_time, modified_irr, net_flows, payback


class CashflowPeriod(Result):
    time: Annotated[
        Ratio,
        about("Time", "시점(년)", Text("In years from the valuation date.", "평가 기준일부터의 연수입니다.")),
    ]
    inflow: Annotated[Money, about("Inflow", "현금유입")]
    outflow: Annotated[Money, about("Outflow", "현금유출")]
    flow: Annotated[Money, about_term(glossary.NET_FLOW)]
    discount_factor: Annotated[Ratio, about("Discount factor", "할인계수")]
    present_value: Annotated[Money, about_term(glossary.PRESENT_VALUE)]


class CashflowResult(Result):
    npv: Annotated[Money, about_term(glossary.NET_PRESENT_VALUE)]
    irr: Annotated[
        Percent,
        about_term(
            glossary.IRR,
            Text(
                "The smallest root that is not negative, else the largest.",
                "음수가 아닌 해 중 가장 작은 값이며, 그런 해가 없으면 가장 큰 해입니다.",
            ),
        ),
    ]
    irrs: Annotated[
        list[Percent],
        about(
            "Every IRR",
            "모든 내부수익률",
            Text("Every real root above −1, ascending.", "−100%보다 큰 모든 실근을 작은 것부터 나열합니다."),
        ),
    ]
    mirr: Annotated[Percent, about("Modified IRR", "수정내부수익률")]
    benefit_cost_ratio: Annotated[Ratio, about("Benefit-cost ratio", "편익/비용 비율")]
    payback_years: Annotated[
        Ratio,
        about(
            "Payback, years",
            "회수기간(년)",
            Text(
                "When the running total stops being negative for good.",
                "누적 현금흐름이 다시는 음수가 되지 않는 시점입니다.",
            ),
        ),
    ]
    discounted_payback_years: Annotated[Ratio, about("Discounted payback, years", "할인 회수기간(년)")]
    present_inflows: Annotated[Money, about("Present inflows", "유입의 현재가치")]
    present_outflows: Annotated[Money, about("Present outflows", "유출의 현재가치")]
    finance_rate: Annotated[Percent, about("Finance rate used", "적용 조달금리")]
    reinvest_rate: Annotated[Percent, about("Reinvestment rate used", "적용 재투자수익률")]
    periods: Annotated[list[CashflowPeriod], about("By period", "기간별 현금흐름")]


class _Timeline:
    """The flows in order of time, those that fall together added up."""

    def __init__(self, request: Cashflow) -> None:
        self.request, self.offsets = request, request.offsets()
        if request.flows and not request.dates:
            self.flows = series(request.flows)
        else:
            self.flows, self.offsets = net_flows(*self.amounts()), np.unique(self.offsets)
        self.start = request.first_period / request.periods_per_year
        self.factors = request.factors(self.offsets + self.start)
        self.present = self.flows * self.factors

    def amounts(self) -> list[Floats]:
        """Inflows and outflows."""
        amounts, request = self.request.amounts(), self.request
        return [by_time(part, request.offsets()) if request.dates else part for part in amounts]

    @cached_property
    def present_amounts(self) -> list[Floats]:
        return [(part * self.factors).sum(axis=-1) for part in self.amounts()]

    def mirr(self) -> Floats:
        finance_rate, reinvest_rate = self.request.mirr_rates()
        return modified_irr(self.flows, self.offsets, finance_rate=finance_rate, reinvest_rate=reinvest_rate)

    def payback(self, flows: Floats) -> Floats:
        years = payback(flows, self.offsets)
        start = self.start[..., 0] if isinstance(self.start, np.ndarray) else self.start
        return np.asarray(years + np.where(years > 0, start, 0))

    def measures(self) -> Measures:
        return {
            "npv": lambda: self.present.sum(axis=-1),
            "irr": lambda: irr(self.flows, self.offsets),
            "mirr": self.mirr,
            "benefit_cost_ratio": lambda: ratio(*self.present_amounts),
            "payback_years": lambda: self.payback(self.flows),
            "discounted_payback_years": lambda: self.payback(self.present),
            "present_inflows": lambda: self.present_amounts[0],
            "present_outflows": lambda: self.present_amounts[1],
        }


_NULL_BECAUSE = {
    "irr": CaseWarning(
        "no_irr",
        Text(
            "No single rate makes the NPV zero, so there is no IRR. Judge by the NPV.",
            "순현재가치를 0으로 만드는 할인율을 정할 수 없어 내부수익률이 없습니다. 순현재가치로 판단하십시오.",
        ),
    ),
    "mirr": CaseWarning(
        "no_mirr",
        Text(
            "MIRR needs an inflow and an outflow, and with a stepped rate also finance_rate and reinvest_rate.",
            "수정내부수익률에는 유입과 유출이 모두 필요하며, 단계별 할인율을 쓸 때는 조달금리와 재투자수익률도 "
            "입력해야 합니다.",
        ),
    ),
    "benefit_cost_ratio": CaseWarning(
        "no_outflows",
        Text("With no outflows there is no benefit-cost ratio.", "유출이 없어 편익/비용 비율이 없습니다."),
    ),
    "payback_years": CaseWarning(
        "no_payback", Text("The flows never pay back.", "기간 안에 투자비를 회수하지 못합니다.")
    ),
    "discounted_payback_years": CaseWarning(
        "no_discounted_payback",
        Text(
            "The discounted flows never pay back.",
            "현재가치 기준으로는 기간 안에 투자비를 회수하지 못합니다.",
        ),
    ),
}
_BORROWING = CaseWarning(
    "irr_is_a_cost",
    Text(
        "Money comes in first and goes out later, so the IRR is a cost, as a loan's rate is: lower is better. Judge by the NPV.",
        "유입이 먼저이고 유출이 나중이므로 내부수익률은 차입금리처럼 비용을 뜻하며 낮을수록 유리합니다. "
        "순현재가치로 판단하십시오.",
    ),
)


def _is_borrowing(flows: Floats) -> bool:
    moving = flows[flows != 0]
    return bool(moving[0] > 0 > moving[-1])


def value(request: Cashflow) -> Outcome[CashflowResult]:
    line = _Timeline(request)
    roots = irrs(line.flows, line.offsets)
    measures = {**line.measures(), "irr": preferred(roots)}
    figures: Json = {name: float(found() if callable(found) else found) for name, found in measures.items()}
    missing = [name for name in _NULL_BECAUSE if np.isnan(figures[name])]
    warnings = [_NULL_BECAUSE[name] for name in missing]
    if len(roots) > 1:
        words = Text(
            "The NPV is zero at {count} rates, so no one IRR describes these flows. Judge by the NPV or MIRR.",
            "순현재가치가 0이 되는 할인율이 {count}개입니다. 순현재가치나 수정내부수익률로 판단하십시오.",
        )
        warnings.append(CaseWarning("multiple_irr", words.fill(count=len(roots))))
    elif len(roots) == 1 and _is_borrowing(line.flows):
        warnings.append(_BORROWING)
    (inflows, outflows), (finance_rate, reinvest_rate) = line.amounts(), request.mirr_rates()
    result = CashflowResult(
        **figures | dict.fromkeys(missing),
        irrs=roots.tolist(),
        finance_rate=defined(finance_rate),
        reinvest_rate=defined(reinvest_rate),
        periods=rows(
            time=line.offsets + line.start,
            inflow=inflows,
            outflow=outflows,
            flow=line.flows,
            discount_factor=line.factors,
            present_value=line.present,
        ),
    )
    return Outcome(result, warnings)


def work(request: Cashflow) -> Work:
    """Finding every root takes a pass over the flows for each root of each of their sign changes."""
    flows = request.flows or list(map(sub, request.inflows or [], request.outflows or []))
    changes = len(list(groupby(flow > 0 for flow in flows if flow))) - 1
    each = 3 if changes <= 1 and not request.dates else 25 * max(changes, 1)
    stored = bytes_of(CashflowResult, periods=len(flows))
    return Work(each * len(flows), "flows" if request.flows else "inflows", len(flows), stored)


def report(given: Json, result: Json) -> Report:
    periods = result["periods"]
    headline = Text("The net present value is {npv}.", "순현재가치는 {npv}입니다.")
    if len(result["irrs"]) == 1:
        headline += Text("The IRR is {irr}.", "내부수익률은 {irr}입니다.")
    times = column(periods, "time")
    running = list(accumulate(amount or 0.0 for amount in column(periods, "present_value")))
    chart = Chart(
        Text("Cash flow and its running present value", "현금흐름과 누적 현재가치"),
        Axis(glossary.YEARS_ELAPSED),
        AMOUNT_AXIS,
        [
            Bars(glossary.NET_FLOW, times, column(periods, "flow")),
            Line(Text("Running present value", "누적 현재가치"), times, running),
        ],
    )
    return Report(
        headline=headline.fill(npv=money(result["npv"], given["unit"]), irr=percent(result["irr"])),
        figures=["npv", "irr", "mirr", "benefit_cost_ratio", "payback_years", "discounted_payback_years"],
        charts=[chart],
    )


KIND = Kind(
    name="cashflow",
    title=Text("Cash flow", "현금흐름 분석"),
    question=Text(
        "What are a cash flow's NPV, IRR, benefit-cost ratio and payback?",
        "현금흐름의 순현재가치, 내부수익률, 편익/비용 비율, 회수기간은 얼마인가?",
    ),
    model=Text(
        "Discounted cash flow, compounded yearly, with every real root of the NPV.",
        "연복리 현금흐름할인법이며, 순현재가치의 모든 실근을 구합니다.",
    ),
    source="LIMAC (2017), on financial discount rates",
    prices=STATED,
    request=Cashflow,
    result=CashflowResult,
    value=value,
    measure=lambda request: _Timeline(request).measures(),
    work=work,
    report=report,
)

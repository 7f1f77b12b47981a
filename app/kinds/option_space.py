"""Where a project lies in Luehrman's option space, and the advice of that region."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from app.kinds.cashflow.request import OR_BOTH_SIDES
from app.kinds.shared.choices import OVERFLOWS, TOWARD_ZERO
from app.kinds.shared.fields import VolatilityField
from app.kinds.shared.unused import unused_input
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.report import Axis, Chart, Figure, Layer, Line, Note, Points, Report
from app.schema.declaring.results import Count, Json, Money, Outcome, Percent, Ratio, Result, defined_each
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Request, Rule, same_length, series
from app.schema.fields.types import (
    Amount,
    NonNegative,
    Rate,
    Series,
    Shown,
    Volatility,
    Years,
    about,
    about_term,
    within,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    ADD_IT,
    CANNOT_GO_WITH,
    MEANINGLESS_WITHOUT,
    REQUIRED,
    REQUIRED_WITH,
)
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text, number, percent
from engine.arrays import Floats
from engine.cashflow.discounting import present_value
from engine.options.option_space import Position

_NO_COST = Refusal(
    "no_present_cost",
    "have no present value to divide by. Give a cost.",
    "{field}의 현재가치가 0이어서 비용 대비 가치를 구할 수 없습니다. 비용을 입력하십시오.",
)
Advice = Literal["invest_now", "maybe_now", "probably_later", "maybe_later", "probably_never", "invest_never"]
_REGIONS: dict[Advice, Text] = {
    "invest_now": Text("invest now", "즉시 투자"),
    "maybe_now": Text("maybe now", "투자 가능"),
    "probably_later": Text("probably later", "보류 후 투자 유망"),
    "maybe_later": Text("maybe later", "보류 후 재검토"),
    "probably_never": Text("probably never", "포기 권장"),
    "invest_never": Text("invest never", "투자 포기"),
}
_SMALLEST, _LARGEST = 1e-18, 1e100
_HEURISTIC = Text(
    "The border between regions 4 and 5 is a heuristic: Luehrman gives none. It is drawn where NPV plus the "
    "value of a call on the project is zero.",
    "4구역과 5구역의 경계는 Luehrman이 정하지 않은 경험적 기준입니다. 순현재가치에 콜옵션 가치를 더한 값이 "
    "0이 되는 곳을 경계로 삼았습니다.",
)


class OptionSpace(Request):
    value: Annotated[
        NonNegative | None,
        about_term(
            glossary.UNDERLYING_VALUE, Text("Present value of the inflows.", "현금유입의 현재가치입니다.")
        ),
    ] = None
    cost_present_value: Annotated[
        Annotated[float, within(_SMALLEST), Shown("money")] | None,
        about_term(
            glossary.PRESENT_VALUE_OF_THE_COST,
            Text("At the risk-free rate.", "무위험이자율로 할인한 값입니다."),
        ),
    ] = None
    npv: Annotated[
        Amount | None, about_term(glossary.NPV, Text("Of investing today.", "지금 투자할 때의 값입니다."))
    ] = None
    inflows: Annotated[
        Series[NonNegative] | None,
        about_term(
            glossary.INFLOWS,
            Text(
                "Yearly. With `outflows` and the two rates, in place of the three present values.",
                "연도별 금액입니다. 세 현재가치 대신 유출, 두 이율과 함께 입력합니다.",
            ),
            aliases=("inflow", "benefit", "현금유입계", "유입", "수입", "편익"),
        ),
    ] = None
    outflows: Annotated[
        Series[NonNegative] | None,
        about_term(
            glossary.OUTFLOWS,
            Text("Yearly, as amounts above zero.", "연도별 금액을 양수로 입력합니다."),
            aliases=("outflow", "cost", "현금유출계", "유출", "지출", "비용"),
        ),
    ] = None
    first_period: Annotated[
        Years,
        about_term(
            glossary.FIRST_PERIOD,
            Text(
                "When the first flow falls. A spreadsheet's NPV uses 1.",
                "첫 현금흐름이 발생하는 시점입니다. 엑셀의 NPV 함수는 1을 씁니다.",
            ),
        ),
    ] = 0.0
    risk_free_rate: Annotated[
        Rate | None,
        about_term(
            glossary.RISK_FREE_RATE,
            Text(
                "Discounts the flows, yearly, to value and cost.",
                "현금흐름을 기초자산 가치와 비용으로 할인하는 연이율입니다.",
            ),
        ),
    ] = None
    discount_rate: Annotated[
        NominalDiscountRate | None,
        about_term(
            glossary.DISCOUNT_RATE,
            Text(
                "Discounts the flows to the NPV. By default, the risk-free rate.",
                "순현재가치를 구하는 할인율입니다. 비우면 무위험이자율을 씁니다.",
            ),
        ),
    ] = None
    volatility: VolatilityField
    maturity: Annotated[
        Years,
        about_term(
            glossary.MATURITY,
            Text("Years for which the decision can wait.", "결정을 미룰 수 있는 연수입니다."),
        ),
    ]
    low_volatility: Annotated[
        Volatility,
        about(
            "Low-volatility bound",
            "저변동성 기준",
            Text(
                "Cumulative volatility under which waiting gains nothing.",
                "누적 변동성이 이보다 낮으면 기다려도 얻을 것이 없다고 봅니다.",
            ),
        ),
    ] = 0.1

    def rules(self) -> Iterator[Rule]:
        amounts = ("value", "cost_present_value", "npv")
        if self.inflows is None and self.outflows is None:
            for name in amounts:
                yield Rule(getattr(self, name) is not None, name, lambda: REQUIRED(mend=OR_BOTH_SIDES))
            for name in ("risk_free_rate", "discount_rate"):
                yield Rule(getattr(self, name) is None, name, lambda: MEANINGLESS_WITHOUT(other="inflows"))
            return
        flows = "inflows" if self.inflows else "outflows"
        for name in amounts:
            yield Rule(getattr(self, name) is None, name, lambda: CANNOT_GO_WITH(other=flows))
        for name in ("inflows", "outflows", "risk_free_rate"):
            yield Rule(getattr(self, name) is not None, name, lambda: REQUIRED_WITH(other=flows, mend=ADD_IT))
        yield same_length("outflows", self.outflows, "inflows", len(self.inflows or []))
        position = self.position()
        for name, size in (
            ("risk_free_rate", position.value + position.cost_present_value),
            ("discount_rate", position.npv),
        ):
            yield Rule(np.abs(size) < _LARGEST, name, lambda: OVERFLOWS(mend=TOWARD_ZERO))
        yield Rule(position.cost_present_value >= _SMALLEST, "outflows", _NO_COST)

    def position(self) -> Position:
        amounts = [self.value, self.cost_present_value, self.npv]
        if self.inflows and self.outflows and self.risk_free_rate is not None:
            inflows, outflows, safe = series(self.inflows), series(self.outflows), self.risk_free_rate
            times = np.arange(len(self.inflows), dtype=float) + self.first_period
            risky = safe if self.discount_rate is None else self.discount_rate
            streams = ((inflows, safe), (outflows, safe), (inflows - outflows, risky))
            amounts = [present_value(flows, rate, times)[..., None] for flows, rate in streams]  # type: ignore[misc]
        value, cost, npv = (np.asarray(amount, dtype=float) for amount in amounts)
        spread = self.volatility * np.sqrt(self.maturity)
        return Position(value=value, cost_present_value=cost, npv=npv, cumulative_volatility=spread)


class OptionSpaceResult(Result):
    value_to_cost: Annotated[Ratio, about_term(glossary.VALUE_TO_COST)]
    cumulative_volatility: Annotated[
        Percent, about_term(glossary.CUMULATIVE_VOLATILITY, Text("σ√T.", "변동성 × √기간입니다."))
    ]
    region: Annotated[Count, about("Region", "구역", Text("1 to 6.", "1~6구역입니다."))]
    advice: Annotated[Advice, about_term(glossary.ADVICE)]
    value: Annotated[Money, about_term(glossary.UNDERLYING_VALUE)]
    cost_present_value: Annotated[Money, about_term(glossary.PRESENT_VALUE_OF_THE_COST)]
    npv: Annotated[Money, about_term(glossary.NPV)]
    call_value: Annotated[
        Money,
        about(
            "Call value",
            "콜옵션 가치",
            Text(
                "On the value, struck at the cost.", "사업가치를 기초자산, 비용을 행사가격으로 한 값입니다."
            ),
        ),
    ]


def _figures(request: OptionSpace) -> dict[str, Floats]:
    position = request.position()
    names = ("value_to_cost", "cumulative_volatility", "value", "cost_present_value", "npv", "call_value")
    return {name: getattr(position, name) for name in names} | {
        "region": position.region(request.low_volatility).astype(float)
    }


def measure(request: OptionSpace) -> Measures:
    return _figures(request)


def value(request: OptionSpace) -> Outcome[OptionSpaceResult]:
    figures: Json = {name: figure.item() for name, figure in _figures(request).items()}
    region, npv = int(figures["region"]), figures["npv"]
    warnings = [CaseWarning("heuristic_region", _HEURISTIC)] if region in (4, 5) else []
    if (region == 1 and npv < 0) or (region > 3 and npv > 0):
        words = Text(
            "Value-to-cost and NPV point opposite ways, and the region follows value-to-cost. Check that both "
            "describe the same flows.",
            "비용 대비 가치와 순현재가치의 판정이 서로 다르며, 구역은 비용 대비 가치를 따랐습니다. 두 값이 같은 "
            "현금흐름에서 나왔는지 확인하십시오.",
        )
        warnings.append(CaseWarning("npv_disagrees", words))
    if request.first_period and not request.inflows:
        warnings.append(
            unused_input(
                "first_period",
                Text("present values were given, not flows", "현금흐름이 아닌 현재가치를 입력했으므로"),
            )
        )
    if request.inflows and request.discount_rate is None:
        words = Text(
            "With no discount_rate, the NPV is discounted at the risk-free rate, as if the flows carried no risk.",
            "할인율이 없어 현금흐름에 위험이 없는 것처럼 무위험이자율로 순현재가치를 구했습니다.",
        )
        warnings.append(CaseWarning("riskless_inflows", words))
    return Outcome(OptionSpaceResult(**figures, advice=list(_REGIONS)[region - 1]), warnings)


def _chart(result: Json, bound: float) -> Chart:
    x, y = result["value_to_cost"], result["cumulative_volatility"]
    position = Position(**{name: result[name] for name in Position.__dataclass_fields__})
    left, right, bottom = min(0.5, 0.7 * x), max(1.5, 1.15 * x), max(0.7, 1.3 * y, 2 * bound)
    across, down = np.linspace(left, right, 1001)[None, :], np.linspace(bound, bottom, 61)[:, None]
    with np.errstate(all="ignore"):
        regions = position.moved(value_to_cost=across, cumulative_volatility=down).region(bound)
    layers: list[Layer] = [Line(None, [1, 1], [0, bottom]), Line(None, [left, right], [bound, bound])]
    for region in (3, 5):  # each lies to the left of its neighbour
        within_it, neighbour = regions == region, (regions == region - 1).any(axis=1)
        border = np.where(within_it.any(axis=1) & neighbour, (within_it * across).max(axis=1), np.nan)
        layers.append(Line(None, defined_each(border), down.ravel().tolist(), dashed=region == 5))
    heights = {2: 7, 3: 24, 4: 50, 5: 7}  # apart, because regions 3 and 4 can be narrower than their names
    for region, name in enumerate(_REGIONS.values(), start=1):
        label = Text("{region}. {name}", "{region}. {name}").fill(region=region, name=name)
        if region in (3, 4):
            label = Text(label.en.replace(" ", "\n"), label.ko.replace(". ", ".\n").replace("후 ", "후\n"))
        if region not in heights:
            layers.append(Note(label, (1 + right) / 2 if region == 1 else (left + 1) / 2, bound / 2))
        elif len(present := np.flatnonzero((regions == region).any(axis=1))):
            row = present[np.abs(present - heights[region]).argmin()]
            layers.append(Note(label, float(across[0, regions[row] == region].mean()), float(down[row, 0])))
    return Chart(
        Text("The option space", "옵션공간"),
        Axis(glossary.VALUE_TO_COST, span=(left, right)),
        Axis(glossary.CUMULATIVE_VOLATILITY, "percent", span=(0, bottom), reversed=True),
        [*layers, Points(Text("This project", "평가 대상 사업"), [x], [y])],
    )


def report(given: Json, result: Json) -> Report:
    headline = Text(
        "The project lies in region {region}, “{advice}”: value-to-cost is {x} and cumulative volatility {y}.",
        "이 사업은 {region}구역({advice})에 속합니다. 비용 대비 가치는 {x}, 누적 변동성은 {y}입니다.",
    )
    advice = _REGIONS[result["advice"]]
    borders = Text(
        "The chart's borders hold for this project: its cost stays, and its NPV moves with its value. A region "
        "that it could not reach is not drawn.",
        "그림의 경계는 이 사업의 비용을 고정하고 순현재가치가 기초자산 가치와 함께 움직인다고 보고 그렸습니다. "
        "이 사업이 속할 수 없는 구역은 표시하지 않습니다.",
    )
    return Report(
        headline=headline.fill(
            region=result["region"],
            advice=advice,
            x=number(result["value_to_cost"]),
            y=percent(result["cumulative_volatility"]),
        ),
        figures=[
            Figure(glossary.ADVICE, advice),
            "value_to_cost",
            "cumulative_volatility",
            "npv",
            "call_value",
        ],
        charts=[_chart(result, given["low_volatility"])],
        notes=[borders, _HEURISTIC],
    )


KIND = Kind(
    name="option-space",
    title=Text("Option space", "옵션공간"),
    question=Text("Invest now, later or never?", "지금 투자할 것인가, 미룰 것인가, 포기할 것인가?"),
    model=Text(
        "Luehrman's six regions, by value-to-cost, cumulative volatility and NPV.",
        "비용 대비 가치, 누적 변동성, 순현재가치로 Luehrman의 여섯 구역을 판정합니다.",
    ),
    source="Luehrman's option space, as in Jeong, Kim & Kim (2014), table 2 and section 4.2",
    prices=NOMINAL,
    request=OptionSpace,
    result=OptionSpaceResult,
    value=value,
    measure=measure,
    work=lambda request: Work(30 + 6 * len(request.inflows or ()), "inflows", len(request.inflows or [0])),
    report=report,
)

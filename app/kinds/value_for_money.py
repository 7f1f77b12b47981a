"""Whether a private concession costs the government less than building the project itself."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from app.kinds.shared.unused import unused_input
from app.schema.declaring.kind import STATED, Kind, Work
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Line, Report
from app.schema.declaring.results import Count, Json, Money, Outcome, Percent, Result, column, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.discount import Prices, StatedDiscountRate
from app.schema.fields.model import Model, Request, Rule, padded, same_length
from app.schema.fields.types import NonNegative, Series, about
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, money, percent
from engine.arrays import Floats, ratio
from engine.cashflow.discounting import discount_factors

_OUT = Text(
    "What the government pays each year, from period 0.", "0기부터 정부가 해마다 지출하는 금액입니다."
)
_IN = Text("What it receives, such as tolls.", "통행료 등 정부가 받는 금액입니다.")


class PublicAlternative(Model):
    outflows: Annotated[
        Series[NonNegative],
        about(
            "Public outflows",
            "정부실행대안 지출",
            _OUT,
            aliases=("PSC outflows", "PSC 지출", "PSC 비용", "PSC", "정부실행대안"),
        ),
    ]
    inflows: Annotated[
        Series[NonNegative] | None,
        about("Public inflows", "정부실행대안 수입", _IN, aliases=("PSC inflows", "PSC 수입")),
    ] = None


class PrivateAlternative(Model):
    outflows: Annotated[
        Series[NonNegative],
        about(
            "Private outflows",
            "민간투자대안 지출",
            _OUT,
            aliases=("PFI outflows", "PFI 지출", "PFI 비용", "PFI", "민간투자대안"),
        ),
    ]
    inflows: Annotated[
        Series[NonNegative] | None,
        about("Private inflows", "민간투자대안 수입", _IN, aliases=("PFI inflows", "PFI 수입")),
    ] = None


class ValueForMoney(Request):
    public: Annotated[
        PublicAlternative,
        about(
            "Public sector comparator",
            "정부실행대안(PSC)",
            Text(
                "If the government delivers the project itself.",
                "정부가 재정사업으로 직접 시행하는 경우입니다.",
            ),
        ),
    ]
    private: Annotated[
        PrivateAlternative,
        about(
            "Private finance",
            "민간투자대안(PFI)",
            Text("If a private partner delivers it.", "민간투자사업으로 시행하는 경우입니다."),
        ),
    ]
    prices: Prices = None
    outflow_rate: Annotated[
        StatedDiscountRate,
        about(
            "Rate for outflows",
            "지출 할인율",
            Text("Risk-free, for they are committed.", "확정된 지출이므로 무위험 할인율을 씁니다."),
        ),
    ]
    inflow_rate: Annotated[
        StatedDiscountRate | None,
        about(
            "Rate for inflows",
            "수입 할인율",
            Text(
                "With the project's risk. By default, the rate for outflows.",
                "사업 위험을 반영한 할인율입니다. 비우면 지출 할인율을 씁니다.",
            ),
        ),
    ] = None

    def sides(self) -> dict[str, PublicAlternative | PrivateAlternative]:
        return {"public": self.public, "private": self.private}

    def rules(self) -> Iterator[Rule]:
        for name, side in self.sides().items():
            yield same_length(f"{name}.inflows", side.inflows, f"{name}.outflows", len(side.outflows))

    def periods(self) -> int:
        return max(len(self.public.outflows), len(self.private.outflows))

    def inflow_rate_used(self) -> float:
        return self.outflow_rate if self.inflow_rate is None else self.inflow_rate


_PublicCost = Annotated[
    Money,
    about(
        "Cost of public delivery",
        "정부실행대안 정부부담액",
        Text("Outflows less inflows, at present value.", "지출에서 수입을 뺀 현재가치입니다."),
    ),
]
_PrivateCost = Annotated[Money, about("Cost of private finance", "민간투자대안 정부부담액")]
_Saving = Annotated[
    Money,
    about(
        "Value for money",
        "적격성(VFM)",
        Text("Above zero, private finance costs less.", "0보다 크면 민간투자대안의 정부부담이 더 작습니다."),
    ),
]


class ComparedPeriod(Result):
    period: Annotated[Count, about("Period", "경과 연수")]
    public_cost: _PublicCost
    private_cost: _PrivateCost
    value_for_money: _Saving


class ValueForMoneyResult(Result):
    value_for_money: _Saving
    ratio: Annotated[Percent, about("Share of the public cost", "VFM 비율")]
    public_cost: _PublicCost
    private_cost: _PrivateCost
    inflow_rate: Annotated[Percent, about("Rate used for inflows", "적용 수입 할인율")]
    periods: Annotated[list[ComparedPeriod], about("Present value by period", "기간별 현재가치")]


def _by_period(request: ValueForMoney) -> dict[str, Floats]:
    count = request.periods()
    times = np.arange(count, dtype=float)
    paying = discount_factors(request.outflow_rate, times)
    receiving = discount_factors(request.inflow_rate_used(), times)
    public, private = (
        padded(side.outflows, count, 0) * paying - padded(side.inflows or [], count, 0) * receiving
        for side in request.sides().values()
    )
    return {"value_for_money": public - private, "public_cost": public, "private_cost": private}


def measure(request: ValueForMoney) -> dict[str, Floats]:
    totals = {name: amounts.sum(axis=-1) for name, amounts in _by_period(request).items()}
    return totals | {"ratio": ratio(totals["value_for_money"], totals["public_cost"])}


def value(request: ValueForMoney) -> Outcome[ValueForMoneyResult]:
    totals: Json = {name: float(total) for name, total in measure(request).items()}
    warnings = []
    if totals["public_cost"] <= 0:
        words = Text(
            "Public delivery costs the government nothing, or earns it money, so the ratio has no meaning or "
            "the opposite sign. Judge by value_for_money.",
            "정부실행대안의 정부부담액이 0 이하여서 VFM 비율이 없거나 부호가 반대입니다. VFM 금액으로 판단하십시오.",
        )
        warnings.append(CaseWarning("no_public_cost", words))
        totals["ratio"] = totals["ratio"] if totals["public_cost"] else None
    if len(request.public.outflows) != len(request.private.outflows):
        words = Text(
            "The two alternatives run for different numbers of years, and the shorter costs nothing after it "
            "ends. Check that both deliver the same service.",
            "두 대안의 기간이 달라 짧은 쪽은 종료 후 비용을 0으로 보았습니다. 같은 서비스를 비교하는지 확인하십시오.",
        )
        warnings.append(CaseWarning("different_horizons", words))
    has_inflows = any(any(side.inflows or ()) for side in request.sides().values())
    if request.inflow_rate is not None and not has_inflows:
        warnings.append(
            unused_input("inflow_rate", Text("neither alternative has inflows", "두 대안 모두 수입이 없어"))
        )
    alike = float(measure(request.model_copy(update={"inflow_rate": None}))["value_for_money"])
    if alike * totals["value_for_money"] < 0:
        words = Text(
            "The gap between the two rates decides the answer: with inflows discounted like outflows, the value "
            "for money is {alike}. Check the grounds for inflow_rate.",
            "두 할인율의 차이가 결론을 좌우합니다. 수입도 지출 할인율로 할인하면 VFM은 {alike}입니다. "
            "수입 할인율의 근거를 확인하십시오.",
        )
        warnings.append(CaseWarning("inflow_rate_decides", words.fill(alike=money(alike, request.unit))))
    if request.inflow_rate is None and has_inflows:
        words = Text(
            "With no inflow_rate, inflows are discounted like outflows, as if they carried no risk.",
            "수입 할인율이 없어 수입도 지출과 같은 할인율로, 위험이 없는 것처럼 할인했습니다.",
        )
        warnings.append(CaseWarning("riskless_inflows", words))
    periods = rows(period=np.arange(request.periods()), **_by_period(request))
    result = ValueForMoneyResult(**totals, inflow_rate=request.inflow_rate_used(), periods=periods)
    return Outcome(result, warnings)


def work(request: ValueForMoney) -> Work:
    count = request.periods()
    return Work(4 * count, "public.outflows", count, bytes_of(ValueForMoneyResult, periods=count))


def report(given: Json, result: Json) -> Report:
    saving, periods = result["value_for_money"], result["periods"]
    if saving is None:
        headline = Text("The value for money cannot be computed.", "적격성(VFM)을 산정할 수 없습니다.")
    elif saving == 0:
        headline = Text(
            "The two alternatives cost the government the same at present value.",
            "두 대안의 정부부담이 현재가치로 같습니다.",
        )
    elif saving > 0:
        headline = Text(
            "Private finance saves the government {amount} at present value.",
            "민간투자대안이 정부실행대안보다 정부부담을 현재가치로 {amount} 줄입니다.",
        )
    else:
        headline = Text(
            "Private finance costs the government {amount} more at present value.",
            "민간투자대안의 정부부담이 정부실행대안보다 현재가치로 {amount} 더 큽니다.",
        )
    if saving and (result["public_cost"] or 0) > 0:
        headline += Text(
            "That is {share} of the cost of public delivery.", "정부실행대안 정부부담액의 {share}입니다."
        )
    labels = {
        "public_cost": Text("Public delivery", "정부실행대안"),
        "private_cost": Text("Private finance", "민간투자대안"),
    }
    running = [
        Line(label, column(periods, "period"), np.cumsum([row[name] or 0.0 for row in periods]).tolist())
        for name, label in labels.items()
    ]
    totals = Bars(glossary.PRESENT_VALUE, list(labels.values()), [result[name] for name in labels])
    note = Text(
        "Only the amounts given are compared. Put the cost of risks that the government keeps, and of any "
        "guarantee, into the outflows. The quality of the service is not weighed.",
        "입력한 금액만 비교한 정량적 VFM입니다. 정부가 부담하는 위험과 위험분담금은 지출에 포함해야 하며, "
        "서비스 품질 등 정성적 요소는 반영하지 않습니다.",
    )
    return Report(
        headline=headline.fill(
            amount=money(saving and abs(saving), given["unit"]),
            share=percent(result["ratio"] and abs(result["ratio"])),
        ),
        figures=["value_for_money", "ratio", "public_cost", "private_cost"],
        charts=[
            Chart(Text("Cost to the government", "대안별 정부부담액"), Axis(""), AMOUNT_AXIS, [totals]),
            Chart(
                Text("Running cost at present value", "누적 정부부담액(현재가치)"),
                Axis(glossary.YEARS_ELAPSED, "count"),
                AMOUNT_AXIS,
                running,
            ),
        ],
        notes=[note],
    )


KIND = Kind(
    name="value-for-money",
    title=Text("Value for money", "민자 적격성(VFM) 분석"),
    question=Text(
        "Does private finance cost the government less than delivering the project itself?",
        "민간투자로 추진하면 재정사업보다 정부부담이 줄어드는가?",
    ),
    model=Text(
        "The government's net cost under each alternative, with outflows and inflows at their own rates.",
        "지출과 수입에 각각의 할인율을 적용하여 두 대안의 정부부담액을 비교합니다.",
    ),
    source="KDI (2009), as given in LIMAC (2017), table III-10",
    prices=STATED,
    request=ValueForMoney,
    result=ValueForMoneyResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)

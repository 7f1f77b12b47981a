"""A cash flow as a request gives it: its amounts, their times and the rates that discount them."""

import datetime
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, Tag

from app.schema.fields.discount import Prices, StatedDiscountRate, named_steps
from app.schema.fields.model import Model, Request, Rule, same_length, series
from app.schema.fields.types import (
    BY_SHAPE,
    Amount,
    Items,
    NonNegative,
    Rate,
    Series,
    Shown,
    Whole,
    about,
    about_term,
    within,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    ADD_IT,
    CANNOT_GO_WITH,
    REQUIRED,
    REQUIRED_WITH,
    WRONG_TYPE,
)
from app.schema.words.refusals import Refusal, RefusedValueError, show
from app.schema.words.text import Text
from engine.arrays import Floats
from engine.cashflow.discounting import chained_discount_factors, discount_factors

_STEP_OUT_OF_ORDER = Refusal(
    "rate_step_out_of_order",
    "is not after the step before it. List the steps in order.",
    "{field}이(가) 앞 단계보다 뒤가 아닙니다. 단계를 기간 순서대로 입력하십시오.",
)
_STEPS_END_EARLY = Refusal(
    "rate_steps_end_early",
    "is {end:g}, but the flows run to period {last:g}. Leave it out, or add a step.",
    "{field}은(는) {end:g}인데 현금흐름은 {last:g}기까지 이어집니다. 이 항목을 비우거나 단계를 추가하십시오.",
)
_A_DATE = Text('Send a date such as "2026-03-31".', '날짜를 "2026-03-31" 형식으로 입력하십시오.')
OR_BOTH_SIDES = Text("Give it, or inflows and outflows.", "값을 입력하거나, 유입과 유출을 입력하십시오.")
_ONLY_THE_LAST = Text(
    "Only the last step may leave it out.", "마지막 단계에서만 비울 수 있습니다. 값을 입력하십시오."
)


def _iso_date(value: Any) -> datetime.date:
    """Strict, for a lenient reader takes a spreadsheet's day number as seconds since 1970."""
    try:
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
            return datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        pass
    raise RefusedValueError(WRONG_TYPE(value=show(value), mend=_A_DATE))


Date = Annotated[datetime.date, BeforeValidator(_iso_date)]
Period = Annotated[float, within(0, 10_000), Shown("number")]


class RateStep(Model):
    through_period: Annotated[
        Period | None,
        about(
            "Through period",
            "적용 종료 기간",
            Text("The last step may leave it out.", "마지막 단계에서는 비워도 됩니다."),
        ),
    ] = None
    rate: Annotated[
        StatedDiscountRate,
        about(
            "Rate",
            "할인율",
            Text("Yearly, for the periods of this step.", "이 단계에 적용하는 연 할인율입니다."),
        ),
    ]


RateSteps = Annotated[Items[RateStep], Field(max_length=50)]


class Cashflow(Request):
    flows: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.NET_CASH_FLOW,
            Text("Outflows are negative.", "유출은 음수로 입력합니다."),
            aliases=("flow", "cash flow", "cashflow", "현금흐름", "순편익"),
        ),
    ] = None
    inflows: Annotated[
        Series[NonNegative] | None,
        about_term(
            glossary.INFLOWS,
            Text("With `outflows`, in place of `flows`.", "순현금흐름 대신 유출과 함께 입력합니다."),
            aliases=("inflow", "benefit", "benefits", "유입", "수입", "편익"),
        ),
    ] = None
    outflows: Annotated[
        Series[NonNegative] | None,
        about_term(
            glossary.OUTFLOWS,
            Text("As amounts above zero, one for each inflow.", "유입과 같은 개수만큼 양수로 입력합니다."),
            aliases=("outflow", "cost", "costs", "유출", "지출", "비용"),
        ),
    ] = None
    dates: Annotated[
        Series[Date] | None,
        about(
            "Dates",
            "일자",
            Text(
                "Time is then days from the earliest, over 365.",
                "입력하면 가장 이른 날부터의 일수를 365로 나누어 시점을 정합니다.",
            ),
            aliases=("date", "날짜"),
        ),
    ] = None
    first_period: Annotated[
        Period,
        about_term(
            glossary.FIRST_PERIOD,
            Text(
                "When the first flow falls. A spreadsheet's NPV uses 1.",
                "첫 현금흐름이 발생하는 시점입니다. 엑셀의 NPV 함수는 1을 씁니다.",
            ),
        ),
    ] = 0.0
    periods_per_year: Annotated[
        int,
        Whole(1, 366),
        Shown("count"),
        about_term(glossary.PERIODS_A_YEAR, Text("Rates stay yearly.", "할인율은 그대로 연율로 입력합니다.")),
    ] = 1
    prices: Prices = None
    rate: Annotated[
        Annotated[StatedDiscountRate, Tag("<one>")] | Annotated[RateSteps, Tag("<list>")],
        BY_SHAPE,
        BeforeValidator(named_steps),
        about_term(
            glossary.DISCOUNT_RATE,
            Text(
                "A yearly rate, steps whose factors chain, or a reference rate's name.",
                "연 할인율, 단계별 할인율 또는 기준 할인율의 이름입니다.",
            ),
        ),
    ]
    finance_rate: Annotated[
        Rate | None,
        about(
            "Finance rate",
            "조달금리",
            Text("For MIRR; by default `rate`.", "수정내부수익률에 씁니다. 비우면 할인율을 씁니다."),
        ),
    ] = None
    reinvest_rate: Annotated[
        Rate | None,
        about(
            "Reinvestment rate",
            "재투자수익률",
            Text("For MIRR; by default `rate`.", "수정내부수익률에 씁니다. 비우면 할인율을 씁니다."),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.flows is not None:
            alone = self.inflows is None and self.outflows is None
            yield Rule(
                alone, "flows", lambda: CANNOT_GO_WITH(other="inflows" if self.inflows else "outflows")
            )
        else:
            given = self.inflows is not None or self.outflows is not None
            yield Rule(given, "flows", lambda: REQUIRED(mend=OR_BOTH_SIDES))
            yield Rule(
                self.inflows is not None, "inflows", lambda: REQUIRED_WITH(other="outflows", mend=ADD_IT)
            )
            yield Rule(
                self.outflows is not None, "outflows", lambda: REQUIRED_WITH(other="inflows", mend=ADD_IT)
            )
            yield same_length("outflows", self.outflows, "inflows", self.count())
        if self.dates:
            yield same_length("dates", self.dates, "flows" if self.flows else "inflows", self.count())
            for name, default in (("first_period", 0), ("periods_per_year", 1)):
                yield Rule(getattr(self, name) == default, name, lambda: CANNOT_GO_WITH(other="dates"))
        if isinstance(self.rate, list):
            yield from self._step_rules([step.through_period for step in self.rate])

    def _step_rules(self, ends: list[Any]) -> Iterator[Rule]:
        for index, (earlier, end) in enumerate(pairwise(ends)):
            yield Rule(
                earlier is not None, f"rate.{index}.through_period", lambda: REQUIRED(mend=_ONLY_THE_LAST)
            )
            yield Rule(end is None or end > earlier, f"rate.{index + 1}.through_period", _STEP_OUT_OF_ORDER)
        if ends[-1] is not None:
            last = self.periods().max(axis=-1, keepdims=True)
            yield Rule(
                ends[-1] >= last,
                f"rate.{len(ends) - 1}.through_period",
                lambda: _STEPS_END_EARLY(end=ends[-1], last=last[0]),
            )

    def count(self) -> int:
        return len(self.flows or self.inflows or [])

    def offsets(self) -> Floats:
        """Each flow's time in years after the earliest."""
        if self.dates:
            days = np.array([date.toordinal() for date in self.dates])
            return np.asarray((days - days.min()) / 365)
        return np.arange(self.count(), dtype=float) / self.periods_per_year

    def periods(self) -> Floats:
        return self.offsets() if self.dates else np.arange(self.count(), dtype=float) + self.first_period

    def amounts(self) -> tuple[Floats, Floats]:
        """Inflows and outflows, neither negative."""
        if self.flows is None:
            return series(self.inflows or []), series(self.outflows or [])
        flows = series(self.flows)
        return np.maximum(flows, 0), np.maximum(-flows, 0)

    def factors(self, times: Floats) -> Floats:
        if not isinstance(self.rate, list):
            return discount_factors(self.rate, times)
        ends = [step.through_period for step in self.rate[:-1] if step.through_period is not None]
        steps_at = [end / self.periods_per_year for end in ends]
        return chained_discount_factors([step.rate for step in self.rate], times, steps_at=steps_at)

    def mirr_rates(self) -> tuple[float, float]:
        """The finance and reinvestment rates. A stepped `rate` gives them no default: NaN."""
        flat = np.nan if isinstance(self.rate, list) else self.rate
        finance, reinvest = self.finance_rate, self.reinvest_rate
        return flat if finance is None else finance, flat if reinvest is None else reinvest

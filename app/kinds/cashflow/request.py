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
from app.schema.words.refusals import show
from engine.arrays import Floats
from engine.cashflow.discounting import chained_discount_factors, discount_factors


def _iso_date(value: Any) -> datetime.date:
    """Strict, for a lenient reader takes a spreadsheet's day number as seconds since 1970."""
    try:
        if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
            return datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f'is {show(value)}. Send a date such as "2026-03-31".')


Date = Annotated[datetime.date, BeforeValidator(_iso_date)]
Period = Annotated[float, within(0, 10_000), Shown("number")]


class RateStep(Model):
    through_period: Annotated[
        Period | None, about("Through period", "적용 종료 기간", "The last step may leave it out.")
    ] = None
    rate: Annotated[StatedDiscountRate, about("Rate", "할인율")]


RateSteps = Annotated[Items[RateStep], Field(max_length=50)]


class Cashflow(Request):
    flows: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.NET_CASH_FLOW,
            "Outflows are negative.",
            aliases=("flow", "cash flow", "cashflow", "현금흐름", "순편익"),
        ),
    ] = None
    inflows: Annotated[
        Series[NonNegative] | None,
        about_term(
            glossary.INFLOWS,
            "With `outflows`, in place of `flows`.",
            aliases=("inflow", "benefit", "benefits", "유입", "수입", "편익"),
        ),
    ] = None
    outflows: Annotated[
        Series[NonNegative] | None,
        about_term(glossary.OUTFLOWS, aliases=("outflow", "cost", "costs", "유출", "지출", "비용")),
    ] = None
    dates: Annotated[
        Series[Date] | None,
        about("Dates", "일자", "Time is then days from the earliest, over 365.", aliases=("date", "날짜")),
    ] = None
    first_period: Annotated[
        Period,
        about_term(glossary.FIRST_PERIOD, "When the first flow falls. A spreadsheet's NPV uses 1."),
    ] = 0.0
    periods_per_year: Annotated[
        int, Whole(1, 366), Shown("count"), about_term(glossary.PERIODS_A_YEAR, "Rates stay yearly.")
    ] = 1
    prices: Prices = None
    rate: Annotated[
        Annotated[StatedDiscountRate, Tag("<one>")] | Annotated[RateSteps, Tag("<list>")],
        BY_SHAPE,
        BeforeValidator(named_steps),
        about_term(
            glossary.DISCOUNT_RATE, "A yearly rate, steps whose factors chain, or a reference rate's name."
        ),
    ]
    finance_rate: Annotated[
        Rate | None, about("Finance rate", "조달금리", "For MIRR; by default `rate`.")
    ] = None
    reinvest_rate: Annotated[
        Rate | None, about("Reinvestment rate", "재투자수익률", "For MIRR; by default `rate`.")
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.flows is not None:
            alone = self.inflows is None and self.outflows is None
            yield Rule(alone, "flows", "follow from inflows and outflows. Send one or the other.")
        else:
            given = self.inflows is not None or self.outflows is not None
            yield Rule(given, "flows", "is required. Give it, or inflows and outflows.")
            yield Rule(self.inflows is not None, "inflows", "is required with outflows. Add it.")
            yield Rule(self.outflows is not None, "outflows", "is required with inflows. Add it.")
            yield same_length("outflows", self.outflows, "inflows", self.count())
        if self.dates:
            yield same_length("dates", self.dates, "flows" if self.flows else "inflows", self.count())
            for name, default in (("first_period", 0), ("periods_per_year", 1)):
                yield Rule(
                    getattr(self, name) == default, name, "has no meaning with dates. Remove one of them."
                )
        if isinstance(self.rate, list):
            yield from self._step_rules([step.through_period for step in self.rate])

    def _step_rules(self, ends: list[Any]) -> Iterator[Rule]:
        for index, (earlier, end) in enumerate(pairwise(ends)):
            yield Rule(
                earlier is not None, f"rate.{index}.through_period", "is required on all but the last step."
            )
            yield Rule(
                end is None or end > earlier,
                f"rate.{index + 1}.through_period",
                "is not after the step before it. List the steps in order.",
            )
        if ends[-1] is not None:
            last = self.periods().max(axis=-1, keepdims=True)
            yield Rule(
                ends[-1] >= last,
                f"rate.{len(ends) - 1}.through_period",
                lambda: (
                    f"is {ends[-1]:g}, but the flows run to period {last[0]:g}. Leave it out, or add a step."
                ),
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

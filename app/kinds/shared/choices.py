"""What the option kinds share: a project's choices, and the rule that a lattice must keep."""

from collections.abc import Iterator, Mapping
from math import floor
from typing import Annotated

import numpy as np

from app.schema.fields.model import Model, Rule, same_length, series
from app.schema.fields.types import (
    Multiple,
    NonNegative,
    OneOrSeries,
    Rate,
    Share,
    Whole,
    about,
    about_term,
    limited,
)
from app.schema.words import glossary
from engine.arrays import Floats
from engine.options.lattice import Lattice
from engine.options.real_options import Choice

MOST_YEARS = 200
Steps = Annotated[int, Whole(1), limited("max_lattice_steps")]
RiskFreeRate = Annotated[Rate, about_term(glossary.RISK_FREE_RATE, "Compounded continuously.")]
_YEARLY = "A number, or one for each year."


def by_year(amounts: float | list[float], years: int) -> Floats:
    return series(amounts) if isinstance(amounts, list) else amounts * np.ones(years)


class ExpandOption(Model):
    gain: Annotated[
        OneOrSeries[Multiple],
        about("Gain", "확장 증가율", f"The share added to the project. {_YEARLY}", aliases=("확장률",)),
    ]
    cost: Annotated[
        OneOrSeries[NonNegative],
        about(
            "Cost of expanding", "추가투자비", _YEARLY, aliases=("expansion cost", "확장비용", "확장투자비")
        ),
    ]

    def choice(self, years: int) -> Choice:
        return Choice(by_year(self.gain, years), -by_year(self.cost, years))


class ShrinkOption(Model):
    loss: Annotated[
        OneOrSeries[Share],
        about("Loss", "축소 감소율", f"The share of the project given up. {_YEARLY}", aliases=("축소율",)),
    ]
    saving: Annotated[
        OneOrSeries[NonNegative], about("Saving", "비용 절감액", _YEARLY, aliases=("savings", "절감액"))
    ]

    def choice(self, years: int) -> Choice:
        return Choice(-by_year(self.loss, years), by_year(self.saving, years))


class AbandonOption(Model):
    salvage: Annotated[
        OneOrSeries[NonNegative],
        about(
            "Salvage",
            "잔존가치",
            f"Received on giving the project up. {_YEARLY}",
            aliases=("residual value", "book value", "누적 잔존가치", "해지시지급금"),
        ),
    ]

    def choice(self, years: int) -> Choice:
        return Choice(np.full(years, -1.0), by_year(self.salvage, years))


Expand = Annotated[ExpandOption | None, about("Option to expand", "확장옵션")]
Shrink = Annotated[ShrinkOption | None, about("Option to shrink", "축소옵션")]
Abandon = Annotated[AbandonOption | None, about("Option to abandon", "포기옵션")]
Offered = Mapping[str, ExpandOption | ShrinkOption | AbandonOption]


def one_a_year(offered: Offered, other: str, years: int) -> Iterator[Rule]:
    for name, option in offered.items():
        for field, amounts in vars(option).items():
            if isinstance(amounts, list):
                yield same_length(f"{name}.{field}", amounts, other, years)


def has_probability(lattice: Lattice, *, otherwise: str = "") -> Rule:
    """The up probability lies inside (0, 1) when σ > |r − q|·√Δt."""

    def predicate() -> str:
        growth, volatility = (
            abs(float(lattice.risk_free_rate - lattice.yield_rate)),
            float(lattice.volatility),
        )
        least = growth * np.sqrt(lattice.interval)
        if volatility < 1e-9:
            return (
                f"is {volatility:g}, and a lattice needs room to move. Raise it above {least:.4g}{otherwise}."
            )
        steps = floor(float(lattice.maturity) * (growth / volatility) ** 2) + 1
        return (
            f"is {volatility:g}, which makes the lattice's up probability {float(lattice.up_probability):.4g}, "
            f"outside 0 to 1. Raise it above {least:.4g}, or use {steps:,} steps or more{otherwise}."
        )

    return Rule((lattice.up_probability > 0) & (lattice.up_probability < 1), "volatility", predicate)

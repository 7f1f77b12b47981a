"""The first stage: a project's forecasts in the money of each year."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """`construction_cost` is by construction year, and the others by operating year."""

    construction_cost: Floats
    revenue: Floats
    operating_cost: Floats
    variable_cost: Floats
    ancillary_income: Floats
    lifecycle_cost: Floats
    availability_payment: Floats


@dataclass(frozen=True, kw_only=True)
class Prices(Forecast):
    """The forecast in nominal terms. `index` runs over construction and operation."""

    index: Floats


def price_index(inflation: Values, years: int) -> Floats:
    """Prices in years 1, 2, …, with those of year 0 as 1. `inflation` is one rate, or one a year."""
    return np.cumprod((1 + inflation) * np.ones(years), axis=-1, dtype=float)


def index_prices(
    forecast: Forecast, *, inflation: Values, constant: bool, tariff_inflation: Values | None = None
) -> Prices:
    """Amounts at `constant` prices are indexed from year 0, and revenue by its own rate if it has one."""
    building = forecast.construction_cost.shape[-1]
    years = building + forecast.revenue.shape[-1]
    index = price_index(inflation, years)
    costs = index if constant else np.ones(years)
    tariffs = costs if tariff_inflation is None else price_index(tariff_inflation, years)
    operating = costs[..., building:]
    return Prices(
        index=index,
        construction_cost=forecast.construction_cost * costs[..., :building],
        revenue=forecast.revenue * tariffs[..., building:],
        operating_cost=forecast.operating_cost * operating,
        variable_cost=forecast.variable_cost * operating,
        ancillary_income=forecast.ancillary_income * operating,
        lifecycle_cost=forecast.lifecycle_cost * operating,
        availability_payment=forecast.availability_payment * operating,
    )

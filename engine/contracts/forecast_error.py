"""How far past forecasts missed."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats


@dataclass(frozen=True)
class ForecastErrors:
    mean_absolute_error: float
    std_absolute_error: float
    bias: float
    forecast_error: float


def summarise_errors(errors: Floats) -> ForecastErrors:
    """`errors` are actual/forecast − 1 (Ku et al. 2017, eq. 8). Deviations need two of them."""
    several = len(errors) > 1
    return ForecastErrors(
        mean_absolute_error=float(np.abs(errors).mean()),
        std_absolute_error=float(np.abs(errors).std(ddof=1)) if several else np.nan,
        bias=float(1 + errors.mean()),
        forecast_error=float(np.log1p(errors).std(ddof=1)) if several and errors.min() > -1 else np.nan,
    )

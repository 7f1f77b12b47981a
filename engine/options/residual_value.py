"""The book value of facilities, written off in a straight line (Jeong et al. 2014, section 3.2.1)."""

import numpy as np

from ..arrays import Floats


def book_values(investment: Floats, *, service_life: float, same_year: bool) -> Floats:
    """At each year's end. An outlay loses 1/`service_life` a year, from the next year or its own."""
    years = len(investment)
    remaining = np.maximum(1 - (np.arange(years) + same_year) / service_life, 0.0)
    return np.asarray(np.convolve(investment, remaining)[:years], dtype=float)

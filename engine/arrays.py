"""The engine's array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Values = Floats | float

EPSILON = float(np.finfo(np.float64).eps)


def ratio(numerator: Values, denominator: Values) -> Floats:
    """The quotient, or NaN where the denominator is zero."""
    return np.asarray(numerator / np.where(denominator == 0, np.nan, denominator))

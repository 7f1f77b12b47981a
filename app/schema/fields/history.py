"""Series of past observations, in which a gap or a constant has to be named as such."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from app.schema.fields.model import Rule, series
from app.schema.fields.types import LARGEST, Fraction
from app.schema.words.refusals import Refusal, RefusedValueError, show
from engine.rates.fitting import is_constant

_GAP = Refusal(
    "gap_in_series",
    "is {value}, a gap. Fill it, or remove that period from every series.",
    "{field}이(가) 결측값({value})입니다. 값을 채우거나 모든 자료에서 그 기간을 지우십시오.",
)
_CONSTANT = Refusal(
    "constant_series",
    "is constant at {value:g}, so nothing can be fitted. Send values that differ.",
    "{field}의 값이 모두 {value:g}(으)로 같아 추정할 수 없습니다. 서로 다른 값을 입력하십시오.",
)
_GAPS = {"", "-", ".", "na", "n/a", "#n/a", "nan", "null"}
_SHORT = 50  # gains nothing from numpy, and is left to the list's own check of its least length


@dataclass(frozen=True)
class Observation(Fraction):
    def read(self, given: object, info: ValidationInfo) -> float:
        if given is None or (isinstance(given, str) and given.strip().lower() in _GAPS):
            raise RefusedValueError(_GAP(value=show(given)))
        return super().read(given, info)


ANY_OBSERVATION = Observation(-LARGEST, LARGEST)


def _all_at_once(given: object, one_by_one: ValidatorFunctionWrapHandler) -> object:
    if isinstance(given, list) and len(given) > _SHORT and set(map(type, given)) <= {int, float}:
        with suppress(OverflowError):
            values = np.array(given, dtype=float)
            if ANY_OBSERVATION.admits(values.min()) and ANY_OBSERVATION.admits(values.max()):
                return values.tolist()
    return one_by_one(given)


# For a list of `ANY_OBSERVATION`. A request may hold a million, and an analysis reads it again at each point.
AT_ONCE = WrapValidator(_all_at_once)


def varies(path: str, values: Sequence[float]) -> Rule:
    return Rule(not is_constant(series(values)), path, lambda: _CONSTANT(value=values[0]))

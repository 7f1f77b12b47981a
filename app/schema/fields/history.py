"""Series of past observations, in which a gap or a constant has to be named as such."""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import ValidationInfo

from app.schema.fields.model import Rule, series
from app.schema.fields.types import Fraction
from app.schema.words.refusals import show
from engine.rates.fitting import is_constant

_GAPS = {"", "-", ".", "na", "n/a", "#n/a", "nan", "null"}


@dataclass(frozen=True)
class Observation(Fraction):
    def read(self, given: object, info: ValidationInfo) -> float:
        if given is None or (isinstance(given, str) and given.strip().lower() in _GAPS):
            raise ValueError(f"is {show(given)}, a gap. Fill it, or remove that period from every series.")
        return super().read(given, info)


def varies(path: str, values: Sequence[float]) -> Rule:
    return Rule(
        not is_constant(series(values)),
        path,
        f"is constant at {values[0]:g}, so nothing can be fitted. Send values that differ.",
    )

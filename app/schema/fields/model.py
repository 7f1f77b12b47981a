"""The base of every request, and the rules that span its fields."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

from app.schema.fields.types import Label, about
from engine.arrays import Flags, Floats


@dataclass(frozen=True)
class Rule:
    """`holds` is a bool, or an array of them when fields hold draws. `path` is the field to blame.

    Make `predicate` a lambda if it formats a value: it is only read when one request breaks the rule.
    """

    holds: bool | np.bool_ | Flags
    path: str
    predicate: str | Callable[[], str]


class Model(BaseModel):
    """Part of a request. An analysis copies it with arrays of shape (draws, 1) in place of numbers."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def rules(self) -> Iterator[Rule]:
        """Checked in order, up to the first that fails, so a rule may rely on those before it."""
        yield from ()

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        for rule in self.rules():
            if rule.holds is not True and not np.all(rule.holds):
                predicate = rule.predicate if isinstance(rule.predicate, str) else rule.predicate()
                raise PydanticCustomError(
                    "rule", "a rule is broken", {"path": rule.path, "predicate": predicate}
                )
        return self


class Request(Model):
    name: Annotated[Label | None, about("Name", "사업명", "What to call this case.")] = None
    reference: Annotated[Label | None, about("Reference", "관리번호", "Your own project number.")] = None
    unit: Annotated[Label | None, about("Unit", "단위", "Of the amounts, such as 억원. Never converted.")] = (
        None
    )


def series(values: Sequence[float]) -> Floats:
    """A list field as an array with time last. It gains a leading axis if any item holds draws."""
    if np.ndarray in set(map(type, values)):
        return np.concatenate(np.broadcast_arrays(*map(np.atleast_1d, values)), axis=-1, dtype=float)
    return np.array(values, dtype=float)


def padded(values: Sequence[float], length: int, filler: float) -> Floats:
    """A list that may end early, continued with `filler`."""
    return series([*values, *[filler] * (length - len(values))])


def same_length(path: str, values: Sequence[Any] | None, other: str, length: int) -> Rule:
    count = length if values is None else len(values)
    return Rule(
        count == length, path, lambda: f"has {count} values, but {other} has {length}. Give one for each."
    )


def no_longer(path: str, values: object, other: str, length: int) -> Rule:
    count = len(values) if isinstance(values, list) else 0
    return Rule(count <= length, path, lambda: f"has {count} values, but {other} has {length}. Give no more.")

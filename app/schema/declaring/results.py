"""The base of every result, and the types of its fields."""

from dataclasses import dataclass, field
from math import isfinite
from typing import Annotated, Any, Generic, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from app.schema.fields.types import Shown
from app.schema.words.text import CaseWarning

Json = dict[str, Any]

Money = Annotated[float | None, Shown("money")]
Percent = Annotated[float | None, Shown("percent")]
Ratio = Annotated[float | None, Shown("number")]
Count = Annotated[int, Shown("count")]
YearLabel = Annotated[int, Shown("year")]


class Result(BaseModel):
    """A result or part of one. A NaN or infinity left in it is stored as null, with a general warning."""

    model_config = ConfigDict(extra="forbid", ser_json_inf_nan="constants", defer_build=True)


R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Outcome(Generic[R]):
    result: R
    warnings: list[CaseWarning] = field(default_factory=list)


def defined(value: Any) -> float | None:
    """None for NaN or infinity: for a value whose absence the kind explains itself."""
    return float(value) if isfinite(value) else None


def defined_each(values: Any) -> list[float | None]:
    return [value if isfinite(value) else None for value in np.asarray(values, dtype=float).tolist()]


def rows(**columns: Any) -> list[Any]:
    """A table from its columns, which are arrays or lists of one length."""
    lists = [column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def column(table: list[Json], name: str) -> list[Any]:
    return [row[name] for row in table]


def unit_of(given: Json) -> str | None:
    """Of a stored input: its own, or else that of a request or an item which it holds."""
    level = [given]
    while level:
        if unit := next(
            (own["unit"] for own in level if own.get("unit") and isinstance(own["unit"], str)), None
        ):
            return str(unit)
        parts = (part for own in level for part in own.values() if part)
        lists = (part if isinstance(part, list) else [part] for part in parts)
        level = [item for own in lists if isinstance(own[0], dict) for item in own if isinstance(item, dict)]
    return None

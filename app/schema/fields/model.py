"""The base of every request, and the rules that span its fields."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationInfo, model_validator
from pydantic_core import PydanticCustomError

from app.schema.fields.types import Label, about_term, context_of
from app.schema.words import glossary
from app.schema.words.general_refusals import LENGTH_MISMATCH, UNITS_DIFFER
from app.schema.words.refusals import Reason, show
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Flags, Floats, Values


@dataclass(frozen=True)
class Rule:
    """`holds` is a bool, or an array of them when fields hold draws. `path` is the field to blame.

    `reason` is a `Refusal`, or a lambda that calls one with facts: it runs only when a request breaks the rule.
    """

    holds: bool | np.bool_ | Flags
    path: str
    reason: Callable[[], Reason]


@dataclass(frozen=True)
class FromCase:
    """Lets `{"case": ID}` stand for a model, with the fields `beside` it. `name` is that form's in OpenAPI."""

    name: str
    beside: tuple[str, ...]


def _mark_from_case(schema: dict[str, Any], model: type["Model"]) -> None:
    if model.from_case:
        schema["x-from-case"] = {"name": model.from_case.name, "beside": list(model.from_case.beside)}


class Model(BaseModel):
    """Part of a request. An analysis copies it with arrays of shape (draws, 1) in place of numbers."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, json_schema_extra=_mark_from_case
    )
    from_case: ClassVar[FromCase | None] = None
    # By path, where a field of free form may hold such a model. Typed fields need no entry.
    also_holds: ClassVar[dict[str, type["Model"]]] = {}

    def rules(self) -> Iterator[Rule]:
        """Checked in order, up to the first that fails, so a rule may rely on those before it."""
        yield from ()

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        for rule in self.rules():
            if rule.holds is not True and not np.all(rule.holds):
                raise PydanticCustomError(
                    "rule", "a rule is broken", {"path": rule.path, "reason": rule.reason()}
                )
        return self


class Request(Model):
    from_case = FromCase("CaseReference", ("name", "reference", "unit"))

    name: Annotated[
        Label | None, about_term(glossary.NAME, Text("What to call this case.", "이 분석을 부를 이름입니다."))
    ] = None
    reference: Annotated[
        Label | None,
        about_term(glossary.REFERENCE, Text("Your own project number.", "기관에서 쓰는 사업 번호입니다.")),
    ] = None
    unit: Annotated[
        Label | None,
        about_term(
            glossary.UNIT,
            Text(
                "Of the amounts, such as 억원. Never converted.",
                "억원 등 금액의 단위입니다. 환산하지 않습니다.",
            ),
        ),
    ] = None

    @model_validator(mode="after")
    def _has_one_unit(self, info: ValidationInfo) -> Self:
        """Of itself and any request within it. Input that was admitted earlier is read as it stands."""
        if self.unit and context_of(info).limits:
            for part in vars(self).values():
                if isinstance(part, Request) and units_differ(part.unit, self.unit):
                    reason = UNITS_DIFFER(value=show(self.unit), other=show(part.unit))
                    raise PydanticCustomError("rule", "a rule is broken", {"path": "unit", "reason": reason})
        return self

    @classmethod
    def spoken_of(cls, data: object) -> list[type[BaseModel]]:
        """Other models whose fields this request, given as `data`, names by path."""
        return []

    def warnings_when_varied(self, paths: Iterable[str]) -> list[CaseWarning]:
        """What would mislead in a comparison of this request with itself at other values of `paths`."""
        return []


def units_differ(first: str | None, second: str | None) -> bool:
    """Where both are stated. Spaces and letter case do not count."""
    return len({"".join(unit.casefold().split()) for unit in (first, second) if unit}) > 1


def series(values: Sequence[float]) -> Floats:
    """A list field as an array with time last. It gains a leading axis if any item holds draws."""
    if np.ndarray in set(map(type, values)):
        return np.concatenate(np.broadcast_arrays(*map(np.atleast_1d, values)), axis=-1, dtype=float)
    return np.array(values, dtype=float)


def one_or_series(given: float | list[float]) -> Values:
    """A field that takes one number for every year, or a list with one for each."""
    return series(given) if isinstance(given, list) else given


def padded(values: Sequence[float], length: int, filler: float) -> Floats:
    """A list that may end early, continued with `filler`."""
    return series([*values, *[filler] * (length - len(values))])


def same_length(path: str, values: Sequence[Any] | None, other: Text | str, length: int) -> Rule:
    count = length if values is None else len(values)
    mend = Text("Give one for each.", "개수를 같게 맞추십시오.")
    return Rule(
        count == length, path, lambda: LENGTH_MISMATCH(count=count, other=other, length=length, mend=mend)
    )


def no_longer(path: str, values: object, other: Text | str, length: int) -> Rule:
    count = len(values) if isinstance(values, list) else 0
    mend = Text("Give no more.", "그보다 많지 않게 줄이십시오.")
    return Rule(
        count <= length, path, lambda: LENGTH_MISMATCH(count=count, other=other, length=length, mend=mend)
    )

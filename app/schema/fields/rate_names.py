"""Puts official rates' names back where their numbers stand, so that a changed request reads them afresh.

A stored input holds only the number. Its `dated_rate` warning, in every release, says which name that was.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from app.schema.fields.discount import dated
from app.schema.fields.model import Request
from app.schema.fields.reference_rates import ReferenceRate, reference_rates
from app.schema.fields.shapes import shapes_at
from app.schema.words.refusals import Keys, join_path
from app.schema.words.text import CaseWarning

# Whether a name is accepted, and what it stands for, follows from these fields.
_DECIDING = frozenset({"prices", "periods_per_year", "discount_basis"})
_SAID = re.compile(r"(\w+) is ([a-z0-9-]+): ")


def decide_rate_names(paths: Iterable[str]) -> bool:
    return any(path.rpartition(".")[2] in _DECIDING for path in paths)


def overlap(first: str, second: str) -> bool:
    """Whether two paths are the same, or one lies within the other."""
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def rate_names(
    model: type[Request], data: dict[str, Any], warnings: Iterable[CaseWarning], changing: Iterable[str] = ()
) -> dict[str, str]:
    """By path, the names whose reading depends on other fields, but for those that are themselves `changing`.

    A name that no longer stands for the number in `data` is left out.
    """
    named, found = _named(warnings), {}
    for keys, holder in _objects(data, ()) if named else ():
        for field, rate in named:
            typed = _as_typed(rate, holder.get(field), holder.get("periods_per_year", 1))
            if typed and _follows_prices(model, data, (*keys, field)):
                found[join_path((*keys, field))] = typed
    changed = list(changing)
    return {path: name for path, name in found.items() if not any(overlap(path, own) for own in changed)}


def rates_still_dated(data: dict[str, Any], warnings: Iterable[CaseWarning]) -> list[CaseWarning]:
    """For a request made from cases with these `warnings`: of each official rate that it holds as a number."""
    return [
        dated(rate, field)
        for field, rate in _named(warnings)
        if rate.later_rate is None
        and any(
            holder.get(field) in (rate.rate, {"real_rate": rate.rate}) for _, holder in _objects(data, ())
        )
    ]


def _named(warnings: Iterable[CaseWarning]) -> list[tuple[str, ReferenceRate]]:
    said = (_SAID.match(warning.message.en) for warning in warnings if warning.code == "dated_rate")
    named = {(match[1], match[2]) for match in said if match and match[2] in reference_rates()}
    return [(field, reference_rates()[name]) for field, name in sorted(named)]


def _objects(data: dict[str, Any], keys: Keys) -> Iterator[tuple[Keys, dict[str, Any]]]:
    yield keys, data
    for name, part in data.items():
        if isinstance(part, dict):
            yield from _objects(part, (*keys, name))


def _as_typed(rate: ReferenceRate, value: Any, periods_per_year: float) -> str | None:
    if rate.after_operating_years is None:
        return rate.name if value == rate.rate else None
    if not isinstance(value, list) or [step["rate"] for step in value] != [rate.rate, rate.later_rate]:
        return None
    first_operating = value[0]["through_period"] + 1 - rate.after_operating_years * periods_per_year
    return f"{rate.name}@{first_operating:.0f}"


def _follows_prices(model: type[Request], data: dict[str, Any], keys: Keys) -> bool:
    """The field is the model's own, or that of the request which an analysis holds."""
    inner = (shape for subject in model.spoken_of(data) for shape in shapes_at(subject, keys[1:]))
    return any(shape.get("x-reference-rates") == "stated" for shape in (*shapes_at(model, keys), *inner))

"""What is owed whatever the demand, on the calendar: in all, by ministry and by type of facility."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from app.kinds.portfolio.items import Item, label_of
from app.kinds.portfolio.request import Portfolio
from app.schema.declaring.results import Json, rows
from app.schema.fields.model import series
from engine.appraisal.budget import overlap
from engine.arrays import Floats
from engine.project.model import Close


@dataclass(frozen=True)
class Owed:
    """An item's `payments` as contracted, from its first operating year, and its `subsidy` in the years before."""

    item: Item
    payments: Floats
    subsidy: Floats

    def payments_in(self, years: range) -> Floats:
        return _placed(self.payments, self.item.first_year, years)

    def total_in(self, years: range) -> Floats:
        return _placed(np.append(self.subsidy, self.payments), self.item.span().start, years)


def _placed(amounts: Floats, first_year: int, years: range) -> Floats:
    placed, start = np.zeros(len(years)), first_year - years.start
    places, counted = overlap(start, min(len(amounts), max(len(years) - start, 0)))
    placed[places] = amounts[counted]
    return placed


def owed_by_item(request: Portfolio, closes: Sequence[Close]) -> list[Owed]:
    """In the order of `request.items()`. `closes` are the concessions'."""
    none = np.empty(0)
    return [
        *(Owed(contract, none, none) for contract in request.contracts),
        *(
            Owed(concession, close.payments, close.funding.subsidy)
            for concession, close in zip(request.concessions, closes, strict=True)
        ),
        *(Owed(commitment, series(commitment.payments), none) for commitment in request.commitments),
    ]


def total_of(owed: Iterable[Owed], years: range) -> Floats:
    return sum((own.total_in(years) for own in owed), np.zeros(len(years)))


def by_labels(owed: Iterable[Owed], *fields: str) -> dict[tuple[str | None, ...], list[Owed]]:
    """In the order of the labels, with the items that have none last."""
    found: dict[tuple[str | None, ...], list[Owed]] = {}
    for own in owed:
        found.setdefault(tuple(label_of(own.item, field) for field in fields), []).append(own)
    return dict(sorted(found.items(), key=lambda pair: [(name is None, name) for name in pair[0]]))


def projection(owed: Iterable[Owed], years: range) -> list[Json]:
    """A row for each year of each ministry and type of facility that has any payment in these years."""
    table = []
    for (ministry, group), members in by_labels(owed, "ministry", "group").items():
        paid = np.array([own.payments_in(years) for own in members])
        if paid.any():
            own = rows(year=years, projects=np.count_nonzero(paid, axis=0), payments=paid.sum(axis=0))
            table += [{"ministry": ministry, "group": group} | row for row in own]
    return table

"""The budget's tables, laid out as a ministry prints them: a row for each heading, a column for each year."""

from collections.abc import Iterable, Sequence
from statistics import median

from app.kinds.portfolio.items import GROUP, MINISTRY
from app.kinds.portfolio.result import CEILING, COMMITTED
from app.schema.declaring.report import Number, Table, Words
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, same

Amounts = list[float]
Row = tuple[Text, Amounts]

TITLES = {"ministry": MINISTRY, "group": GROUP}
_ALL = Text("All", "합계")
_SUBTOTAL = Text("subtotal", "소계")
_NOT_STATED = Text("Not stated", "미분류")


def _heading(name: str | None) -> Text:
    return _NOT_STATED if name is None else same(name)


def _added(lines: Iterable[Amounts]) -> Amounts:
    return [sum(own) for own in zip(*lines, strict=True)]


def by_year(table: Sequence[Json], label: str, amount: str, years: range) -> dict[str | None, Amounts]:
    """Each label's amounts in these years, in the order of the labels. Those with none are left out."""
    found: dict[str | None, Amounts] = {}
    for row in table:
        if row["year"] in years and row[amount]:
            found.setdefault(row[label], [0.0] * len(years))[row["year"] - years.start] += row[amount]
    return dict(sorted(found.items(), key=lambda pair: (pair[0] is None, pair[0])))


def headed(amounts: dict[str | None, Amounts], most: int | None = None) -> list[Row]:
    """With `most`, the largest come first, and the last row takes in whatever is past that many."""
    listed = [(_heading(name), own) for name, own in amounts.items()]
    if most is None:
        return listed
    listed.sort(key=lambda row: -sum(row[1]))
    if len(listed) <= most:
        return listed
    rest = [own for _, own in listed[most - 1 :]]
    return [
        *listed[: most - 1],
        (Text("{count} others", "그 밖의 {count}개").fill(count=len(rest)), _added(rest)),
    ]


def _decimals(amounts: Iterable[float]) -> int | None:
    """One choice for a whole table, so that its columns can be read across."""
    usual = median([amount for amount in amounts if amount] or [0])
    return 0 if usual >= 100 else 1 if usual >= 1 else None


def _across(
    title: Text | None, heads: list[Words], rows: Sequence[tuple[list[Words], Amounts]], years: range
) -> Table:
    decimals = _decimals(amount for _, own in rows for amount in own)
    cells: list[list[Words | Number]] = [
        [*labels, *(Number(amount, decimals=decimals) for amount in (*own, sum(own)))] for labels, own in rows
    ]
    return Table(title, [*heads, *map(str, years), Text("Total", "계")], cells)


def totals_table(title: Text | None, field: str, rows: list[Row], years: range) -> Table:
    total = (_ALL, _added(own for _, own in rows))
    listed = [*rows, total] if len(rows) > 1 else [total] if rows[0][0] == _NOT_STATED else rows
    return _across(title, [TITLES[field]], [([name], own) for name, own in listed], years)


def projection_table(title: Text | None, projection: Sequence[Json], years: range, *, sheet: bool) -> Table:
    """Each ministry's types of facility, with its subtotal. On a page one column holds both names, since a table
    that is too wide repeats only its first."""
    members: dict[str | None, list[Json]] = {}
    for row in projection:
        members.setdefault(row["ministry"], []).append(row)
    rows: list[tuple[list[Words], Amounts]] = []
    for ministry, own in members.items():
        groups, name = headed(by_year(own, "group", "payments", years)), _heading(ministry)
        if len(groups) > 1:
            groups.append((_SUBTOTAL, _added(amounts for _, amounts in groups)))
        for group, amounts in groups:
            rows.append(([name, group] if sheet else [name + same("·") + group], amounts))
    total = _added(by_year(projection, "ministry", "payments", years).values())
    rows.append(([_ALL, ""] if sheet else [_ALL], total))
    return _across(title, [MINISTRY, GROUP] if sheet else [MINISTRY + same("·") + GROUP], rows, years)


def yearly_table(title: Text | None, years: list[Json], *, uncertain: bool) -> Table:
    """Of these rows of the result's `years`."""
    titles = {"committed": COMMITTED}
    if uncertain:
        titles |= {
            "payment_mean": Text("Mean paid", "평균 지급 총액"),
            "payment_p95": glossary.PERCENTILE_95,
            "payment_p99": glossary.PERCENTILE_99,
        }
    chances = {}
    if years[0]["ceiling"] is not None:
        titles["ceiling"] = CEILING
        chances["probability_over_ceiling"] = Text("Chance over it", "초과 확률")
    if any(column(years, "probability_of_any_default")):
        chances["probability_of_any_default"] = Text("Chance of a default", "부도 발생 확률")
    decimals = _decimals(column(years, "payment_mean"))
    rows: list[list[Words | Number]] = [
        [
            str(row["year"]),
            *(Number(row[name], decimals=decimals) for name in titles),
            *(Number(row[name], "percent", 2) for name in chances),
        ]
        for row in years
    ]
    return Table(title, [glossary.YEAR, *titles.values(), *chances.values()], rows)

"""Facts and tables as a page shows them: written out, cut if long, and split if too wide for A4."""

from dataclasses import dataclass, replace
from itertools import groupby

from app.reports.charts.lettering import ems
from app.reports.content.outline import Fact
from app.reports.content.tables import Table
from app.reports.content.values import MISSING, Cell, column_decimals, table_decimals
from app.schema.words.text import Language, money

_MOST_ROWS, _CUT_ROWS, _MOST_COLUMNS = 120, 50, 60
_PAGE_EMS, _PADDING_EMS, _LONGEST_TEXT_EMS = 60, 1.3, 14


@dataclass(frozen=True)
class Column:
    title: str
    texts: list[str]
    numeric: bool
    leads: bool = False  # the first of its block, or of a fold

    @property
    def style(self) -> str:
        return " ".join(["lead"] * self.leads + ["n" if self.numeric else "t"])

    @property
    def width(self) -> float:
        """A title wraps between words, and so does a long text."""
        body = max(map(ems, self.texts), default=0)
        title = max([ems(self.title) / 2.6, *map(ems, self.title.split())])
        return (
            max(min(title, _LONGEST_TEXT_EMS), body if self.numeric else min(body, _LONGEST_TEXT_EMS))
            + _PADDING_EMS
        )


@dataclass(frozen=True)
class Grid:
    """Each of `blocks` fits the page, and starts with the table's first column."""

    table: Table
    blocks: list[list[Column]]
    rows_shown: int
    columns_shown: int
    has_money: bool


def grid_of(table: Table, language: Language, *, exact: bool) -> Grid:
    table = table.turned() if table.by_column else table
    rows = [
        row[:_MOST_COLUMNS] for row in table.rows(_MOST_ROWS if table.length <= _MOST_ROWS else _CUT_ROWS)
    ]
    titles = [title[language] for title in table.columns.values()][:_MOST_COLUMNS]
    cells = [[row[index] for row in rows] for index in range(len(titles))]
    parts = zip(titles, cells, table_decimals(cells, exact=exact), strict=True)
    columns = [_column(*part, language) for part in parts]
    if len(rows) == table.length and not table.by_column:  # a column of nothing but nulls is left to the CSV
        columns = [column for column in columns if set(column.texts) != {MISSING}] or columns
    has_money = any(cell.format == "money" for row in rows for cell in row)
    return Grid(table, _blocks(columns, may_fold=not table.by_column), len(rows), len(titles), has_money)


def _column(title: str, cells: list[Cell], decimals: list[int], language: Language) -> Column:
    texts = [cell.text(language, count) for cell, count in zip(cells, decimals, strict=True)]
    return Column(
        title, texts, any(cell.is_number for cell in cells) or all(cell.value is None for cell in cells)
    )


def _blocks(columns: list[Column], *, may_fold: bool) -> list[list[Column]]:
    """As few as will fit, of about equal width."""
    if not columns:
        return []
    first, rest = replace(columns[0], leads=True), columns[1:]
    folds = min(4, len(first.texts) // 7, int(_PAGE_EMS / (3 + sum(column.width for column in columns))))
    if may_fold and folds > 1:
        return [_folded([first, *rest], folds)]
    blocks = [[first]]
    for count in range(1, len(rest) + 1):
        size = -(-len(rest) // count)
        blocks = [[first, *rest[start : start + size]] for start in range(0, len(rest), size)]
        if all(sum(column.width for column in block) <= _PAGE_EMS for block in blocks):
            break
    return blocks


def _folded(columns: list[Column], folds: int) -> list[Column]:
    """A long and narrow table goes on beside itself, as a newspaper's column does."""
    height = -(-len(columns[0].texts) // folds)
    return [
        replace(column, texts=[*column.texts[fold * height :], *[""] * height][:height])
        for fold in range(folds)
        for column in columns
    ]


def fact_groups(
    facts: list[Fact], language: Language, unit: str | None, *, exact: bool
) -> list[tuple[str | None, list[tuple[str, str]]]]:
    """Titles and values, under the titles of the objects that hold them."""

    def written(fact: Fact) -> str:
        decimals = column_decimals(fact.cells, exact=exact)
        text = " / ".join(cell.text(language, n) for cell, n in zip(fact.cells, decimals, strict=True))
        is_money = fact.cells[0].format == "money" and fact.cells[-1].is_number
        # `money` knows whether a space comes before the unit.
        return text + money(0, unit)[language].removeprefix("0") if is_money else text

    order = list(dict.fromkeys(fact.group for fact in facts))
    groups = groupby(sorted(facts, key=lambda fact: order.index(fact.group)), lambda fact: fact.group)
    return [
        (group and group[language], [(fact.title[language], written(fact)) for fact in members])
        for group, members in groups
    ]

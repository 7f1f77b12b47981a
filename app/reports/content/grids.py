"""Facts and tables as a report shows them: written out, cut if long, and split if too wide for A4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from app.reports.content.outline import Fact
from app.reports.content.tables import Table
from app.reports.content.values import MISSING, Cell, column_decimals, table_decimals
from app.reports.content.widths import ems
from app.schema.declaring import report
from app.schema.words.text import Language, money

_MOST_ROWS, _CUT_ROWS, _MOST_COLUMNS = 120, 50, 60
_FEW_COLUMNS = 6  # a table of no more keeps its columns of zeros
_PAGE_EMS, _PADDING_EMS, _LONGEST_TEXT_EMS = 60, 1.3, 14


@dataclass(frozen=True)
class Column:
    title: str
    texts: list[str]
    numeric: bool
    leads: bool = False  # the first of its block, or of a fold

    @property
    def width(self) -> float:
        """A title wraps between words, and so does a long text."""
        body = max(map(ems, self.texts), default=0)
        title = max([ems(self.title) / 2.6, *(1.1 * ems(word) for word in self.title.split())])
        return (
            max(min(title, _LONGEST_TEXT_EMS), body if self.numeric else min(body, _LONGEST_TEXT_EMS))
            + _PADDING_EMS
        )


@dataclass(frozen=True)
class Layout:
    """Each of `blocks` fits the page, and starts with the table's first column."""

    table: Table
    blocks: list[list[Column]]
    rows_shown: int
    columns_shown: int
    has_money: bool
    zeros: list[str]  # the titles of the amounts that are zero in every row, and so left out


def layout_of(table: Table, language: Language, *, exact: bool) -> Layout:
    table = table.turned() if table.by_column else table
    rows = [
        row[:_MOST_COLUMNS] for row in table.rows(_MOST_ROWS if table.length <= _MOST_ROWS else _CUT_ROWS)
    ]
    titles = [title[language] for title in table.columns.values()][:_MOST_COLUMNS]
    cells = [[row[index] for row in rows] for index in range(len(titles))]
    parts = zip(titles, cells, table_decimals(cells, exact=exact), strict=True)
    columns = [_column(*part, language) for part in parts]
    zeros: list[Column] = []
    if len(rows) == table.length and not table.by_column:  # a column of nothing but nulls is left to the CSV
        if not exact and len(columns) > _FEW_COLUMNS and len(rows) > 1:
            zeros = [column for column, own in zip(columns, cells, strict=True) if _are_zero(own)]
            columns = [column for column in columns if column not in zeros] or columns
        columns = [column for column in columns if set(column.texts) != {MISSING}] or columns
    has_money = any(cell.format == "money" for row in rows for cell in row)
    blocks = _blocks(columns, may_fold=not table.by_column)
    return Layout(table, blocks, len(rows), len(titles), has_money, [column.title for column in zeros])


def _are_zero(cells: list[Cell]) -> bool:
    return all(cell.format == "money" and cell.value == 0 for cell in cells)


def declared_cell(entry: report.Words | report.Number, language: Language) -> Cell:
    if isinstance(entry, report.Number):
        return Cell(entry.value, entry.format)
    return Cell(report.in_language(entry, language))


def declared_blocks(table: report.Table, language: Language) -> list[list[Column]]:
    """Of a table that a kind has laid out itself."""
    entries = [[row[index] for row in table.rows] for index in range(len(table.columns))]
    cells, columns = [[declared_cell(entry, language) for entry in own] for own in entries], []
    for title, own, read, counts in zip(table.columns, entries, cells, table_decimals(cells), strict=True):
        column = _column(report.in_language(title, language), read, counts, language)
        for row, entry in enumerate(own):
            if isinstance(entry, report.Number):
                count = counts[row] if entry.decimals is None else entry.decimals
                column.texts[row] = entry.mark + read[row].text(language, count)
        columns.append(column)
    return _blocks(columns, may_fold=False)


def is_narrow(columns: Sequence[Column]) -> bool:
    """Whether half a page holds them with no text wrapped."""
    widths = (max(map(ems, [column.title, *column.texts])) for column in columns)
    return sum(1.2 * width + _PADDING_EMS for width in widths) < _PAGE_EMS / 2


def shares_of(columns: Sequence[Column]) -> list[float]:
    """Of the page's width. Room to spare goes first to texts that would otherwise wrap."""
    widths = [column.width for column in columns]
    wanted = [
        0 if column.numeric else max(0, max(map(ems, column.texts), default=0) * 1.05 + _PADDING_EMS - width)
        for column, width in zip(columns, widths, strict=True)
    ]
    given = min(1, max(0, _PAGE_EMS - sum(widths)) / (sum(wanted) or 1))
    widths = [width + given * more for width, more in zip(widths, wanted, strict=True)]
    return [width / sum(widths) for width in widths]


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


def with_unit(amount: str, unit: str | None, language: Language) -> str:
    """`money` knows whether a space comes before the unit."""
    return amount + money(0, unit)[language].removeprefix("0")


def fact_groups(
    facts: list[Fact], language: Language, unit: str | None, *, exact: bool
) -> list[tuple[str | None, list[tuple[str, str]]]]:
    """Titles and values, under the titles of the objects that hold them."""

    def written(fact: Fact) -> str:
        decimals = column_decimals(fact.cells, exact=exact)
        text = " / ".join(cell.text(language, n) for cell, n in zip(fact.cells, decimals, strict=True))
        is_money = fact.cells[0].format == "money" and fact.cells[-1].is_number
        return with_unit(text, unit, language) if is_money else text

    order = list(dict.fromkeys(fact.group for fact in facts))
    groups = groupby(sorted(facts, key=lambda fact: order.index(fact.group)), lambda fact: fact.group)
    return [
        (group and group[language], [(fact.title[language], written(fact)) for fact in members])
        for group, members in groups
    ]

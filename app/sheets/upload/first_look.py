"""What the headers alone say of a table, which is what its timeline needs before any line is matched."""

from dataclasses import dataclass

from app.sheets.notation.periods import read_periods
from app.sheets.tables.finding import Table
from app.sheets.tables.timeline import Order, find_period_column
from app.sheets.upload.draft import Draft
from app.sheets.upload.headers import Choice, Headers
from app.sheets.upload.targets import Target


@dataclass(frozen=True)
class FirstLook:
    lead: Target  # the series whose nature decides what the rows are
    order: Order
    period_column: int | None
    columns: list[int]  # those that seem to hold series, by which a row is judged
    dates: Target | None = None  # the field that the period column itself fills


def first_look(table: Table, headers: Headers, chosen: list[tuple[Choice, int]], draft: Draft) -> FirstLook:
    named = _named_columns(table, headers, chosen, draft)
    series = {column: target for column, target in named.items() if not target.is_date}
    dated = next((column for column in named if column not in series), None)
    amounts = (target for target in series.values() if target.is_money)
    lead = next(amounts, headers.named or next(iter(series.values()), headers.targets[0]))
    order = _order(lead, draft) if dated is None else "any"
    period_column = (
        next((column for choice, column in chosen if not choice.target), None) if dated is None else dated
    )
    if period_column is None:
        period_column = find_period_column(table, set(named), order, paced=bool(draft.held(lead.pace)))
    figures = [column for column in table.figures if column != period_column]
    headed = [column for column in figures if table.header(column)]
    columns = sorted({*series, *headed}) if headers.named and not lead.is_money else sorted(series)
    columns = columns or headed or figures or table.filled or [0]
    return FirstLook(lead, order, period_column, columns, None if dated is None else named[dated])


def _named_columns(
    table: Table, headers: Headers, chosen: list[tuple[Choice, int]], draft: Draft
) -> dict[int, Target]:
    named = {column: choice.target for choice, column in chosen if choice.target}
    if "only" in draft.query.options:
        return named
    settled = {*draft.query.fields, *(target.path for target in named.values())}
    for column in sorted((table.headings.keys() & table.filled) - {column for _, column in chosen}):
        for target in headers.meaning(table.headings[column]).targets[:1]:
            if target.path not in settled and not (target.is_date and _holds_periods(table, column)):
                named[column] = target
    return named


def _holds_periods(table: Table, column: int) -> bool:
    """Under the header Date stand years or months as often as days."""
    labels = [label for label in table.labels(column, table.body[:20]) if label]
    periods = zip(labels, read_periods(labels), strict=True)
    # A large count is a day's serial number, and a long label is a day.
    named = [label for label, p in periods if p and len(label) < 8 and (p.calendar or p.index < 1000)]
    return 2 * len(named) > len(labels)


def _order(lead: Target, draft: Draft) -> Order:
    if lead.is_record:
        return "records"
    if lead.pace:
        return "periods"
    return "years" if lead.is_money or draft.beside(lead, "first_year") else "any"

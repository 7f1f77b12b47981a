"""Finds the table of each sheet, and chooses the sheet to read."""

from app.schema.words.refusals import InputError, Refusal
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet, quoted
from app.sheets.tables.finding import Table, table_by_headers, table_by_numbers
from app.sheets.tables.log import listed
from app.sheets.upload.headers import Headers
from app.sheets.upload.targets import Target

_NO_TABLE = Refusal(
    "no_table",
    "{state}. Send a table with columns or rows for: {paths}.",
    "{field}{state}. 다음 항목을 열이나 행으로 담은 표를 올리십시오: {paths}.",
)
_WHICH_SHEET = Refusal(
    "several_sheets_fit",
    "is required, for several sheets hold a table: {names}. Name one.",
    "표가 있는 시트가 여럿입니다: {names}. {field}에 하나를 지정하십시오.",
)


def tables_of(sheets: list[Sheet], headers: Headers) -> list[Table]:
    """By their headers; failing any, by where the numbers are. A hidden sheet is read only when named."""
    shown = [sheet for sheet in sheets if sheet.rows and (len(sheets) == 1 or not sheet.hidden)]
    found = [table for sheet in shown if (table := table_by_headers(sheet, headers.knows))]
    if any(table.is_series for table in found):
        return found
    # A known word in a box of single figures, or in a download's metadata, makes no table.
    unnamed = [table for sheet in shown if (table := table_by_numbers(sheet))]
    return [table for table in unnamed if found and table.period_columns(set())] or found or unnamed


def choose_table(sheets: list[Sheet], tables: list[Table], headers: Headers, needed: list[Target]) -> Table:
    """The only one; or else the only one that is over periods, or that has every series still `needed`.

    One that is needed but not required, as the revenue that a lease does without, counts only if some table has it.
    """
    if not tables:
        state = Text("is empty", "이 비어 있습니다")
        if any(any(map(any, sheet.rows)) for sheet in sheets):
            state = Text(
                "has no table of numbers under or beside its headers", "에서 숫자가 담긴 표를 찾지 못했습니다"
            )
        raise InputError("file", _NO_TABLE(state=state, paths=listed([t.path for t in headers.targets])))
    if len(tables) == 1:
        return tables[0]
    series = [table for table in tables if table.is_series] or tables
    lacking = [[t for t in needed if t.path not in _named_in(table, headers)] for table in series]
    whole = [table for table, own in zip(series, lacking, strict=True) if not own]
    enough = [table for table, own in zip(series, lacking, strict=True) if not any(t.required for t in own)]
    fitting = whole or enough or series
    if len(fitting) > 1:
        raise InputError("sheet", _WHICH_SHEET(names=quoted([table.sheet.name or "" for table in fitting])))
    return fitting[0]


def _named_in(table: Table, headers: Headers) -> set[str]:
    filled = set(table.filled)
    headings = [table.headings[column] for column in table.known if column in filled]
    return {target.path for heading in headings for target in headers.meaning(heading).targets}

"""What an upload would make of a file: its sheets, its lines, and the fields that they would fill."""

from math import isfinite

from pydantic import BaseModel, Field

from app.schema.words.refusals import InputError
from app.sheets.files.grid import Broken, Cell, Sheet, is_number, loose_number
from app.sheets.files.opening import open_file, sheet_name
from app.sheets.tables.finding import Table, table_by_numbers
from app.sheets.tables.lines import Line, Role, lines_of
from app.sheets.tables.timeline import Timeline
from app.sheets.upload.reading import Reading

Shown = float | str | None
_FIRST_VALUES, _MOST_LINES = 5, 2_000
_CORNER_ROWS, _CORNER_COLUMNS, _MOST_CORNERS, _LONGEST_TEXT = 60, 12, 50, 100


class SheetPreview(BaseModel):
    name: str | None = Field(description="Null for a CSV file.")
    rows: int
    columns: int
    hidden: bool
    has_table: bool = Field(description="Whether it holds lines over periods, or headers that name a field.")
    corner: list[list[Shown]] = Field(
        description="Its first 60 rows and 12 columns from A1, in the first 50 sheets."
    )


class FieldPreview(BaseModel):
    field: str
    title: str
    title_ko: str


class LineUse(BaseModel):
    field: str
    negative: bool = Field(description="The line is taken off the field, not added to it.")


class LinePreview(BaseModel):
    key: str = Field(
        description="Names this line alone in `column.` and `sum.`: `@7` is row 7, `@C` column C."
    )
    header: str
    group: str | None = Field(description="The header above it or to its left.")
    cells: str
    values: list[Shown] = Field(description="The first five, as the file has them.")
    total: float | None
    role: Role
    within: list[str] = Field(description="The keys of the totals that hold this line.")
    field: str | None = Field(description="That of its first use.")
    negative: bool
    uses: list[LineUse] = Field(description="A part may fill one field and be taken off another.")
    reason: str | None = Field(description="Why it would not be read.")
    reason_ko: str | None


class FilePreview(BaseModel):
    sheets: list[SheetPreview]
    sheet: str | None = Field(description="The one chosen.")
    fields: list[FieldPreview] = Field(description="Those that a line may fill.")
    periods: list[str] = Field(description="The labels of the lines' first values.")
    lines: list[LinePreview] = Field(description="Of the chosen table, up to 2,000.")


def preview_of(reading: Reading, raw: bytes) -> FilePreview:
    """It raises only for a file that does not open."""
    table, timeline = reading.table, reading.timeline
    if table and timeline is None:
        timeline = _any_timeline(table)
    lines = reading.lines or (_bare_lines(table, timeline) if table and timeline else [])
    lines = [line for line in lines if line.has_values and not _is_margin(line, timeline)][:_MOST_LINES]
    uses: dict[Line, list[LineUse]] = {
        line: [LineUse(field=path, negative=False)] for line, path in reading.settings.items()
    }
    for term in sorted(reading.matching.terms, key=lambda term: term.negative):
        uses.setdefault(term.line, []).append(LineUse(field=term.target.path, negative=term.negative))
    labelled = timeline.rows[:_FIRST_VALUES] if timeline and timeline.column is not None else []
    return FilePreview(
        sheets=[_sheet(sheet, at, table) for at, sheet in enumerate(_every_sheet(reading, raw))],
        sheet=table.sheet.name if table else None,
        fields=[
            FieldPreview(field=t.pattern, title=t.title.en, title_ko=t.title.ko) for t in reading.targets
        ],
        periods=[table.sheet.text(row, timeline.column or 0) for row in labelled]
        if table and timeline
        else [],
        lines=[_line(line, uses.get(line, []), reading) for line in lines],
    )


def _is_margin(line: Line, timeline: Timeline | None) -> bool:
    """Words before the periods, as 건설기간 over its years, are no line to choose."""
    return line.role == "note" and line.column < ((timeline and timeline.column) or 0)


def _every_sheet(reading: Reading, raw: bytes) -> list[Sheet]:
    if reading.sheets and not sheet_name(reading.draft.query.options.get("sheet")):
        return reading.sheets
    try:
        return open_file(raw, reading.limits)
    except InputError:  # another sheet may be past a limit that the one named is within
        if reading.sheets:
            return reading.sheets
        raise


def _any_timeline(table: Table) -> Timeline:
    """Where the timeline was refused, the lines are still shown."""
    column = next((found.column for found in table.period_columns(set(table.known))), None)
    return Timeline(
        [row for row in table.body if any(cell != "" for cell in table.sheet.rows[row])], [], column
    )


def _bare_lines(table: Table, timeline: Timeline) -> list[Line]:
    try:
        return lines_of(table, timeline, knows=lambda _: False, is_balance=lambda _: False, amounts=False)
    except InputError:  # too many, which is among the errors already
        return []


def _shown(cell: Cell) -> Shown:
    if isinstance(cell, Broken):
        return cell.detail if cell.detail.startswith("#") else None
    return float(cell) if isinstance(cell, float) else cell[:_LONGEST_TEXT] or None


def _sheet(sheet: Sheet, position: int, chosen: Table | None) -> SheetPreview:
    table = chosen if chosen and chosen.sheet.name == sheet.name else table_by_numbers(sheet)
    rows = sheet.rows[:_CORNER_ROWS] if position < _MOST_CORNERS else []
    return SheetPreview(
        name=sheet.name,
        rows=len(sheet.rows),
        columns=sheet.width,
        hidden=sheet.hidden,
        has_table=table is not None
        and table.is_series
        and bool(table.known or (table.figures and table.period_columns(set()))),
        corner=[[_shown(cell) for cell in cells[:_CORNER_COLUMNS]] for cells in rows],
    )


def _line(line: Line, uses: list[LineUse], reading: Reading) -> LinePreview:
    cells, reason = (
        [line.sheet.at(row, line.column) for row in line.rows[:_FIRST_VALUES]],
        reading.reasons.get(line),
    )
    return LinePreview(
        key=line.key,
        header=line.header,
        group=line.heading.group or None,
        cells=line.sheet.span(min(line.rows, default=0), max(line.rows, default=0), line.column),
        values=[loose_number(cell, line.mark) if is_number(cell) else _shown(cell) for cell in cells],
        total=line.total if line.role != "note" and isfinite(line.total) else None,
        role=line.role,
        within=[whole.key for whole in line.wholes()],
        field=uses[0].field if uses else None,
        negative=bool(uses) and uses[0].negative,
        uses=uses,
        reason=reason.en if reason else None,
        reason_ko=reason.ko if reason else None,
    )

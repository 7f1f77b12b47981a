"""The sheets of a live model, in their order."""

from app.reports.formats.live_model.formulas import Layout
from app.reports.formats.live_model.rows import Row, Sheet
from app.reports.formats.live_model.sheets.checks import checks
from app.reports.formats.live_model.sheets.debt import debt
from app.reports.formats.live_model.sheets.funding import funding
from app.reports.formats.live_model.sheets.inputs import inputs
from app.reports.formats.live_model.sheets.operations import operations
from app.reports.formats.live_model.sheets.rate_search import rate_search
from app.reports.formats.live_model.sheets.returns import returns
from app.reports.formats.live_model.sheets.statements import statements
from app.reports.formats.live_model.sheets.tax import tax
from app.reports.formats.live_model.sheets.timeline import timeline
from app.reports.formats.live_model.sheets.waterfall import waterfall
from app.reports.formats.live_model.subject import Subject
from app.schema.words import glossary
from app.schema.words.text import Language

_STAGES = (timeline, funding, debt, operations, tax, waterfall, statements, returns)


def live_model(subject: Subject, language: Language) -> Layout:
    given = inputs(subject, language)
    sheets = [
        given,
        *(stage(subject) for stage in _STAGES),
        checks(subject, [row for row in given.rows if row.role != "formula"], language),
        rate_search(subject),
    ]
    for number, sheet in enumerate(sheets):
        sheet.top = _top(sheet, number)
    return Layout(sheets, language)


def _top(sheet: Sheet, number: int) -> dict[int, Row]:
    """Every sheet shows the checks' verdict, and one that runs in time shows the years."""
    top = {0: Row(name=f"verdict_{number}", label=sheet.title, form="status", formula="check_all")}
    if sheet.dated:
        span = range(max(row.span.stop for row in sheet.rows if row.span))
        top[2] = Row(
            name=f"years_{number}",
            label=glossary.YEAR,
            form="year",
            formula="year",
            span=span,
            emphasis="head",
        )
    return top

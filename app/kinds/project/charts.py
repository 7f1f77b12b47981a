"""A project's charts. Release 1.0.0 stored no waterfall or thresholds, and its cases go without those."""

from collections.abc import Iterator

from app.kinds.project.result import (
    CASH_AVAILABLE,
    DIVIDENDS,
    PAYMENTS,
    SCHEME_BASE,
    SENIOR_SERVICE,
    SUBORDINATED_PAID,
    TOP_UP,
)
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Axis, Bars, Chart, Layer, Line, Marker
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text


def _bars(table: list[Json], labels: dict[str, Text]) -> list[Layer]:
    x = column(table, "year")
    return [
        Bars(label, x, column(table, name), stacked=True)
        for name, label in labels.items()
        if any(row.get(name) for row in table)
    ]


def _cash(result: Json) -> Chart:
    years = result["years"]
    x = column(years, "year")
    if waterfall := result.get("waterfall"):
        paid = {
            "senior_service": SENIOR_SERVICE,
            "subordinated_paid": SUBORDINATED_PAID,
            "dividends": DIVIDENDS,
        }
        layers = [*_bars(waterfall, paid), Line(CASH_AVAILABLE, x, column(years, "cash_available"))]
        return Chart(
            Text("Who is paid from each year's cash", "연도별 상환재원과 배분"),
            YEAR_AXIS,
            AMOUNT_AXIS,
            layers,
        )
    uses = {"interest": Text("Interest", "이자"), "principal": Text("Principal", "원금"), "tax": glossary.TAX}
    layers = [*_bars(years, uses), Line(glossary.OPERATING_CASH, x, column(years, "operating_cash"))]
    title = Text("Operating cash against debt service and tax", "영업현금흐름과 원리금·법인세")
    return Chart(title, YEAR_AXIS, AMOUNT_AXIS, layers)


def _cover(given: Json, years: list[Json]) -> Chart:
    layers: list[Layer] = [
        Line(glossary.DSCR, column(years, "year"), column(years, "dscr")),
        Marker(Text("Cash just meets debt service", "상환재원 = 원리금"), y=1),
    ]
    for label, level in (
        (Text("Dividends stop", "배당 제한 기준"), (given.get("dividends") or {}).get("lock_up_dscr")),
        (Text("Guaranteed", "정부 보장 수준"), given.get("guaranteed_dscr")),
    ):
        if level and level != 1:
            layers.append(Marker(label, y=level))
    title = Text("Debt service cover", "연도별 부채상환비율")
    return Chart(title, YEAR_AXIS, Axis(Text("DSCR", "부채상환비율(배)")), layers)


def _thresholds(table: list[Json]) -> Chart:
    x, lower, upper = (column(table, name) for name in ("year", "guarantee_threshold", "clawback_threshold"))
    layers: list[Layer] = [Line(SCHEME_BASE, x, column(table, "base"))]
    if any(lower):
        layers.append(Line(glossary.GUARANTEE_LEVEL, x, lower, dashed=True))
    if any(upper) and upper != lower:
        layers.append(Line(glossary.CLAWBACK_THRESHOLD, x, upper, dashed=True))
    return Chart(Text("The scheme's thresholds", "기준금과 정산 대상 금액"), YEAR_AXIS, AMOUNT_AXIS, layers)


def _support(income: list[Json]) -> Iterator[Chart]:
    layers = _bars(income, {"payments": PAYMENTS, "guarantee": glossary.GUARANTEE, "top_up": TOP_UP})
    if any(clawback := column(income, "clawback")):
        layers.append(Line(glossary.CLAWBACK, column(income, "year"), clawback))
    if layers:
        layers = [*_bars(income, {"revenue": glossary.REVENUE}), *layers]
        yield Chart(Text("Revenue and support", "운영수입과 정부 지원"), YEAR_AXIS, AMOUNT_AXIS, layers)


def _capital(result: Json) -> Chart:
    building, years = result["construction"], result["years"]
    timeline = column(building + years, "year")
    paid = [-(amount or 0.0) for amount in column(building, "equity")]
    paid[-1] -= result.get("opening_reserve") or 0.0
    layers: list[Layer] = [
        Bars(glossary.CASH_TO_EQUITY, timeline, paid + column(years, "equity_cash")),
        Line(glossary.DEBT_OUTSTANDING, timeline, column(building + result["balance_sheet"], "debt")),
    ]
    title = Text("Shareholders' cash and the debt", "출자자 현금흐름과 차입금 잔액")
    return Chart(title, YEAR_AXIS, AMOUNT_AXIS, layers)


def charts(given: Json, result: Json) -> Iterator[Chart]:
    yield _cash(result)
    if result["dscr_min"] is not None:
        yield _cover(given, result["years"])
    if result.get("thresholds"):
        yield _thresholds(result["thresholds"])
    yield from _support(result["income_statement"])
    yield _capital(result)

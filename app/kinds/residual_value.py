"""The book value of a project's facilities, year by year: what abandoning it would recover."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.shared.fields import CalendarYear
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Bars, Chart, Line, Report
from app.schema.declaring.results import Json, Money, Outcome, Ratio, Result, column, rows
from app.schema.fields.model import Model, Request, Rule, no_longer, padded
from app.schema.fields.types import (
    Items,
    Label,
    NonNegative,
    Series,
    Shown,
    Whole,
    Year,
    about,
    about_term,
    limited,
    within,
)
from app.schema.words import glossary
from app.schema.words.text import Text, money
from engine.options.residual_value import book_values

_MOST_ASSETS = 200
_NAME = about("Asset", "자산명", Text("Such as pipes or pumps.", "관로, 펌프 등 자산의 이름입니다."))
_LIFE = about("Service life", "내용연수", Text("In years.", "연 단위입니다."))
_TOTAL = about("Total investment", "투자비 합계")
_FINAL = about(
    "Residual value",
    "기말 잔존가치",
    Text("The book value at the end of the term.", "사업기간 말의 장부가액입니다."),
)


class DepreciatingAsset(Model):
    name: Annotated[Label | None, _NAME] = None
    service_life: Annotated[float, within(1, 200), Shown("number"), _LIFE]
    investment: Annotated[
        Series[NonNegative],
        about_term(
            glossary.INVESTMENT,
            Text(
                "By year, from the first. The list may end early.",
                "첫해부터 연도별로 입력합니다. 투자가 끝난 뒤는 비워도 됩니다.",
            ),
            aliases=("capex", "시설투자비", "시설개량비", "취득가액"),
        ),
    ]


class ResidualValue(Request):
    first_year: Annotated[
        Year | None,
        about_term(glossary.FIRST_YEAR, Text("Of the first investment.", "첫 투자가 이루어지는 연도입니다.")),
    ] = None
    assets: Annotated[
        Items[DepreciatingAsset],
        Field(max_length=_MOST_ASSETS),
        about("Assets", "자산", Text("One for each life.", "내용연수가 같은 자산끼리 묶어 입력합니다.")),
    ]
    term_years: Annotated[
        Annotated[int, Whole(1), limited("max_periods")] | None,
        about_term(
            glossary.TERM,
            Text(
                "By default, as long as the longest list of investment.",
                "비우면 가장 긴 투자비 목록의 연수를 씁니다.",
            ),
        ),
    ] = None
    depreciation_starts: Annotated[
        Literal["next_year", "same_year"],
        about(
            "Depreciation starts",
            "감가상각 개시",
            Text(
                "In the year after an outlay, or with a full year in its own.",
                "투자 다음 해부터 상각하거나, 투자한 해부터 1년분을 상각합니다.",
            ),
        ),
    ] = "next_year"

    def rules(self) -> Iterator[Rule]:
        for index, asset in enumerate(self.assets):
            yield no_longer(f"assets.{index}.investment", asset.investment, "the term", self.term())

    def term(self) -> int:
        return self.term_years or max(len(asset.investment) for asset in self.assets)


class BookValueYear(Result):
    year: CalendarYear
    investment: Annotated[Money, about_term(glossary.INVESTMENT)]
    depreciation: Annotated[Money, about_term(glossary.DEPRECIATION)]
    book_value: Annotated[
        Money, about_term(glossary.BOOK_VALUE, Text("At the year's end.", "연말 기준입니다."))
    ]


class AssetBookValue(Result):
    name: Annotated[str, _NAME]
    service_life: Annotated[Ratio, _LIFE]
    total_investment: Annotated[Money, _TOTAL]
    residual_value: Annotated[Money, _FINAL]


class ResidualValueResult(Result):
    residual_value: Annotated[Money, _FINAL]
    total_investment: Annotated[Money, _TOTAL]
    total_depreciation: Annotated[Money, about("Total depreciation", "감가상각 누계액")]
    salvage: Annotated[
        list[Money],
        about(
            "Salvage",
            "연도별 잔존가치",
            Text(
                "The book values, as `abandon.salvage` takes them.",
                "연도별 장부가액이며, 포기옵션의 잔존가치로 그대로 쓸 수 있습니다.",
            ),
        ),
    ]
    years: Annotated[list[BookValueYear], about_term(glossary.BY_YEAR)]
    assets: Annotated[list[AssetBookValue], about("By asset", "자산별 결과")]


def value(request: ResidualValue) -> Outcome[ResidualValueResult]:
    term, same_year = request.term(), request.depreciation_starts == "same_year"
    outlays = np.array([padded(asset.investment, term, 0.0) for asset in request.assets])
    books = np.array(
        [
            book_values(outlay, service_life=asset.service_life, same_year=same_year)
            for asset, outlay in zip(request.assets, outlays, strict=True)
        ]
    )
    investment, book = outlays.sum(axis=0), books.sum(axis=0)
    depreciation = np.maximum(investment - np.diff(book, prepend=0.0), 0.0)
    years = np.arange(term) + (request.first_year or 1)
    result = ResidualValueResult(
        residual_value=book[-1],
        total_investment=investment.sum(),
        total_depreciation=depreciation.sum(),
        salvage=book.tolist(),
        years=rows(year=years, investment=investment, depreciation=depreciation, book_value=book),
        assets=rows(
            name=[asset.name or str(number) for number, asset in enumerate(request.assets, start=1)],
            service_life=[asset.service_life for asset in request.assets],
            total_investment=outlays.sum(axis=1),
            residual_value=books[:, -1],
        ),
    )
    return Outcome(result)


def report(given: Json, result: Json) -> Report:
    years, unit = result["years"], given["unit"]
    x = column(years, "year")
    headline = Text(
        "Of {invested} invested, {left} remains on the books at the end of the term.",
        "총 투자비 {invested} 가운데 사업기간 말의 잔존가치는 {left}입니다.",
    ).fill(invested=money(result["total_investment"], unit), left=money(result["residual_value"], unit))
    chart = Chart(
        Text("Book value by year", "연도별 잔존가치"),
        YEAR_AXIS,
        AMOUNT_AXIS,
        [
            Bars(glossary.INVESTMENT, x, column(years, "investment")),
            Bars(glossary.DEPRECIATION, x, column(years, "depreciation")),
            Line(glossary.BOOK_VALUE, x, column(years, "book_value")),
        ],
    )
    limit = Text(
        "Book value is cost less straight-line depreciation, with no scrap value and no indexing. What is paid "
        "on termination is set by the contract, and may differ.",
        "잔존가치는 취득원가에서 정액법 감가상각액을 뺀 장부가액이며, 처분가치와 물가 변동은 반영하지 않습니다. "
        "실제 해지시지급금은 협약에 따라 달라질 수 있습니다.",
    )
    figures = ["residual_value", "total_investment", "total_depreciation"]
    return Report(headline=headline, figures=figures, charts=[chart], notes=[limit])


KIND = Kind(
    name="residual-value",
    title=Text("Residual value", "시설투자 잔존가치"),
    question=Text(
        "What are the facilities worth on the books in each year?",
        "시설의 장부상 잔존가치는 해마다 얼마인가?",
    ),
    model=Text(
        "Each year's investment is written off in a straight line over its service life.",
        "연도별 투자비를 자산의 내용연수에 걸쳐 정액법으로 상각합니다.",
    ),
    source="Jeong, Kim & Kim (2014), section 3.2.1",
    prices=NOMINAL,
    request=ResidualValue,
    result=ResidualValueResult,
    value=value,
    work=lambda request: Work(
        request.term() * (250 + len(request.assets) * (10 + request.term() / 40)), "assets"
    ),
    report=report,
)

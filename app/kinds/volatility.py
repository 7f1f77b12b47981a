"""The volatility and drift of a tariff, an index or any other price, from its history."""

from collections.abc import Iterator
from math import ceil, sqrt
from typing import Annotated

from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Axis, Bars, Chart, Line, Marker, Report
from app.schema.declaring.results import Count, Json, Outcome, Percent, Result, column, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import Request, Rule, series
from app.schema.fields.types import Items, Shown, about, about_term, limited, within
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    WRONG_LENGTH,
)
from app.schema.words.refusals import show
from app.schema.words.text import CaseWarning, Text, percent
from engine.options.volatility import autocorrelation, estimate, log_changes

_THREE_PRICES = Text(
    "A deviation needs two changes. Send at least 3.",
    "표준편차를 구하려면 변화율이 2개 필요합니다. 가격을 3개 이상 입력하십시오.",
)
_FEW_CHANGES = 20
_MOST_BARS = 120
_MOST_POINTS = 1_500


class PriceHistory(Request):
    prices: Annotated[
        Items[Annotated[float, within(0, above=True), Shown("money")]],
        limited("max_regression_rows"),
        about(
            "Prices",
            "가격",
            Text(
                "Levels, not changes: oldest first, evenly spaced, with no gaps.",
                "변화율이 아닌 가격 수준을 오래된 것부터 같은 간격으로 빠짐없이 입력합니다.",
            ),
            aliases=(
                "price",
                "tariff",
                "index",
                "cpi",
                "close",
                "요금",
                "수도요금",
                "지수",
                "소비자물가지수",
                "종가",
            ),
        ),
    ]
    periods_per_year: Annotated[
        float,
        within(0.01, 100_000),
        Shown("number"),
        about("Periods a year", "연간 관측 횟수", Text("12 if monthly.", "월별 자료이면 12입니다.")),
    ] = 1.0

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            len(self.prices) > 2, "prices", lambda: WRONG_LENGTH(value=show(self.prices), mend=_THREE_PRICES)
        )


class PriceChange(Result):
    period: Annotated[
        Count, about_term(glossary.PERIOD, Text("The first price is period 0.", "첫 가격이 0기입니다."))
    ]
    log_change: Annotated[Percent, about_term(glossary.LOG_CHANGE)]


class VolatilityResult(Result):
    volatility: Annotated[Percent, about_term(glossary.VOLATILITY, Text("Yearly.", "연율입니다."))]
    volatility_low: Annotated[Percent, about("95% interval, from", "95% 신뢰구간 하한")]
    volatility_high: Annotated[Percent, about("95% interval, to", "95% 신뢰구간 상한")]
    drift: Annotated[
        Percent,
        about(
            "Drift",
            "연평균 로그 변화율",
            Text("The mean log change, a year.", "로그 변화율의 평균을 연율로 환산한 값입니다."),
        ),
    ]
    growth_rate: Annotated[
        Percent,
        about(
            "Expected growth",
            "기대 상승률",
            Text(
                "exp(drift + σ²/2) − 1: the `tariff_growth` of tariff-paths.",
                "exp(평균 로그 변화율 + σ²/2) − 1이며, 요금·판매량 시뮬레이션의 요금 상승률로 씁니다.",
            ),
        ),
    ]
    observations: Annotated[Count, about("Changes observed", "변화율 관측 수")]
    changes: Annotated[list[PriceChange], about("Changes", "기간별 변화율")]


def value(request: PriceHistory) -> Outcome[VolatilityResult]:
    changes = log_changes(series(request.prices))
    count, figures = len(changes), estimate(changes, periods_per_year=request.periods_per_year)
    warnings = []
    # Changes that differ only by rounding have a spread and a correlation that mean nothing.
    if figures.volatility <= 1e-9:
        words = Text(
            "Every change is the same, so the volatility is 0. That is a schedule or a frozen price, and no "
            "evidence that the price is safe.",
            "변화율이 모두 같아 변동성이 0입니다. 계획값이거나 동결된 가격이며, 위험이 없다는 근거가 되지 않습니다.",
        )
        warnings.append(CaseWarning("no_variation", words))
    elif count < _FEW_CHANGES:
        words = Text(
            "With only {count} changes, the volatility could be anywhere from {low:.2%} to {high:.2%}.",
            "변화율이 {count}개뿐이어서 변동성의 95% 신뢰구간이 {low:.2%}~{high:.2%}로 넓습니다.",
        ).fill(count=count, low=figures.volatility_low, high=figures.volatility_high)
        warnings.append(CaseWarning("few_observations", words))
    elif abs(lagged := autocorrelation(changes)) > max(0.2, 2 / sqrt(count)):
        words = Text(
            "Each change has a correlation of {lagged:.2f} with the next, and the method takes them as "
            "independent. Risk over several years may be {way} than this volatility implies.",
            "변화율의 1차 자기상관이 {lagged:.2f}인데 이 방법은 변화율이 서로 독립이라고 가정합니다. 장기 위험은 "
            "이 변동성이 뜻하는 것보다 {way} 수 있습니다.",
        ).fill(lagged=lagged, way=Text("greater", "클") if lagged > 0 else Text("less", "작을"))
        warnings.append(CaseWarning("autocorrelated", words))
    table = rows(period=range(1, count + 1), log_change=changes)
    return Outcome(VolatilityResult(**vars(figures), observations=count, changes=table), warnings)


def work(request: PriceHistory) -> Work:
    count = len(request.prices)
    return Work(500 * count, "prices", result_bytes=bytes_of(VolatilityResult, changes=count))


def report(given: Json, result: Json) -> Report:
    headline = Text(
        "Volatility is {volatility} a year, with a drift of {drift}.",
        "변동성은 연 {volatility}, 평균 로그 변화율은 연 {drift}입니다.",
    ).fill(volatility=percent(result["volatility"]), drift=percent(result["drift"]))
    every, period = ceil(len(given["prices"]) / _MOST_POINTS), Axis(glossary.PERIOD, "count")
    changes, prices = result["changes"][::every], given["prices"]
    drawn = Bars if len(changes) <= _MOST_BARS else Line
    spacing = Text(
        "The prices are taken as {periods:g} a year.",
        "가격 자료를 연 {periods:g}회 관측한 것으로 보았습니다.",
    )
    if given["periods_per_year"] == 1:
        spacing += Text(
            "If they are monthly, periods_per_year must be 12.",
            "월별 자료라면 연간 관측 횟수를 12로 입력하십시오.",
        )
    spacing += Text(
        "A regulated price moves in rare steps, and its past may understate its risk.",
        "규제 요금은 드물게 계단식으로 조정되므로 과거 자료가 위험을 과소평가할 수 있습니다.",
    )
    return Report(
        headline=headline,
        figures=["volatility", "volatility_low", "volatility_high", "drift", "growth_rate", "observations"],
        charts=[
            Chart(
                Text("Prices", "가격 추이"),
                period,
                Axis(Text("Price", "가격"), "money"),
                [Line(None, range(0, len(prices), every), prices[::every])],
            ),
            Chart(
                Text("Log changes", "기간별 로그 변화율"),
                period,
                Axis(glossary.LOG_CHANGE, "percent"),
                [
                    drawn(None, column(changes, "period"), column(changes, "log_change")),
                    Marker(glossary.MEAN, y=result["drift"] / given["periods_per_year"]),
                ],
            ),
        ],
        notes=[spacing.fill(periods=given["periods_per_year"])],
    )


KIND = Kind(
    name="volatility",
    title=Text("Historical volatility", "역사적 변동성"),
    question=Text("How volatile has a tariff or an index been?", "요금이나 지수는 과거에 얼마나 변동했는가?"),
    model=Text(
        "The sample deviation of log changes, times the root of the periods in a year.",
        "로그 변화율의 표본 표준편차에 연간 관측 횟수의 제곱근을 곱합니다.",
    ),
    source="Jeong, Kim & Kim (2014), section 3.2.2",
    prices=Text(
        "The drift is nominal or real, as the prices are.",
        "변화율의 명목·실질 여부는 입력한 가격을 따릅니다.",
    ),
    request=PriceHistory,
    result=VolatilityResult,
    value=value,
    work=work,
    report=report,
)

"""How far past demand forecasts missed, as inputs for `risk-sharing` and `demand`."""

from collections.abc import Iterator
from typing import Annotated

from app.schema.declaring.kind import Kind
from app.schema.declaring.report import Axis, Bars, Chart, Marker, Report
from app.schema.declaring.results import Count, Json, Outcome, Percent, Ratio, Result, column, defined, rows
from app.schema.fields.model import Request, Rule, same_length, series
from app.schema.fields.types import Fraction, Series, Shown, about, about_term, within
from app.schema.words import glossary
from app.schema.words.general_refusals import ADD_IT, CANNOT_GO_WITH, REQUIRED, REQUIRED_WITH
from app.schema.words.text import CaseWarning, Text, percent
from engine.contracts.forecast_error import summarise_errors

_EITHER = Text("Give it, or actual and forecast.", "이 값을 입력하거나 실적치와 예측치를 입력하십시오.")
_FEW = 8  # with fewer, a deviation's standard error is over a quarter of it


class ForecastError(Request):
    errors: Annotated[
        Series[Annotated[float, Fraction(-1, 10)]] | None,
        about(
            "Errors",
            "예측오차",
            Text("Each is actual/forecast − 1.", "사업별 실적/예측 − 1입니다. 예측에 못 미치면 음수입니다."),
            aliases=("error", "오차", "오차율"),
        ),
    ] = None
    actual: Annotated[
        Series[Annotated[float, within(0), Shown("number")]] | None,
        about(
            "Actual",
            "실적치",
            Text("With `forecast`, in place of `errors`.", "예측오차 대신 예측치와 함께 입력합니다."),
            aliases=("실적", "실제", "실측치"),
        ),
    ] = None
    forecast: Annotated[
        Series[Annotated[float, within(1e-18), Shown("number")]] | None,
        about(
            "Forecast",
            "예측치",
            Text("One for each actual, in the same unit.", "실적치와 같은 순서, 같은 단위로 입력합니다."),
            aliases=("예측", "추정치", "추정"),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.errors is not None:
            alone = self.actual is None and self.forecast is None
            yield Rule(alone, "errors", lambda: CANNOT_GO_WITH(other="actual" if self.actual else "forecast"))
            return
        yield Rule(bool(self.actual or self.forecast), "errors", lambda: REQUIRED(mend=_EITHER))
        yield Rule(self.actual is not None, "actual", lambda: REQUIRED_WITH(other="forecast", mend=ADD_IT))
        yield Rule(self.forecast is not None, "forecast", lambda: REQUIRED_WITH(other="actual", mend=ADD_IT))
        yield same_length("forecast", self.forecast, "actual", len(self.actual or []))


class Observation(Result):
    observation: Annotated[Count, about_term(glossary.OBSERVATION)]
    error: Annotated[Percent, about_term(glossary.FORECAST_ERROR)]


class ForecastErrorResult(Result):
    mean_absolute_error: Annotated[
        Percent,
        about(
            "Mean absolute error",
            "평균 절대오차",
            Text(
                "The `volatility` that risk-sharing takes.", "정부 위험분담 가치의 변동성으로 쓰는 값입니다."
            ),
        ),
    ]
    std_absolute_error: Annotated[Percent, about("Deviation of absolute errors", "절대오차의 표준편차")]
    bias: Annotated[
        Ratio,
        about_term(
            glossary.BIAS, Text("The mean of actual/forecast.", "실적을 예측으로 나눈 값의 평균입니다.")
        ),
    ]
    forecast_error: Annotated[
        Percent,
        about(
            "Log deviation",
            "로그 표준편차",
            Text(
                "Of actual/forecast, as the demand simulation takes it.",
                "수요위험 시뮬레이션의 예측오차로 쓰는 값입니다.",
            ),
        ),
    ]
    observations: Annotated[list[Observation], about("Errors", "관측별 오차")]


def value(request: ForecastError) -> Outcome[ForecastErrorResult]:
    if request.errors is None:
        errors = series(request.actual or []) / series(request.forecast or []) - 1
    else:
        errors = series(request.errors)
    summary = {name: defined(figure) for name, figure in vars(summarise_errors(errors)).items()}
    warnings = []
    if summary["forecast_error"] is None:
        words = Text(
            "A deviation needs two observations, and the log deviation needs every actual to be above zero.",
            "표준편차는 관측치가 2개 이상일 때, 로그 표준편차는 모든 실적이 0보다 클 때에만 산정됩니다.",
        )
        warnings.append(CaseWarning("no_deviation", words))
    elif len(errors) < _FEW:
        words = Text(
            "With only {count} observations, the bias and the deviations are rough. Try a range around them.",
            "관측치가 {count}개뿐이어서 실적 비율과 표준편차가 부정확합니다. 범위를 두고 적용하십시오.",
        )
        warnings.append(CaseWarning("few_observations", words.fill(count=len(errors))))
    if request.errors is not None and errors.min() > 0:
        words = Text(
            "Every error is positive, which means that demand always beat its forecast. If these are absolute "
            "errors, bias and forecast_error do not apply: give a shortfall a minus sign.",
            "오차가 모두 양수여서 실적이 항상 예측을 넘었다는 뜻이 됩니다. 절대오차를 입력했다면 실적 비율과 "
            "로그 표준편차는 쓸 수 없습니다. 미달분에는 음수 부호를 붙이십시오.",
        )
        warnings.append(CaseWarning("unsigned_errors", words))
    observations = rows(observation=range(1, len(errors) + 1), error=errors)
    return Outcome(ForecastErrorResult(**summary, observations=observations), warnings)


def report(given: Json, result: Json) -> Report:
    table = result["observations"]
    headline = Text(
        "Past forecasts missed by {error} on average.", "과거 예측은 평균 {error} 빗나갔습니다."
    ).fill(error=percent(result["mean_absolute_error"], 1))
    chart = Chart(
        Text("Actual against forecast", "예측 대비 실적의 오차"),
        Axis(glossary.OBSERVATION, "count"),
        Axis(glossary.FORECAST_ERROR, "percent"),
        [
            Bars(None, column(table, "observation"), column(table, "error")),
            Marker(Text("Mean error", "평균 오차"), y=result["bias"] - 1),
        ],
    )
    figures = ["mean_absolute_error", "std_absolute_error", "bias", "forecast_error"]
    return Report(headline=headline, figures=figures, charts=[chart])


KIND = Kind(
    name="forecast-error",
    title=Text("Forecast error", "수요 예측오차"),
    question=Text("How far did past demand forecasts miss?", "과거의 수요 예측은 얼마나 빗나갔는가?"),
    model=Text(
        "The mean and sample deviation of actual/forecast − 1, absolute and in logarithms.",
        "실적/예측 − 1의 평균과 표본 표준편차를 절댓값과 로그로 구합니다.",
    ),
    source="Ku, Lee & Lee (2017), eq. 8 and table 5",
    prices=Text(
        "Actual and forecast share one unit and price basis.", "실적과 예측의 단위와 가격 기준은 같습니다."
    ),
    request=ForecastError,
    result=ForecastErrorResult,
    value=value,
    report=report,
)

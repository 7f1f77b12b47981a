"""The report on guarantees alone. It reads no field that release 1.0.0 did not store."""

from app.kinds.demand.report import cost_sentence, is_adjusted, payment_figures
from app.kinds.portfolio.result import CEILING
from app.kinds.shared.contract import scheme_notes
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Figure, Layer, Line, Report
from app.schema.declaring.results import Json, column, unit_of
from app.schema.simulation.outputs import fan_chart, histogram_chart
from app.schema.words import glossary
from app.schema.words.text import Text, money

_CHARTED = 8
_ONE_CORRELATION = Text(
    "One correlation ties every pair of contracts. It leaves the mean as it is and drives the bad years, "
    "so try a higher one before relying on a percentile.",
    "모든 사업 쌍에 같은 상관계수를 적용했습니다. 상관계수는 평균을 바꾸지 않지만 나쁜 해의 크기를 좌우하므로, "
    "백분위수를 쓰기 전에 더 높은 값으로도 확인하십시오.",
)


def correlation_notes(given: Json, demands: list[Json]) -> list[Text]:
    uncertain = [demand for demand in demands if demand["forecast_error"] or demand["annual_volatility"]]
    return [_ONE_CORRELATION] if len(uncertain) > 1 and (given["correlation"] or 0) < 1 else []


def guarantees_report(given: Json, result: Json) -> Report:
    unit = unit_of(given)
    paid, years, ceiling = result["outputs"]["guarantee_value"], result["years"], given["yearly_ceiling"]
    peak = max(years, key=lambda year: year["guarantee_p95"])
    demands = column(given["contracts"], "demand")
    headline = cost_sentence(paid, unit, *demands)
    if peak["guarantee_p95"] > peak["guarantee_p5"]:
        headline += Text(
            "The 95th percentile of a year's payments is highest in {year}: {payment}.",
            "연간 지급액의 95백분위수는 {year}년에 {payment}(으)로 가장 큽니다.",
        ).fill(year=peak["year"], payment=money(peak["guarantee_p95"], unit))
    figures: list[str | Figure] = [*payment_figures(result["outputs"], unit, adjusted=is_adjusted(*demands))]
    figures.insert(3, Figure(glossary.MEAN_IN_THE_WORST_5, money(result["worst_mean"], unit)))
    lines: list[Layer] = []
    if ceiling is not None:
        figures.append("probability_over_ceiling")
        amounts = ceiling if isinstance(ceiling, list) else [ceiling] * len(years)
        lines.append(Line(CEILING, column(years, "year"), amounts, dashed=True))
    largest = sorted(result["contracts"], key=lambda contract: -contract["worst_mean"])[:_CHARTED]
    names = column(largest, "name")
    shares = Chart(
        Text("The contracts that weigh most", "비중이 큰 사업"),
        Axis(""),
        Axis(glossary.SHARE, "percent"),
        [
            Bars(Text("Of the mean", "평균에서"), names, column(largest, "share_of_mean")),
            Bars(Text("Of the worst 5%", "최악 5%에서"), names, column(largest, "share_of_worst")),
        ],
    )
    budget = Text("Yearly budget, undiscounted", "연도별 재정부담(할인 전)")
    schemes = [note for contract in given["contracts"] for note in scheme_notes(contract["scheme"])]
    return Report(
        headline=headline,
        figures=figures,
        charts=[
            fan_chart(budget, years, "guarantee", AMOUNT_AXIS, *lines),
            histogram_chart(glossary.GUARANTEE_VALUE, paid),
            *([shares] if paid["mean"] and len(largest) > 1 else []),
        ],
        notes=[*correlation_notes(given, demands), *schemes[:1]],
    )

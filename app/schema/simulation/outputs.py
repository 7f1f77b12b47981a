"""A simulated output: its statistics, its warnings and its charts."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np

from app.schema.declaring.report import YEAR_AXIS, Axis, Band, Bins, Chart, Layer, Line, Marker, Words
from app.schema.declaring.results import Count, Json, Percent, Ratio, Result, column, defined, rows
from app.schema.fields.types import Format, about, about_term
from app.schema.words import glossary, text
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.simulation.sampling import Sampler
from engine.simulation.summary import Fan, Tally

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_FAN_PERCENTILES = (5, 25, 50, 75, 95, 99)
_BARS = 50
_FEW_DRAWS = 1_000


class Bar(Result):
    low: Annotated[Ratio, about_term(glossary.LOWER_END)]
    high: Annotated[Ratio, about_term(glossary.UPPER_END)]
    count: Annotated[Count, about_term(glossary.DRAWS)]


class Output(Result):
    """The distribution of one output, over the draws in which it is defined."""

    mean: Annotated[Ratio, about_term(glossary.MEAN)] = None
    std: Annotated[Ratio, about_term(glossary.STANDARD_DEVIATION)] = None
    standard_error: Annotated[Ratio, about_term(glossary.STANDARD_ERROR, "Of the mean.")] = None
    min: Annotated[Ratio, about_term(glossary.MINIMUM)] = None
    p1: Annotated[Ratio, about("1st percentile", "1백분위수")] = None
    p5: Annotated[Ratio, about_term(glossary.PERCENTILE_5)] = None
    p10: Annotated[Ratio, about("10th percentile", "10백분위수")] = None
    p25: Annotated[Ratio, about_term(glossary.PERCENTILE_25)] = None
    p50: Annotated[Ratio, about_term(glossary.MEDIAN)] = None
    p75: Annotated[Ratio, about_term(glossary.PERCENTILE_75)] = None
    p90: Annotated[Ratio, about("90th percentile", "90백분위수")] = None
    p95: Annotated[Ratio, about_term(glossary.PERCENTILE_95)] = None
    p99: Annotated[Ratio, about_term(glossary.PERCENTILE_99)] = None
    max: Annotated[Ratio, about_term(glossary.MAXIMUM)] = None
    probability_above_zero: Annotated[Percent, about("Chance above zero", "0 초과 확률")] = None
    probability_below_zero: Annotated[Percent, about("Chance below zero", "0 미만 확률")] = None
    undefined: Annotated[Count, about("Undefined draws", "산정 불가 횟수", "Left out of the statistics.")]
    histogram: Annotated[
        list[Bar], about_term(glossary.HISTOGRAM, "Equal bars over the middle 99.8%, and one for each tail.")
    ]


def describe(tally: Tally, sampler: Sampler) -> Output:
    sketch = tally.sketch
    if sketch is None:
        return Output(undefined=tally.undefined, histogram=[])
    edges, counts = sketch.histogram(_BARS)
    quantiles = sketch.quantiles(np.array(_PERCENTILES) / 100).tolist()
    several = tally.count > 1
    return Output(
        mean=tally.mean,
        std=tally.std if several else None,
        standard_error=tally.standard_error(independent=sampler == "random") if several else None,
        min=sketch.low,
        max=defined(sketch.high),
        probability_above_zero=sketch.share_above_zero(),
        probability_below_zero=sketch.share_below_zero(),
        undefined=tally.undefined,
        histogram=rows(low=edges[:-1], high=edges[1:], count=counts),
        **{f"p{level}": value for level, value in zip(_PERCENTILES, quantiles, strict=True)},
    )


def fan_columns(prefix: str, fan: Fan) -> dict[str, Floats]:
    """Columns `prefix_mean`, and `prefix_p5`, p25, p50, p75, p95 and p99."""
    quantiles = fan.quantiles(np.array(_FAN_PERCENTILES) / 100)
    levels = zip(_FAN_PERCENTILES, quantiles, strict=True)
    return {f"{prefix}_mean": fan.means} | {f"{prefix}_p{level}": values for level, values in levels}


def sampling_warnings(outputs: Mapping[str, Output], draws: int) -> list[CaseWarning]:
    undefined = Text(
        "{name} is undefined in {count:,} of {draws:,} draws. Its statistics cover only the others.",
        "{name}은(는) {draws:,}회 중 {count:,}회에서 산정되지 않았습니다. 통계량은 나머지 시행만 반영합니다.",
    )
    few = Text(
        "With only {draws:,} draws, percentiles are rough; a deviation needs two. Use {enough:,} or more.",
        "시행이 {draws:,}회뿐이어서 백분위수가 부정확하며, 표준편차는 2회부터 산정됩니다. {enough:,}회 이상을 권합니다.",
    )
    warnings = [
        CaseWarning("undefined_draws", undefined.fill(name=name, count=output.undefined, draws=draws))
        for name, output in outputs.items()
        if output.undefined
    ]
    if draws < _FEW_DRAWS:
        warnings.append(CaseWarning("few_draws", few.fill(draws=draws, enough=_FEW_DRAWS)))
    return warnings


def histogram_chart(label: Words, output: Json, shown: Format = "money") -> Chart:
    bars, total = output["histogram"], sum(column(output["histogram"], "count"))
    if len(bars) > _BARS:  # a tail's bar is far wider than the rest, and holds a thousandth of the draws
        width = bars[_BARS // 2]["high"] - bars[_BARS // 2]["low"]
        bars = [bar for bar in bars if bar["high"] - bar["low"] <= 1.5 * width]

    def marker(title: Text, name: str) -> Marker:
        return Marker(title + text.shown(output[name], shown, None), x=output[name])

    layers: list[Layer] = [
        Bins(None, column(bars, "low"), column(bars, "high"), [bar["count"] / total for bar in bars]),
        marker(glossary.MEAN, "mean"),
        marker(glossary.PERCENTILE_5, "p5"),
        marker(glossary.PERCENTILE_95, "p95"),
    ]
    title = Text("Distribution: {label}", "{label} 분포").fill(label=label)
    return Chart(title, Axis(label, shown), Axis(Text("Share of draws", "시행 비율"), "percent"), layers)


def fan_chart(title: Words, years: list[Json], prefix: str, axis: Axis, *more: Layer) -> Chart:
    """From a table with a `year` column and those of `fan_columns`."""
    x = column(years, "year")
    p5, p25, p50, p75, p95, mean = (
        column(years, f"{prefix}_{name}") for name in ("p5", "p25", "p50", "p75", "p95", "mean")
    )
    layers: list[Layer] = [
        Band(Text("5th to 95th percentile", "5~95백분위수"), x, p5, p95),
        Band(Text("25th to 75th percentile", "25~75백분위수"), x, p25, p75),
        Line(glossary.MEAN, x, mean),
        Line(glossary.MEDIAN, x, p50, dashed=True),
    ]
    return Chart(title, YEAR_AXIS, axis, [*layers, *more])

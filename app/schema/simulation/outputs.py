"""A simulated output: its statistics, its warnings and its charts."""

from collections.abc import Collection, Mapping
from typing import Annotated

import numpy as np

from app.schema.declaring.report import YEAR_AXIS, Axis, Band, Bins, Chart, Layer, Line, Marker, Words
from app.schema.declaring.results import Count, Json, Percent, Ratio, Result, column, defined, rows
from app.schema.fields.types import Format, about, about_term
from app.schema.simulation.sentences import draws_of
from app.schema.words import glossary, text
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.simulation.sampling import Sampler
from engine.simulation.summary import Fan, Tally, highest_chance

_PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
_FAN_PERCENTILES = (5, 25, 50, 75, 95, 99)
_BARS = 50
_FEW_DRAWS = 1_000
_FEW_HITS = 100  # a mean of so many draws is known to a tenth at best
_RARE_SHARE = 0.05
_LOOSE_MEAN = 0.1  # a standard error, as a share of the mean

_UNDEFINED = Text(
    "`{name}` is undefined in {count:,} of {draws:,} draws. Its statistics cover only the others, and flatter "
    "the case if these were its worst, as draws with no IRR mostly are.",
    "{name}은(는) {draws:,}회 중 {count:,}회에서 산정되지 않았습니다. 통계량은 나머지 시행만 반영하므로, 빠진 시행이 "
    "가장 나쁜 경우라면 실제보다 좋게 보입니다. 수익률이 산정되지 않는 시행은 대개 그렇습니다.",
)
_FEW = Text(
    "With only {draws:,} draws, percentiles are rough; a deviation needs two. Use {enough:,} or more.",
    "시행이 {draws:,}회뿐이어서 백분위수가 부정확하며, 표준편차는 2회부터 산정됩니다. {enough:,}회 이상을 권합니다.",
)
_CERTAIN = Text(
    "Nothing that is uncertain here moves the result, so every draw gives the same one. It is one scenario, "
    "and says nothing of risk. Give a spread to an input that matters.",
    "결과를 움직이는 불확실성이 없어 모든 시행의 결과가 같습니다. 하나의 시나리오일 뿐이며 위험의 크기는 알 수 "
    "없습니다. 결과에 영향을 주는 변수에 불확실성을 입력하십시오.",
)
_NEVER = Text(
    "`{name}` is zero in all {draws:,} draws, but it need not be: at 95% confidence, its chance of being "
    "otherwise is under {bound}. Use more draws before taking it for zero.",
    "{name}은(는) {draws:,}회의 시행에서 모두 0이지만 항상 0인 것은 아닙니다. 0이 아닐 확률은 95% 신뢰수준에서 "
    "{bound} 미만입니다. 0으로 단정하기 전에 시행 횟수를 늘리십시오.",
)
_SELDOM = Text(
    "`{name}` is zero in all but {hits:,} of {draws:,} draws, so its mean rests on those few. At 95% "
    "confidence, their chance is under {bound}. Use more draws.",
    "{name}은(는) {draws:,}회 중 {hits:,}회에서만 0이 아니어서 평균이 이 몇 번의 시행에 좌우됩니다. 그 확률은 95% "
    "신뢰수준에서 {bound} 미만입니다. 시행 횟수를 늘리십시오.",
)
_LOOSE = Text(
    "The mean of `{name}` rests on a few extreme draws: its standard error is {share:.0%} of it. Use more draws.",
    "{name}의 평균은 몇 번의 극단적인 시행에 좌우되어 표준오차가 평균의 {share:.0%}에 이릅니다. 시행 횟수를 늘리십시오.",
)


class Bar(Result):
    low: Annotated[Ratio, about_term(glossary.LOWER_END)]
    high: Annotated[Ratio, about_term(glossary.UPPER_END)]
    count: Annotated[Count, about_term(glossary.DRAWS)]


class Output(Result):
    """The distribution of one output, over the draws in which it is defined."""

    mean: Annotated[Ratio, about_term(glossary.MEAN)] = None
    std: Annotated[Ratio, about_term(glossary.STANDARD_DEVIATION)] = None
    standard_error: Annotated[
        Ratio, about_term(glossary.STANDARD_ERROR, Text("Of the mean.", "평균의 표준오차입니다."))
    ] = None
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
    undefined: Annotated[
        Count,
        about(
            "Undefined draws",
            "산정 불가 횟수",
            Text("Left out of the statistics.", "통계량에서 제외했습니다."),
        ),
    ]
    histogram: Annotated[
        list[Bar],
        about_term(
            glossary.HISTOGRAM,
            Text(
                "Equal bars over the middle 99.8%, and one for each tail.",
                "가운데 99.8%는 같은 폭으로 나누고, 양쪽 꼬리는 하나씩으로 묶었습니다.",
            ),
        ),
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


def sampling_warnings(
    outputs: Mapping[str, Output], draws: int, *, certain: bool | None = None, possible: Collection[str] = ()
) -> list[CaseWarning]:
    """`certain` says that nothing is uncertain. By default that is so if no output ever moves.

    `possible` names the outputs that can be other than zero, even if no draw showed it.
    """
    warnings = [
        CaseWarning("undefined_draws", _UNDEFINED.fill(name=name, count=output.undefined, draws=draws))
        for name, output in outputs.items()
        if output.undefined
    ]
    if certain is None:
        fixed = all(output.min == output.max for output in outputs.values())
        certain = fixed and bool(outputs) and draws > 1 and not warnings and not possible
    if certain:
        return [*warnings, CaseWarning("no_uncertainty", _CERTAIN)]
    if draws < _FEW_DRAWS:
        warnings.append(CaseWarning("few_draws", _FEW.fill(draws=draws, enough=_FEW_DRAWS)))
    rare = (_rarity(name, output, draws, name in possible) for name, output in outputs.items())
    return warnings + [CaseWarning("rare_event", words) for words in rare if words]


def _rarity(name: str, output: Output, draws: int, possible: bool) -> Text | None:
    count = draws - output.undefined
    if count < 2:
        return None
    hits = round(count * ((output.probability_above_zero or 0) + (output.probability_below_zero or 0)))
    if hits < min(_FEW_HITS, _RARE_SHARE * count) and (hits or possible):
        bound = f"{100 * highest_chance(hits, count):.2g}%"
        return (_SELDOM if hits else _NEVER).fill(name=name, hits=hits, draws=count, bound=bound)
    # A mean of both signs may be near zero however well it is known.
    one_sided = not (output.probability_above_zero and output.probability_below_zero)
    share = (output.standard_error or 0) / abs(output.mean) if output.mean else 0
    if one_sided and share > _LOOSE_MEAN and draws >= _FEW_DRAWS:
        return _LOOSE.fill(name=name, share=share)
    return None


def histogram_chart(label: Words, output: Json, shown: Format = "money") -> Chart:
    bars, total = output["histogram"], draws_of(output)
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

"""A sweep as charts: each output against the input that has the most values. A small one's brief lists it too."""

from itertools import product

import numpy as np

from app.analyses.trials import Cell, all_numbers
from app.analyses.wording import Named, named_input, named_output
from app.schema.declaring.report import (
    Axis,
    Band,
    Bars,
    Brief,
    Chart,
    Figure,
    Layer,
    Line,
    Number,
    Report,
    Section,
    Table,
)
from app.schema.declaring.results import Json, defined_each
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.arrays import Floats

_MOST_CHARTS, _MOST_LINES, _MOST_BARS, _MOST_POINTS = 4, 6, 12, 400
_MOST_ROWS, _MOST_COLUMNS = 25, 8  # of a table in the brief


def _chart(given: Json, output: Named, grid: Floats) -> Chart:
    vary = given["vary"]
    across = max(range(len(vary)), key=lambda at: (len(vary[at]["values"]), at))
    moved, values = named_input(given, vary[across]), vary[across]["values"]
    others = [(named_input(given, item), item["values"]) for at, item in enumerate(vary) if at != across]
    lines = np.moveaxis(grid, across, -1).reshape(-1, len(values))
    numeric = len(values) > 1 and all_numbers(values)
    step = -(-len(values) // (_MOST_POINTS if numeric else _MOST_BARS))
    order = (np.argsort(values) if numeric else np.arange(len(values)))[::step]
    x = [values[at] if numeric else moved.brief(values[at]) for at in order]
    lines = lines[:, order]
    title = output.chart_title(moved)
    axis = moved.axis if numeric else Axis(moved.label)
    if len(lines) > _MOST_LINES:
        labels = [Text("Lowest", "최솟값"), Text("Highest", "최댓값")]
        lines = np.array([np.fmin.reduce(lines), np.fmax.reduce(lines)])
        if numeric:
            label = Text("Range over the other inputs", "다른 변수에 따른 범위")
            return Chart(title, axis, output.axis, [Band(label, x, *map(defined_each, lines))])  # type: ignore[arg-type]
    else:
        parts = product(*([named.label + named.brief(value) for value in own] for named, own in others))
        labels = [
            Text(", ".join(part.en for part in line), ", ".join(part.ko for part in line))
            if line
            else output.label
            for line in parts
        ]
    layers: list[Layer] = [
        (Line if numeric else Bars)(label, x, defined_each(line))  # type: ignore[arg-type]
        for label, line in zip(labels, lines, strict=True)
    ]
    return Chart(title, axis, output.axis, layers)


def _range_sentence(output: Named, values: Floats) -> Text:
    low, high, missing = float(np.nanmin(values)), float(np.nanmax(values)), int(np.isnan(values).sum())
    if low == high:
        words = Text(
            "{label} is {low} in every combination{which}.", "{which}모든 조합에서 {label}은(는) {low}입니다."
        )
    else:
        words = Text(
            "{label} runs from {low} to {high} over the {count:,} combinations{which}.",
            "{which}{count:,}개 조합에서 {label}의 범위는 {low}~{high}입니다.",
        )
    if missing:
        words += Text(
            "It has no value in {missing:,} more, which may be the worst.",
            "나머지 {missing:,}개 조합에서는 산정되지 않았으며, 이들이 가장 나쁜 경우일 수 있습니다.",
        )
    return words.fill(
        label=output.label,
        low=output.show(low),
        high=output.show(high),
        count=len(values) - missing,
        missing=missing,
        which=Text(" with a value", "결과가 산정된 ") if missing else "",
    )


def _brief(given: Json, rows: list[Json]) -> Brief:
    """A table is given whole or not at all, since its first rows are no sample of the rest."""
    inputs = [named_input(given, item) for item in given["vary"]]
    outputs = {path: named_output(given, path) for path in given["outputs"]}
    if len(rows) > _MOST_ROWS or len(inputs) + len(outputs) > _MOST_COLUMNS:
        return Brief()

    def entry(output: Named, cell: Cell | None) -> Text | Number:
        return output.show(cell) if isinstance(cell, bool | str) else Number(cell, output.format)

    entries = [
        [
            *(named.brief(value) for named, value in zip(inputs, row["inputs"], strict=True)),
            *(
                glossary.REFUSED if row["refused"] else entry(outputs[path], row["outputs"][path])
                for path in outputs
            ),
        ]
        for row in rows
    ]
    table = Table(None, [named.label for named in (*inputs, *outputs.values())], entries)
    return Brief(sections=[Section(glossary.EVERY_COMBINATION, [table])])


def report(given: Json, result: Json) -> Report:
    rows = result["rows"]
    valued = sum(not row["refused"] for row in rows)
    headline = Text(
        "{valued:,} of the {count:,} combinations were valued.",
        "{count:,}개 조합 중 {valued:,}개를 계산했습니다.",
    ).fill(valued=valued, count=len(rows))
    if all(cell is None for row in rows for cell in row["outputs"].values()):
        headline = Text(
            "No combination gives the outputs a value.", "어느 조합에서도 결과가 산정되지 않았습니다."
        )
    figures, charts = [], list[Chart]()
    for path in dict.fromkeys(given["outputs"]):
        cells = (row["outputs"][path] for row in rows)
        values = np.array([cell if type(cell) in (int, float) else np.nan for cell in cells], dtype=float)
        if np.isnan(values).all() or len(charts) == _MOST_CHARTS:
            continue
        output = named_output(given, path)
        low, high = output.show(float(np.nanmin(values))), output.show(float(np.nanmax(values)))
        if not charts:
            headline = _range_sentence(output, values)
        figures.append(Figure(Text("{label}: minimum", "{label} 최솟값").fill(label=output.label), low))
        figures.append(Figure(Text("{label}: maximum", "{label} 최댓값").fill(label=output.label), high))
        charts.append(_chart(given, output, values.reshape([len(item["values"]) for item in given["vary"]])))
    figures.append(Figure(Text("Combinations", "조합 수"), f"{len(rows):,}"))
    note = Text(
        "Every combination counts alike, however unlikely. For probabilities, use the uncertainty analysis.",
        "조합별 발생 가능성은 고려하지 않았습니다. 확률이 필요하면 불확실성 분석을 사용하십시오.",
    )
    return Report(headline=headline, figures=figures, charts=charts, notes=[note], brief=_brief(given, rows))

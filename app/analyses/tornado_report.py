"""What a tornado says: the input that matters most, of those that could be valued at both ends."""

import numpy as np

from app.analyses.wording import Named, named_input, named_output
from app.schema.declaring.report import Axis, Chart, Figure, Layer, Marker, Report, Spans
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text

_MOST = Text(
    "{input} matters most: from {low} to {high}, it takes {output} from {at_low} to {at_high}.",
    "{output}에 가장 큰 영향을 주는 변수는 {input}입니다. {low}일 때 {at_low}, {high}일 때 {at_high}입니다.",
)
_JOINTLY_MOST = Text(
    "No input matters more than {input}: from {low} to {high}, it takes {output} from {at_low} to {at_high}.",
    "{output}에 가장 큰 영향을 주는 변수 중 하나는 {input}입니다. {low}일 때 {at_low}, {high}일 때 {at_high}입니다.",
)
_UNMOVED = Text(
    "No input moves {output}: it stays at {at_low}.",
    "어느 변수도 {output}을(를) 바꾸지 않습니다. 값은 {at_low}입니다.",
)
_UNRANKED = Text(
    "That leaves out {inputs}, for which an end of the range has no value.",
    "다만 {inputs}은(는) 범위의 한쪽 끝에서 결과가 없어 비교에서 뺐습니다.",
)
_NONE_RANKED = Text(
    "No input can be ranked: for each, {output} has no value at an end of its range.",
    "모든 변수가 범위의 한쪽 끝에서 {output}이(가) 산정되지 않아 순위를 매길 수 없습니다.",
)


def _headline(rows: list[Json], inputs: list[Named], output: Named) -> Text:
    first, swings = rows[0], column(rows, "swing")
    if swings[0] is None:
        return _NONE_RANKED.fill(output=output.noun)
    tied = len(rows) > 1 and swings[1] is not None and swings[1] > swings[0] * (1 - 1e-9)
    words = _UNMOVED if not swings[0] else _JOINTLY_MOST if tied else _MOST
    left = [named.label for named, swing in zip(inputs, swings, strict=True) if swing is None]
    return (words + _UNRANKED if left else words).fill(
        input=inputs[0].label,
        output=output.noun,
        inputs=Text(", ".join(label.en for label in left), ", ".join(label.ko for label in left)),
        **{end: inputs[0].brief(first[end]) for end in ("low", "high")},
        **{f"at_{end}": output.show(first[f"output_at_{end}"]) for end in ("low", "high")},
    )


def report(given: Json, result: Json) -> Report:
    base, output = result["base_output"], named_output(given, given["output"])
    rows = sorted(result["rows"], key=lambda row: row["swing"] is None)  # earlier releases stored these first
    inputs = [named_input(given, row) for row in rows]
    ranged = Text("{label}: {low}–{high}", "{label}: {low}~{high}")
    labels = [
        ranged.fill(label=named.label, low=named.brief(row["low"]), high=named.brief(row["high"]))
        for named, row in zip(inputs, rows, strict=True)
    ]
    centre = [given["target"] if base is None else base] * len(rows)
    layers: list[Layer] = [
        Spans(Text("Input at its low", "낮은 값일 때"), labels, centre, column(rows, "output_at_low")),
        Spans(Text("Input at its high", "높은 값일 때"), labels, centre, column(rows, "output_at_high")),
        Marker(Text("Base", "기준 결과"), x=base),
    ]
    reached = [row[f"output_at_{end}"] for row in rows for end in ("low", "high")]
    if min(known := [x for x in reached if x is not None] or [np.inf]) <= given["target"] <= max(known):
        layers.append(Marker(glossary.SWITCHING_TARGET, x=given["target"]))
    switching = Text("{label}: switching value", "{label} 전환값")
    note = Text(
        "Inputs move one at a time, and the ranking follows the ranges chosen. At a switching value, {output} "
        "is {target}.",
        "변수를 하나씩 바꾼 결과이며, 순위는 입력한 변동 범위에 좌우됩니다. 전환값은 {output} 값이 {target}에 이르는 "
        "입력값입니다.",
    )
    switches = [
        Figure(switching.fill(label=named.label), named.show(row["switching_value"]))
        for named, row in zip(inputs, rows, strict=True)
        if row["switching_value"] is not None
    ]
    base_label = Text("{label}, base", "{label}(기준)").fill(label=output.label)
    return Report(
        headline=_headline(rows, inputs, output),
        figures=[Figure(base_label, output.show(base)), *switches[:7]],
        charts=[Chart(Text("What moves it most", "변수별 민감도"), output.axis, Axis(""), layers)],
        notes=[note.fill(output=output.noun, target=output.show(given["target"]))],
    )

"""What the analyses say about the points they valued, and what they call a kind's fields."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from app.analyses.subject import valuations
from app.analyses.trials import Experiment, Point, Trial
from app.schema.declaring.report import Axis
from app.schema.declaring.results import Json
from app.schema.fields.shapes import format_at
from app.schema.fields.titles import full_title
from app.schema.fields.types import Format
from app.schema.words import glossary
from app.schema.words.codes import CODES
from app.schema.words.refusals import split_path
from app.schema.words.text import CaseWarning, Text, same, shown

AS_ANALYSED = Text("Amounts are as the analysed kind takes them.", "가격 기준은 분석 대상을 따릅니다.")
_OWN = {
    "refused_points": Text(
        "The input is refused, so the outputs are null. {reason}", "입력이 거부되어 결과가 없습니다. {reason}"
    ),
    "undefined_points": Text("`{path}` is undefined. {reason}", "{path} 값이 산정되지 않았습니다. {reason}"),
}
_AT_ONE = Text("Where {point}: {message}", "{point}일 때: {message}")
_AT_SEVERAL = Text(
    "At {count:,} of the {checked:,} points checked. At the first, where {point}: {message}",
    "확인한 {checked:,}개 지점 중 {count:,}개에 해당합니다. 첫 지점({point}): {message}",
)


def _findings(experiment: Experiment, trial: Trial) -> list[tuple[str, str]]:
    """A code for each thing to say about a point, with the output that it is about, or the cause of a refusal."""
    if trial.refused:
        return [("refused_points", trial.cause)]
    outputs = zip(experiment.outputs, trial.outputs, strict=True)
    found = [(warning.code, "") for warning in trial.warnings or ()]
    return list(dict.fromkeys(found + [("undefined_points", path) for path, cell in outputs if cell is None]))


def point_warnings(valued: Sequence[tuple[Experiment, Point, Trial]]) -> list[CaseWarning]:
    """The kind's own warnings under their own codes, and each way a point is refused or undefined: once each."""
    points_by = defaultdict(list)
    for experiment, point, trial in valued:
        for finding in _findings(experiment, trial):
            points_by[finding].append((experiment, point, trial))
    if unexplained := points_by.pop(("refused_points", ""), None):  # by broadcasting, which gives no reason
        causes = [key for key in points_by if key[0] == "refused_points"]
        points_by[causes[0] if len(causes) == 1 else ("refused_points", "")] += unexplained
    in_full, warnings = sum(trial.warnings is not None for *_, trial in valued), []
    for (code, path), found in points_by.items():
        experiment, point, trial = found[0]
        if code in _OWN:
            message, checked = _OWN[code].fill(path=path, reason=trial.reason), len(valued)
        else:
            message, checked = next(c.message for c in trial.warnings or () if c.code == code), in_full
        words = (_AT_SEVERAL if len(found) > 1 else _AT_ONE).fill(
            count=len(found), checked=checked, point=experiment.describe(point), message=message
        )
        warnings.append(CaseWarning(code, Text(words.en.strip(), words.ko.strip())))
    return warnings


@dataclass(frozen=True)
class Named:
    """An input or output as a report shows it."""

    label: Text
    format: Format
    unit: str | None

    @property
    def axis(self) -> Axis:
        return Axis(self.label, self.format)

    @property
    def noun(self) -> Text:
        """The label inside a sentence. An abbreviation keeps its capitals."""
        words = self.label.en
        return Text(words[:1].lower() + words[1:] if words[1:2].islower() else words, self.label.ko)

    def chart_title(self, across: "Named") -> Text:
        return Text("{output} by {input}", "{input}에 따른 {output}").fill(
            output=self.label, input=across.noun
        )

    def brief(self, value: Any) -> Text:
        """A value that the user typed, without trailing zeros."""
        if self.format == "percent" and not isinstance(value, bool | str):
            return same(f"{100 * value:g}%")
        return self.show(value)

    def show(self, value: Any) -> Text:
        if isinstance(value, bool):
            return glossary.YES if value else glossary.NO
        if isinstance(value, str):
            return CODES.get(value, same(value))
        return shown(value, self.format, self.unit)


def _named(model: Any, path: str, given: Json) -> Named:
    keys = split_path(path)
    label = full_title(model, keys)
    return Named(
        label, cast(Format, format_at(model, keys) or "number"), given["input"]["unit"] or given["unit"]
    )


def named_output(given: Json, path: str) -> Named:
    return _named(valuations()[given["kind"]].result, path, given)


def named_input(given: Json, moved: Json) -> Named:
    """`moved` holds a `path` and `multiply`."""
    named = _named(valuations()[given["kind"]].request, moved["path"], given)
    if not moved["multiply"]:
        return named
    return Named(glossary.SCALED.fill(title=named.label), "percent", None)

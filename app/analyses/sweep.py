"""Any kind's outputs at every combination of some inputs."""

from collections.abc import Iterable
from itertools import chain
from typing import Annotated

import numpy as np

from app.analyses.sweep_grid import IN_FULL, Sweep
from app.analyses.sweep_report import report
from app.analyses.trials import Cell, Trial
from app.analyses.wording import AS_ANALYSED, point_warnings
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Outcome, Result
from app.schema.declaring.sizes import bytes_of, text_bytes
from app.schema.declaring.stored import warnings_in, warnings_text
from app.schema.fields.shapes import has_type, shapes_at
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import pack, unpack
from app.schema.words import glossary
from app.schema.words.refusals import split_path
from app.schema.words.text import CaseWarning, Text

_CHUNK_EFFORT = 2**25


class SweepRow(Result):
    inputs: Annotated[
        list[Cell],
        about_term(glossary.INPUTS, Text("In the order of `vary`.", "변수를 지정한 순서대로입니다.")),
    ]
    outputs: Annotated[
        dict[str, Cell | None], about("Outputs", "결과", Text("By path.", "결과 항목별 값입니다."))
    ]
    refused: Annotated[
        bool,
        about_term(
            glossary.REFUSED,
            Text("As a request of its own, it would be refused.", "따로 요청했다면 거부되었을 조합입니다."),
        ),
    ]
    warnings: Annotated[
        list[str] | None,
        about_term(
            glossary.WARNINGS,
            Text(
                "The kind's codes. Null where a large sweep computed the outputs alone.",
                "이 조합에서 생긴 경고입니다. 조합이 많아 결과만 계산한 경우에는 비어 있습니다.",
            ),
        ),
    ]


class SweepResult(Result):
    rows: Annotated[
        list[SweepRow],
        about_term(
            glossary.EVERY_COMBINATION,
            Text("The last input changes fastest.", "마지막 변수부터 차례로 바뀝니다."),
        ),
    ]


class SweepJob:
    def __init__(self, request: Sweep) -> None:
        self.request, self.experiment, self.broadcasts = request, request.experiment, request.broadcasts()
        self.size = max(1, int(_CHUNK_EFFORT // request.point_effort()))
        self.chunks = -(-request.count // self.size)

    def _trials(self, index: int) -> list[Trial]:
        points = self.request.points(range(self.request.count)[index * self.size : (index + 1) * self.size])
        return (
            self.experiment.survey(points) if self.broadcasts else list(map(self.experiment.in_full, points))
        )

    def run(self, index: int) -> bytes:
        return pack([_packed(trial) for trial in self._trials(index)])

    def finish(self, parts: Iterable[bytes]) -> Outcome[SweepResult]:
        return self._conclude([_unpacked(*fields) for part in parts for fields in unpack(part)])

    def at_once(self) -> Outcome[SweepResult]:
        return self._conclude([trial for index in range(self.chunks) for trial in self._trials(index)])

    def _telling_rows(self, trials: list[Trial]) -> list[int]:
        """Where warnings are likeliest: the first refused or undefined rows, the extremes, and a spread."""
        rows = [at for at, trial in enumerate(trials) if trial.refused][:4]
        valued = np.array([not trial.refused for trial in trials])
        for values in np.array([trial.outputs for trial in trials], dtype=float).T:
            rows += np.flatnonzero(np.isnan(values) & valued)[:2].tolist()
            if not np.isnan(values).all():
                rows += [int(np.nanargmin(values)), int(np.nanargmax(values))]
        return sorted({*rows, *self.request.spread(IN_FULL // 2)})

    def _conclude(self, trials: list[Trial]) -> Outcome[SweepResult]:
        points, warnings = self.request.points(range(len(trials))), self.request.moving_warnings()
        if self.broadcasts:
            telling = self._telling_rows(trials)
            for at in telling:
                trials[at] = self.experiment.in_full(points[at])
            words = Text(
                "Every refused or undefined point is counted. The kind's own warnings were gathered at {some} of "
                "the {all:,} points, among them each output's extremes. Sweep {few} or fewer to have them for all.",
                "거부되거나 산정되지 않은 지점은 모두 집계했습니다. 분석 대상의 경고는 {all:,}개 중 결과의 최솟값과 "
                "최댓값을 포함한 {some}개 지점에서만 확인했습니다. {few}개 이하로 분석하면 모든 지점에서 확인합니다.",
            )
            warnings.append(
                CaseWarning("warnings_sampled", words.fill(some=len(telling), all=len(trials), few=IN_FULL))
            )
        rows = [
            SweepRow(
                inputs=list(point),
                outputs=dict(zip(self.request.outputs, trial.outputs, strict=True)),
                refused=trial.refused,
                warnings=None if trial.warnings is None else list({c.code: 0 for c in trial.warnings}),
            )
            for point, trial in zip(points, trials, strict=True)
        ]
        found = point_warnings([(self.experiment, *pair) for pair in zip(points, trials, strict=True)])
        return Outcome(SweepResult(rows=rows), found + warnings)


def _packed(trial: Trial) -> list[object]:
    warnings = None if trial.warnings is None else warnings_text(trial.warnings)
    return [trial.outputs, trial.refused, warnings, [trial.reason.en, trial.reason.ko], trial.cause]


def _unpacked(
    outputs: list[Cell | None], refused: bool, warnings: str | None, reason: list[str], cause: str
) -> Trial:
    return Trial(outputs, refused, None if warnings is None else warnings_in(warnings), Text(*reason), cause)


def _result_bytes(request: Sweep) -> int:
    """Every row repeats the outputs' paths and its own texts. An output may be any text of the input."""
    paths, codes = tuple(dict.fromkeys(request.outputs)), int(not request.broadcasts())
    row = bytes_of(SweepRow, inputs=len(request.vary), outputs=paths, warnings=codes)
    texts = [[text_bytes(value) for value in item.values if isinstance(value, str)] for item in request.vary]
    row += sum(max(own, default=0) for own in texts)
    shapes = (shapes_at(request.subject.result, split_path(path)) for path in paths)
    if worded := sum(all(has_type(shape, "string") for shape in forms) for forms in shapes):
        given = map(text_bytes, request.input.model_dump_json().split('"')[1::2])
        row += worded * max(chain(given, *texts))
    return request.count * row


def work(request: Sweep) -> Work:
    telling = IN_FULL * request.experiment.full_effort if request.broadcasts() else 0
    return Work(request.count * request.point_effort() + telling, "vary", result_bytes=_result_bytes(request))


KIND = Kind(
    name="sweep",
    title=Text("Sweep", "민감도 표"),
    question=Text(
        "How does a valuation change over a grid of inputs?",
        "입력값의 조합에 따라 평가 결과는 어떻게 달라지는가?",
    ),
    model=Text(
        "The kind's own model at every combination of the values given.",
        "입력한 값의 모든 조합에 대해 대상 모형을 계산합니다.",
    ),
    source="That of the valuation analysed",
    prices=AS_ANALYSED,
    request=Sweep,
    result=SweepResult,
    value=lambda request: SweepJob(request).at_once(),
    job=SweepJob,
    work=work,
    report=report,
)

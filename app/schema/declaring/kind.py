"""A kind, declared once. Its routes, storage, spreadsheet access, report and analyses follow from this."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import isfinite
from typing import Any, Generic, Literal, Protocol, TypeVar

import numpy as np

from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.report import Report
from app.schema.declaring.results import Json, Outcome, R
from app.schema.declaring.sizes import check_case_bytes, text_bytes
from app.schema.fields.limits import Limits, over_limit
from app.schema.fields.model import Request
from app.schema.fields.titles import Titles
from app.schema.fields.types import Context
from app.schema.fields.validation import validate
from app.schema.words.general_refusals import ASK_FOR_LESS, OVER_LIMIT
from app.schema.words.refusals import InputError, Keys, join_path
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Values

Q = TypeVar("Q", bound=Request)
Mode = Literal["valuation", "simulation"]
# Result paths, such as `npv` or `years.*.net_value` (time last), to their values over the draws.
# A costly one is given as a function, so that it is computed only when asked for.
Measures = Mapping[str, Values | Callable[[], Values]]

NOMINAL = Text("Amounts are nominal.", "금액은 경상가격입니다.")
STATED = Text(
    "Amounts are nominal or at constant prices, as the input states, and the rates must match.",
    "금액은 입력한 가격 기준에 따라 경상가격 또는 불변가격이며, 할인율도 같은 기준이어야 합니다.",
)
_AS_JOB = Text(
    "Ask for less, or post it to /v1/simulations/{kind}.",
    "더 작게 요청하거나 /v1/simulations/{kind} 경로로 보내십시오.",
)


class Job(Protocol[R]):
    """Long work cut into chunks. Any worker may run any chunk, any number of times, with one outcome."""

    @property
    def chunks(self) -> int: ...

    def run(self, index: int) -> bytes: ...

    def finish(self, parts: Iterable[bytes]) -> Outcome[R]:
        """`parts` are what `run` gave, in order."""


@dataclass(frozen=True)
class Work:
    """A request's size in cells of about ten nanoseconds, and the field to blame if that is too much.

    The fixed cost of a call is left out, so `effort` is also the cost of one draw of a kind that
    broadcasts. `width` is the length of that draw's longest array. A simulation, and any kind whose
    result can pass a megabyte, also gives `result_bytes`, from `sizes.bytes_of`.
    """

    effort: float
    path: str = ""
    width: int = 1
    result_bytes: int = 0

    def check(self, limits: Limits, mode: Mode, mend: Text = ASK_FOR_LESS) -> None:
        if self.effort > (limit := getattr(limits, name := f"max_{mode}_work")):
            size = Text("takes {effort:.3g} cells of work", "필요로 하는 계산량은 {effort:.3g}")
            reason = OVER_LIMIT(size=size.fill(effort=self.effort), over=over_limit(name, limit), mend=mend)
            raise InputError(self.path, reason)


@dataclass
class Parsed(Generic[Q]):
    request: Q
    warnings: list[CaseWarning]
    effort: float = 0  # its work, once admitted
    based_on: list[str] = field(default_factory=list)  # the stored cases that were copied into it

    @cached_property
    def input(self) -> str:
        """The request as JSON text, with its defaults."""
        return self.request.model_dump_json()


@dataclass(frozen=True)
class Answer:
    """`result` is JSON text with no NaN or infinity in it."""

    result: str
    warnings: list[CaseWarning]


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[Q, R]):
    """A valuation has `value`, a simulation has `job`, and a kind with both is taken by both routes."""

    name: str
    title: Text
    question: Text  # what it answers, in one sentence
    model: Text
    source: str
    prices: Text
    request: type[Q]
    result: type[R]
    report: Callable[[Json, Json], Report]  # from the stored input and result
    value: Callable[[Q], Outcome[R]] | None = None
    job: Callable[[Q], Job[R]] | None = None
    measure: Callable[[Q], Measures] | None = None  # given if the kind broadcasts over draws
    work: Callable[[Q], Work] = lambda request: Work(100)

    @property
    def modes(self) -> list[Mode]:
        modes: list[Mode] = ["valuation"] if self.value else []
        return [*modes, "simulation"] if self.job else modes

    def titles(self, data: object) -> Titles:
        """Of the fields that a sentence about this request may name. `data` is the request, in any form."""
        parts = [data, *vars(data).values()] if isinstance(data, Request) else []
        unit = next((part.unit for part in parts if isinstance(part, Request) and part.unit), None)
        return Titles([self.request, self.result, *self.request.spoken_of(data)], unit)

    def parse(self, data: object, limits: Limits | None = None) -> Parsed[Q]:
        checkpoint()
        context = Context(limits, prices=data.get("prices") if isinstance(data, dict) else None)
        try:
            with np.errstate(all="ignore"):
                return Parsed(validate(self.request, data, context), context.warnings)
        except InputError as error:
            raise self.titles(data).of_error(error) from None

    def admit(self, data: object, limits: Limits, mode: Mode, *, stored: bool = True) -> Parsed[Q]:
        """Parse, and refuse more work than `mode` allows, or a case too large to keep.

        The input counts towards that size only if it is to be `stored`.
        """
        parsed = self.parse(data, limits)
        work = self.work(parsed.request)
        mend = _AS_JOB.fill(kind=self.name) if self.job and mode == "valuation" else ASK_FOR_LESS
        try:
            work.check(limits, mode, mend)
        except InputError as error:
            raise self.titles(data).of_error(error) from None
        check_case_bytes(work.result_bytes + (text_bytes(parsed.input) if stored else 0), limits)
        parsed.effort = work.effort
        return parsed

    def run(self, parsed: Parsed[Q], progress: Callable[[int, int], None] | None = None) -> Answer:
        """Value or simulate in this process. `progress` hears of chunks done, out of how many."""
        checkpoint()
        if self.value and not (self.job and progress):
            try:
                with np.errstate(all="ignore"):
                    return _answer(self.value(parsed.request), parsed.warnings)
            except InputError as error:
                raise self.titles(parsed.request).of_error(error) from None
        job = self.plan(parsed)

        def parts() -> Iterable[bytes]:
            for index in range(job.chunks):
                checkpoint()
                yield job.run(index)
                if progress:
                    progress(index + 1, job.chunks)

        return self.finish(parsed, job, parts())

    def plan(self, parsed: Parsed[Q]) -> Job[R]:
        if not self.job:
            raise TypeError(f"{self.name} is not a simulation")
        with np.errstate(all="ignore"):
            return self.job(parsed.request)

    def finish(self, parsed: Parsed[Q], job: Job[R], parts: Iterable[bytes]) -> Answer:
        with np.errstate(all="ignore"):
            return _answer(job.finish(parts), parsed.warnings)


AnyKind = Kind[Any, Any]


def _answer(outcome: Outcome[Any], earlier: list[CaseWarning]) -> Answer:
    text, warnings = outcome.result.model_dump_json(), [*earlier, *outcome.warnings]
    if "NaN" in text or "Infinity" in text:
        paths: list[str] = []
        text = json.dumps(_nulled(json.loads(text), (), paths), ensure_ascii=False, separators=(",", ":"))
        if paths:
            words = Text(
                "{paths}: null, because the inputs lead to a division by zero or an overflow.",
                "{paths}: 입력값 때문에 0으로 나누거나 수의 범위를 넘어 값이 없습니다.",
            )
            warnings.append(
                CaseWarning("not_finite", words.fill(paths=", ".join(list(dict.fromkeys(paths))[:10])))
            )
    return Answer(text, list(dict.fromkeys(warnings)))


def _nulled(value: Any, keys: Keys, paths: list[str]) -> Any:
    if isinstance(value, dict):
        return {key: _nulled(item, (*keys, key), paths) for key, item in value.items()}
    if isinstance(value, list):
        return [_nulled(item, (*keys, "*"), paths) for item in value]
    if isinstance(value, float) and not isfinite(value):
        paths.append(join_path(keys))
        return None
    return value

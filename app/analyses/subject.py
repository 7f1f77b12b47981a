"""What every analysis starts from: a kind, that kind's own request, and outputs named by path."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import (
    BaseModel,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    WithJsonSchema,
    field_serializer,
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError

from app.kinds import declared_in
from app.schema.declaring.kind import AnyKind, Measures
from app.schema.declaring.results import Json
from app.schema.fields.model import Request
from app.schema.fields.paths import changed
from app.schema.fields.rate_names import decide_rate_names, rate_names
from app.schema.fields.types import Label, about, context_of
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Refusal, RefusedValueError, join_path, show, split_path
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats

_NO_VALUATION = Refusal(
    "not_a_valuation",
    "is {value}, which is no valuation. {mend}",
    "{field}에 입력한 {value}은(는) 분석할 수 있는 평가가 아닙니다. {mend}",
)


def valuations() -> dict[str, AnyKind]:
    return {name: kind for name, kind in declared_in("app.kinds").items() if kind.value}


def refusal(error: InputError) -> PydanticCustomError:
    """Carries faults out of a validator, relative to the field or model being validated."""
    return PydanticCustomError("faults", "the input is refused", {"faults": error.faults})


def _own_request(data: Any, info: ValidationInfo) -> Request:
    if "kind" not in info.data:  # its own fault is reported
        return Request()
    context = context_of(info)
    try:
        parsed = valuations()[info.data["kind"]].parse(data, context.limits)
    except InputError as error:
        raise refusal(error) from None
    context.warnings.extend(parsed.warnings)
    request: Request = parsed.request
    return request


class Analysis(Request):
    kind: Annotated[
        Label,
        about(
            "Kind",
            "분석 대상",
            Text("The valuation to analyse, such as risk-sharing.", "분석할 평가의 종류입니다."),
        ),
    ]
    input: Annotated[
        Request,
        PlainValidator(_own_request),
        WithJsonSchema({"type": "object"}),
        about("Input", "입력값", Text("That kind's own request.", "분석 대상 평가의 입력값 전체입니다.")),
    ]
    _rate_names: dict[str, str] = PrivateAttr({})

    @field_validator("kind")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in valuations():
            raise RefusedValueError(_NO_VALUATION(value=show(name), mend=suggestion(name, valuations())))
        return name

    @model_validator(mode="after")
    def _keep_rate_names(self, info: ValidationInfo) -> Self:
        """Where a moved input decides what an official rate means, each point must read its name afresh."""
        if decide_rate_names(paths := self.moved_paths()):
            self._rate_names = rate_names(
                self.subject.request, self.given(), context_of(info).warnings, paths
            )
        return self

    @field_serializer("input")
    def _as_given(self, request: Request) -> Any:
        return self.given()

    def given(self) -> Json:
        """The kind's request as data: what each point changes, and what is stored."""
        data: Json = changed(self.input.model_dump(mode="json"), self._rate_names)
        return data

    def moved_paths(self) -> list[str]:
        raise NotImplementedError

    def moving_warnings(self) -> list[CaseWarning]:
        return self.input.warnings_when_varied(self.moved_paths())

    @classmethod
    def spoken_of(cls, data: object) -> list[type[BaseModel]]:
        name = data.get("kind") if isinstance(data, dict) else getattr(data, "kind", None)
        subject = valuations().get(name) if isinstance(name, str) else None
        return [subject.request, subject.result] if subject else []

    @property
    def subject(self) -> AnyKind:
        return valuations()[self.kind]


def measured(measures: Measures, path: str) -> Floats | None:
    """One output over the draws, such as `npv` or `years.3.net_value`. None if the kind does not measure it."""
    name, positions = path, []
    if path not in measures:
        keys = split_path(path)
        positions = [key for key in keys if isinstance(key, int)]
        name = join_path(tuple("*" if isinstance(key, int) else key for key in keys))
    if "*" in path or len(positions) > 1 or (found := measures.get(name)) is None:
        return None
    values = np.asarray(found() if callable(found) else found, dtype=float)
    if not positions:
        return values
    return values[..., positions[0]] if positions[0] < values.shape[-1] else None

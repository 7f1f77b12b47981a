"""What every analysis starts from: a kind, that kind's own request, and outputs named by path."""

from typing import Annotated, Any

import numpy as np
from pydantic import (
    BaseModel,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
)
from pydantic_core import PydanticCustomError

from app.kinds import declared_in
from app.schema.declaring.kind import AnyKind, Measures
from app.schema.fields.model import Request
from app.schema.fields.types import Label, about, context_of
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, join_path, show, split_path
from engine.arrays import Floats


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
    kind: Annotated[Label, about("Kind", "분석 대상", "The valuation to analyse, such as risk-sharing.")]
    input: Annotated[
        Request,
        PlainValidator(_own_request),
        PlainSerializer(lambda request: request.model_dump(mode="json")),
        WithJsonSchema({"type": "object"}),
        about("Input", "입력값", "That kind's own request."),
    ]

    @field_validator("kind")
    @classmethod
    def _known(cls, name: str) -> str:
        if name not in valuations():
            raise ValueError(f"is {show(name)}, which is no valuation. {suggestion(name, valuations())}")
        return name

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

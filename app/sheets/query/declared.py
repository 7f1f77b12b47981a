"""What a kind declares at a path, given what a request says so far."""

from functools import lru_cache
from typing import Any

from app.analyses.subject import Analysis, valuations
from app.schema.fields.model import Request
from app.schema.fields.shapes import Shape, has_type, shapes_at
from app.schema.words.general_refusals import REQUIRED, UNKNOWN_CHOICE, suggestion
from app.schema.words.refusals import InputError, Keys, show

shapes_of = lru_cache(maxsize=8192)(shapes_at)


def subject_of(model: type[Request], name: object) -> type[Request] | None:
    """The request that an analysis holds as its `input`, by the `kind` it names. None for other kinds."""
    if not issubclass(model, Analysis):
        return None
    if not isinstance(name, str) or name not in valuations():
        mend = suggestion(name or "", valuations())
        raise InputError(
            "kind", REQUIRED(mend=mend) if name is None else UNKNOWN_CHOICE(value=show(name), mend=mend)
        )
    request: type[Request] = valuations()[name].request
    return request


def is_numeric(shape: Shape) -> bool:
    return has_type(shape, "number") or has_type(shape, "integer")


def tag_name(shapes: list[Shape]) -> str | None:
    """The field that tells the members of a union apart, such as `type`."""
    return next(
        (shape["discriminator"]["propertyName"] for shape in shapes if "discriminator" in shape), None
    )


def members(model: type[Request], keys: Keys, held: Any) -> list[Shape]:
    """The objects that may stand at `keys`: of a union, only the member that `held` names, if it names one."""
    shapes = [shape for shape in shapes_of(model, keys) if "properties" in shape]
    if (tag := tag_name(shapes)) and isinstance(held, dict):
        tags = [shape["properties"].get(tag, {}) for shape in shapes]
        named = [held.get(tag) in (own.get("enum") or [own.get("const")]) for own in tags]
        return [shape for shape, chosen in zip(shapes, named, strict=True) if chosen] or shapes
    return shapes

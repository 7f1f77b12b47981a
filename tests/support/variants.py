"""Makes variants of any kind's request from its schema alone, for the tests that run over every kind."""

import json
from dataclasses import dataclass
from functools import cache

import pytest

from app.catalog import examples, kinds
from app.schema.declaring.kind import AnyKind
from app.schema.fields.limits import Limits
from app.schema.fields.paths import changed, value_at
from app.schema.fields.shapes import has_type, shapes_at
from app.schema.words.refusals import InputError, split_path

# The least work that still runs the whole of a model.
_QUICK = {"draws": 256, "seed": 1, "search.population": 8, "search.generations": 3, "search.runs": 1}


@dataclass
class Case:
    kind: AnyKind
    input: dict
    result: dict
    warnings: list

    @property
    def codes(self):
        return {warning.code for warning in self.warnings}

    def report(self):
        return self.kind.report(self.input, self.result)


def attempt(kind, request):
    """None if the request is refused."""
    try:
        parsed = kind.admit(request, Limits(), kind.modes[0])
        answer = kind.run(parsed)
    except InputError:
        return None
    return Case(kind, parsed.request.model_dump(mode="json"), json.loads(answer.result), answer.warnings)


def examples_with_jobs_as_system():
    """For a test that runs each example many times over."""
    slow = {name: bool(example.kind.job) for name, example in examples().items()}
    return [pytest.param(name, marks=[pytest.mark.system] * is_slow) for name, is_slow in slow.items()]


def quick(name):
    """An example as it was typed, but for its draws and the like."""
    example = examples()[name]
    stored = dict(leaves(example.kind.parse(example.request).request.model_dump(mode="json")))
    request = changed(example.request, {path: value for path, value in _QUICK.items() if path in stored})
    if example.kind.name == "sweep":
        request["vary"] = [item | {"values": item["values"][:2]} for item in request["vary"]]
    return changed(request, {"vary": request["vary"][:2]}) if "vary" in request else request


@cache
def quick_case(name):
    return attempt(examples()[name].kind, quick(name))


def leaves(data, path="", *, items=None):
    """Each single value with its path, from the first `items` of each list."""
    if not isinstance(data, dict | list):
        yield path[:-1], data
        return
    for key, part in data.items() if isinstance(data, dict) else enumerate(data[:items]):
        yield from leaves(part, f"{path}{key}.", items=items)


def parts(data, path=""):
    """Each value with its path, but for the items of a series, which counts as one."""
    for key, part in data.items() if isinstance(data, dict) else enumerate(data):
        if "." in str(key):  # a mapping of changes, whose keys are themselves paths
            continue
        yield f"{path}{key}", part
        if isinstance(part, dict) or (isinstance(part, list) and part and isinstance(part[0], dict)):
            yield from parts(part, f"{path}{key}.")


def is_number(value):
    return type(value) in (int, float)


def is_series(value):
    return isinstance(value, list) and bool(value) and all(map(is_number, value))


def declared(case, path):
    """The shapes of a request's field. An analysis's `input` has those of its subject."""
    keys = split_path(path)
    if keys[0] == "input" and "kind" in case.input:
        return shapes_at(kinds()[case.input["kind"]].request, keys[1:])
    return shapes_at(case.kind.request, keys)


def other_values(case, path):
    """What a field might be instead, the nearest first. None for free text, objects and lists of them."""
    value = value_at(case.input, path)
    return [other for other in _candidates(value, declared(case, path)) if other != value]


def _candidates(value, shapes):
    if is_series(value):
        return [[item * scale + shift for item in value] for scale, shift in ((0.9, 0), (0.3, 0.01), (3, 1))]
    if any(has_type(shape, "boolean") for shape in shapes):
        return [True, False]
    if choices := [choice for shape in shapes for choice in shape.get("enum", ())]:
        return choices
    if value is not None and not is_number(value):
        return []
    if any(has_type(shape, "number") for shape in shapes):
        return [value * 0.9, value * 0.2, value * 1.1, value * 5, 1] if value else [0.04, 0.6, 2, 5000]
    if any(has_type(shape, "integer") for shape in shapes):
        return [value + 1, value - 1, value * 2, 1] if value else [2, 2030]
    return []


def in_smaller_unit(case, factor):
    """The input with every amount of money multiplied by `factor`."""

    def scaled(data, path):
        if isinstance(data, dict):
            return {key: scaled(part, f"{path}{key}.") for key, part in data.items()}
        if isinstance(data, list):
            return [scaled(part, f"{path}0.") for part in data]
        if not is_number(data):
            return data
        is_money = any(shape.get("x-format") == "money" for shape in declared(case, path[:-1]))
        # A volume stands in for the prices that multiply it.
        return data * factor if is_money or path.startswith("volume.") else data

    return scaled(case.input, "")

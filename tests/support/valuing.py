"""Values a request in this process, as the routes do."""

import json
from dataclasses import dataclass

import pytest

from app.catalog import examples, kinds
from app.schema.fields.limits import Limits
from app.schema.fields.paths import changed
from app.schema.words.refusals import InputError
from app.schema.words.warning_codes import warning_codes


@dataclass
class Valued:
    input: dict
    result: dict
    warnings: set

    def __getitem__(self, name):
        return self.result[name]


def valued(name, request, limits=None):
    kind = kinds()[name]
    parsed = kind.admit(request, limits or Limits(), kind.modes[0])
    answer = kind.run(parsed)
    codes = {warning.code for warning in answer.warnings}
    assert codes <= set(warning_codes()), "declare it in app/reference/warnings"
    return Valued(parsed.request.model_dump(mode="json"), json.loads(answer.result), codes)


def refused(name, request, limits=None):
    """Each fault's detail, by its pointer."""
    with pytest.raises(InputError) as caught:
        valued(name, request, limits)
    return {fault.pointer: fault.detail for fault in caught.value.faults}


def example(name, /, **changes):
    """A bundled request. Write a dotted path with double underscores: scheme__clawback_ratio=0.3."""
    return changed(
        examples()[name].request, {path.replace("__", "."): value for path, value in changes.items()}
    )

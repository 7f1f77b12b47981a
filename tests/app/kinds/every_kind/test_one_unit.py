"""A request that holds another never labels its amounts with a second unit."""

import pytest

from app.catalog import examples
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError


def inner_unit(request):
    return next(
        (part["unit"] for part in request.values() if isinstance(part, dict) and "unit" in part), None
    )


NESTED = {name: example for name, example in examples().items() if inner_unit(example.request)}


def test_every_analysis_is_tried():
    assert {example.kind.name for example in NESTED.values()} >= {"sweep", "solve", "tornado", "uncertainty"}


@pytest.mark.parametrize("name", NESTED)
def test_another_unit_is_refused_and_the_same_one_spaced_out_is_not(name):
    kind, request = NESTED[name].kind, NESTED[name].request
    with pytest.raises(InputError) as caught:
        kind.parse(request | {"unit": "USD"}, Limits())
    assert [fault.code for fault in caught.value.faults] == ["units_differ"]
    kind.parse(request | {"unit": " ".join(inner_unit(request))}, Limits())

"""An extreme value in any field is refused or valued. Anything else would be a 500 or a failed job."""

import json

import pytest

from app.catalog import examples
from app.schema.fields.limits import Limits
from app.schema.fields.paths import changed
from app.schema.words.refusals import InputError
from tests.support.variants import quick

EXTREMES = (0, 1, -0.999999, 1e-300, 1e18, 1e308, float("nan"), [], {}, None, "\0\ud800")


def paths_in(data, path=""):
    items = data.items() if isinstance(data, dict) else enumerate(data[:1]) if isinstance(data, list) else ()
    for key, item in items:
        if "." not in str(key):
            yield f"{path}{key}"
            yield from paths_in(item, f"{path}{key}.")


def every_example():
    """The fullest of each kind that is no job runs always, and the rest with the system tests."""
    by_size = sorted(examples().values(), key=lambda example: len([*paths_in(example.request)]))
    always = {
        example.kind.name: example.name
        for example in by_size
        if not example.kind.job and "kind" not in example.request
    }.values()
    return [pytest.param(name, marks=[pytest.mark.system] * (name not in always)) for name in examples()]


@pytest.mark.parametrize("name", every_example())
def test_an_extreme_value_in_any_field_is_refused_or_valued(name):
    kind = examples()[name].kind
    parsed = kind.admit(
        quick(name) | ({"draws": 64} if "draws" in kind.request.model_fields else {}), Limits(), kind.modes[0]
    )
    work = int(max(3_000_000, 2 * parsed.effort))  # which keeps this quick, and leaves room for the example
    limits, data = (
        Limits(max_valuation_work=work, max_simulation_work=work),
        parsed.request.model_dump(mode="json"),
    )
    valued = refused = 0
    for path in paths_in(data):
        for value in EXTREMES:
            try:
                parsed = kind.admit(changed(data, {path: value}), limits, kind.modes[0])
                answer = kind.run(parsed)
            except InputError as error:
                refused += all(fault.detail.encode() and fault.detail_ko.encode() for fault in error.faults)
                continue
            except OverflowError:
                assert not kind.value, (path, value)
                continue
            result = json.loads(answer.result, parse_constant=pytest.fail)
            assert kind.report(parsed.request.model_dump(mode="json"), result).headline.en
            valued += 1
    # Over half of the extremes are no number at all, and few fields take the rest.
    assert refused > valued > 0.04 * refused

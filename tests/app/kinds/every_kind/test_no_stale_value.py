"""A point of an analysis, a draw and a what-if each equal a fresh request: the typed one, with that change."""

import json
from contextlib import suppress

import numpy as np
import pytest

from app.analyses.subject import valuations
from app.catalog import examples, kinds
from app.schema.declaring.stored import input_as_typed, warnings_text
from app.schema.fields.paths import changed, value_at
from app.schema.fields.rate_names import overlap
from app.schema.fields.reference_rates import reference_rates
from app.schema.words.refusals import InputError
from tests.support.variants import (
    attempt,
    declared,
    examples_with_jobs_as_system,
    is_number,
    leaves,
    other_values,
    parts,
    quick,
    quick_case,
)


def typed_forms(name):
    """The example, and the same with an official rate of each sort wherever it takes one."""
    case, request = quick_case(name), quick(name)
    yield request, None
    sorts = {(rate.basis, bool(rate.later_rate)): rate for rate in reference_rates().values()}
    for path in case.input:
        if any(shape.get("x-reference-rates") == "stated" for shape in declared(case, path)):
            for (basis, stepped), rate in sorts.items():
                prices = (
                    {"prices": "constant" if basis == "real" else basis} if "prices" in case.input else {}
                )
                yield request | prices | {path: rate.name + "@2" * stepped}, path


def stored_form(kind, request):
    try:
        return kind.parse(request).request.model_dump(mode="json")
    except InputError:
        return None


def sweep_of(case, request, path, values, outputs):
    """Read from the sweep's stored input, as a job reads it."""
    asked = {
        "kind": case.kind.name,
        "input": request,
        "vary": [{"path": path, "values": values}],
        "outputs": outputs,
    }
    stored = stored_form(kinds()["sweep"], asked)
    return stored and kinds()["sweep"].parse(stored).request


def check_point(case, request, path, value):
    fresh, given = attempt(case.kind, changed(request, {path: value})), value_at(case.input, path)
    found = dict(leaves(fresh.result, items=0)) if fresh else {}
    whole = dict(leaves(case.result, items=0))
    outputs = [name for name, figure in parts(case.result) if is_number(figure) and name in whole][:20]
    # The given value comes first, so that the point is reached by a change from it.
    values = [value] if given is None else [given, value]
    if not (sweep := sweep_of(case, request, path, values, outputs)):
        assert not fresh, path
        return
    assert not fresh or stored_form(case.kind, changed(sweep.given(), {path: value})) == fresh.input, path
    assert sweep.experiment.in_full([value]).outputs == [found.get(output) for output in outputs], path
    measures = case.kind.measure(case.kind.parse(request).request) if case.kind.measure else {}
    if is_number(value) and (drawn := [output for output in outputs if output in measures]):
        surveyed = sweep_of(case, request, path, values, drawn).experiment.survey([[value]])[0].outputs
        expected = np.array([found.get(output) for output in drawn], dtype=float)
        assert np.array(surveyed, dtype=float) == pytest.approx(expected, rel=1e-7, abs=1e-9, nan_ok=True), (
            path
        )


def changes_of(case, request, named):
    """One other value for each field that the typed request has a place for."""
    for path, given in parts(case.input):
        if named and (overlap(path, named) or isinstance(given, list)):
            continue
        for value in other_values(case, path)[:1]:
            with suppress(InputError):
                yield path, value, changed(request, {path: value})


@pytest.mark.parametrize("name", examples_with_jobs_as_system())
def test_a_changed_input_gives_what_a_fresh_request_would(name):
    kind, accepted = examples()[name].kind, 0
    for request, named in typed_forms(name):
        case = attempt(kind, request)
        for path, value, typed in list(changes_of(case, request, named)) if case else ():
            what_if = input_as_typed(kind, json.dumps(case.input), warnings_text(case.warnings), [path])
            fresh = stored_form(kind, typed)
            assert stored_form(kind, changed(what_if, {path: value})) == fresh, path
            if kind.name in valuations() and not isinstance(value, list):
                check_point(case, request, path, value)
            accepted += fresh is not None
    assert accepted

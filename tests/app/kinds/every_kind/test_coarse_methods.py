"""Too few draws or steps get a warning, unless they were enough."""

import re

import pytest

from app.catalog import examples
from app.schema.fields.paths import changed
from tests.support.variants import attempt, leaves, quick_case

FINENESS = re.compile(r"(^|\.)(draws|steps|steps_per_year|population|generations)$")


@pytest.mark.parametrize("name", examples())
def test_a_method_that_is_too_coarse_says_so(name):
    example, quick = examples()[name], quick_case(name)
    paths = [path for path, _ in leaves(quick.input) if FINENESS.search(path)]
    assert paths or example.kind.value, "a simulation has draws or a search"
    fine = (
        attempt(example.kind, example.request | ({"draws": 4096} if "draws" in paths else {}))
        if paths
        else quick
    )
    for path in paths:
        tries = (attempt(example.kind, changed(fine.input, {path: count})) for count in range(1, 200))
        coarse = next(case for case in tries if case)
        found = dict(leaves(coarse.result, items=0))
        close = all(
            found.get(figure) == pytest.approx(value, rel=0.02)
            for figure, value in leaves(fine.result, items=0)
            if isinstance(value, float) and value
        )
        assert close or any(re.match("few_|coarse_", code) for code in coarse.codes - fine.codes), path

"""Checks that a kind's broadcast draws equal requests of their own."""

import numpy as np
import pytest

from app.analyses.subject import measured
from app.catalog import kinds
from app.schema.fields.paths import changed, keeps_rules, value_at, with_values
from app.schema.words.refusals import InputError
from tests.support.valuing import valued


def number_paths(data, path=""):
    """Every field that holds a float, and the first and last item of every series."""
    if isinstance(data, float):
        yield path[:-1]
    elif isinstance(data, dict):
        for key, part in data.items():
            yield from number_paths(part, f"{path}{key}.")
    elif isinstance(data, list) and data:
        for at in sorted({0, len(data) - 1}) if isinstance(data[0], float) else range(len(data)):
            yield from number_paths(data[at], f"{path}{at}.")


def assert_draws_equal_requests(name, request, only=""):
    """For each numeric field whose path starts with `only`, and every output that the kind measures."""
    kind = kinds()[name]
    parsed = kind.parse(request).request
    data, compared = parsed.model_dump(mode="json"), 0
    for path in (path for path in number_paths(data) if path.startswith(only)):
        values = (value_at(data, path) or 0.01) * np.array([0.6, 0.97])
        drawn = with_values(parsed, {path: values[:, None]})
        with np.errstate(all="ignore"):
            kept, measures = keeps_rules(drawn, 2), kind.measure(drawn)
            found = {
                output: measured(measures, output) for output in (key.replace("*", "1") for key in measures)
            }
        for at, value in enumerate(values.tolist()):
            try:
                result = valued(name, changed(data, {path: value})).result
            except InputError:
                assert not kept[at], path
                continue
            assert kept[at], path
            for output, draws in found.items():
                alone = value_at(result, output)
                expected = pytest.approx(np.nan if alone is None else alone, rel=1e-9, abs=1e-8, nan_ok=True)
                assert np.broadcast_to(np.ravel(draws), 2)[at] == expected, (path, output)
                compared += 1
    assert compared

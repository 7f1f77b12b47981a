"""A long series is read at once. Reading it number by number is the independent way."""

from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from app.schema.fields.history import ANY_OBSERVATION, AT_ONCE

SERIES = list[Annotated[float, ANY_OBSERVATION]]
ONE_BY_ONE, TOGETHER = TypeAdapter(SERIES), TypeAdapter(Annotated[SERIES, AT_ONCE])
PLAIN = st.lists(st.floats(-1e18, 1e18) | st.integers(-(10**18), 10**18), min_size=60, max_size=70)


def reading(adapter, values):
    try:
        return repr(adapter.validate_python(values))
    except ValidationError as error:
        return [(found["loc"], found["msg"]) for found in error.errors()]


@given(PLAIN)
def test_plain_numbers_read_alike(values):
    assert reading(TOGETHER, values) == reading(ONE_BY_ONE, values) == repr([*map(float, values)])


@pytest.mark.parametrize(
    "odd",
    [float("nan"), float("inf"), -2e18, 2 * 10**18, 10**400, True, None, "n/a", "4.5%", "1", [1]],
    ids=lambda odd: repr(odd)[:20],
)
def test_anything_else_among_them_is_read_or_refused_as_it_would_be_alone(odd):
    values = [0.01] * 70 + [odd, 2]
    assert reading(TOGETHER, values) == reading(ONE_BY_ONE, values)

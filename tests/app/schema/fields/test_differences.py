from hypothesis import given
from hypothesis import strategies as st

from app.schema.fields.differences import differences

NUMBERS = st.integers(0, 2)
ROWS = st.lists(st.fixed_dictionaries({"a": NUMBERS, "b": NUMBERS}), min_size=3, max_size=3)


def test_a_part_that_one_side_lacks_is_one_difference():
    before = {"debt": [{"rate": 0.05}, {"rate": 0.09}], "old": 1, "lease": None}
    after = {"debt": [{"rate": 0.04}], "lease": {"share": 0.5}, "new": None}
    assert list(differences(before, after)) == [
        ("debt.0.rate", 0.05, 0.04),
        ("debt.1", {"rate": 0.09}, None),
        ("lease", None, {"share": 0.5}),
        ("old", 1, None),
    ]


@given(ROWS, ROWS)
def test_applying_the_differences_to_one_table_gives_the_other(before, after):
    for path, old, new in list(differences(before, after)):
        row, column = path.split(".")
        assert before[int(row)][column] == old != new
        before[int(row)][column] = new
    assert before == after

"""Neither the order of a list of like things nor the unit of money changes an answer."""

import pytest

from app.catalog import examples
from app.schema.fields.paths import changed, value_at
from app.schema.fields.shapes import format_at
from app.schema.words.refusals import split_path
from tests.support.variants import attempt, in_smaller_unit, is_number, leaves, parts, quick_case

UNORDERED_SERIES = ("samples", "errors", "actual", "forecast")  # any other runs over time


def figures(case):
    """Those of the whole case. A table's rows may follow the order given."""
    return {path: value for path, value in leaves(case.result, items=0) if is_number(value)}


def reversals(data):
    """Series that are read side by side are reversed together."""
    lists = {path: part[::-1] for path, part in parts(data) if isinstance(part, list) and len(part) > 1}
    pointed = [part for path, part in leaves(data) if path.endswith(".path") or path == "path"]
    for path, part in lists.items():
        # Where a path names an item by its position, the order says which is meant.
        if isinstance(part[0], dict) and not any(
            own.startswith(f"{path.partition('.')[2]}.") for own in pointed
        ):
            yield {path: part}
    if series := {path: part for path, part in lists.items() if path.endswith(UNORDERED_SERIES)}:
        yield series


def check_order(case):
    for reversal in reversals(case.input):
        other = attempt(case.kind, changed(case.input, reversal))
        if other is None or figures(other) == pytest.approx(figures(case), rel=1e-6, abs=1e-9):
            continue  # a list that must ascend, as tax brackets must, is refused
        assert "seed" in case.input, list(reversal)  # which then draws other numbers for each item
        for path in (path for path in figures(case) if path.endswith(".mean")):
            outputs = [value_at(each.result, path.removesuffix(".mean")) for each in (case, other)]
            error = outputs[0]["std"] / case.input["draws"] ** 0.5
            assert outputs[1]["mean"] == pytest.approx(outputs[0]["mean"], abs=4 * error), list(reversal)


def check_unit(case, factor):
    """A power of two changes no digit, so only a tolerance or a constant in some unit can show."""
    other = attempt(case.kind, in_smaller_unit(case, factor))
    assert other is not None
    assert other.codes == case.codes
    scaled = dict(leaves(other.result))
    for path, value in leaves(case.result):
        if is_number(value) and "histogram" not in path:
            form = format_at(case.kind.result, split_path(path))
            factors = {"money": [factor], "number": [1, factor, 1 / factor], None: [1, factor]}.get(form, [1])
            assert any(scaled[path] / each == pytest.approx(value, rel=1e-6, abs=1e-7) for each in factors), (
                path
            )


@pytest.mark.parametrize("name", examples())
def test_the_order_of_lists_and_the_unit_of_money_do_not_matter(name):
    case = attempt(examples()[name].kind, quick_case(name).input)
    check_order(case)
    for factor in (2.0**27, 2.0**-14):  # about 억원 to 원, and to 조원
        check_unit(case, factor)

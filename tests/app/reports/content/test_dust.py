"""A break-even amount is reported as zero, in any unit. A bond at par has an NPV of exactly 0."""

import pytest

from app.reports.content.document import Document
from tests.support.documents import case_of


@pytest.mark.parametrize("scale", [1, 2**40])
def test_a_break_even_npv_reads_as_zero_and_is_stored_as_computed(scale):
    case = case_of("cashflow", {"flows": [scale * flow for flow in (-100, 10, 10, 110)], "rate": 0.1})
    case["result"]["npv"] = dust = 1.4e-14 * scale
    document = Document(case, "en")
    assert document.headline.startswith("The net present value is 0. The IRR is 10.00%")
    assert document.figures()[0] == ("Net present value", "0")
    assert case["result"]["npv"] == dust


def test_a_small_amount_beside_vast_ones_is_kept():
    case = case_of("cashflow", {"flows": [-1e14, 1e14, 5], "rate": 0})
    assert Document(case, "en").headline.startswith("The net present value is 5.000.")

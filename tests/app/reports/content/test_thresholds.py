"""Every report on thresholds from terms says that they are our reading, and shows them."""

import pytest

from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from app.schema.words.text import digits
from tests.support.documents import case_of, texts_in
from tests.support.valuing import example, valued

CONTRACT = {name: example("highway-terms")[name] for name in ("revenue", "scheme")}
SCHEME = {"type": "bto_a", "terms": {"covered_share": 0.7, "treasury_yield": 0.03, "spread": 0.01}}
PROJECT = example("road", scheme=SCHEME)
SIMULATED = {"discount_rate": 0.03, "draws": 8}
VARY = [{"path": "tax_rate", "values": [0.1, 0.2]}]
REQUESTS = {
    "risk-sharing": example("highway-terms"),
    "demand": CONTRACT | SIMULATED,
    "portfolio": {"contracts": [CONTRACT | {"name": "A", "first_year": 2030}], "correlation": 0} | SIMULATED,
    "project": PROJECT,
    "sweep": {"kind": "project", "input": PROJECT, "vary": VARY, "outputs": ["equity_irr"]},
    "fair-return": example("road-fair-return", project__scheme=SCHEME, draws=8),
}


@pytest.mark.parametrize("kind", REQUESTS)
def test_the_report_and_the_brief_say_whose_reading_it_is_and_give_the_thresholds(kind):
    request = REQUESTS[kind]
    if kind in ("risk-sharing", "demand", "portfolio"):
        table = valued("risk-sharing", example("highway-terms"))["years"]
    else:
        table = valued("project", request.get("project", PROJECT))["thresholds"]
    first, middle, last = (table[year]["guarantee_threshold"] for year in (0, 10, -1))
    document = Document(case_of(kind, request), "en")
    in_full, in_brief = (" ".join(texts_in(make(document), "en")) for make in (full_report, brief))
    for said in (in_full, in_brief):
        assert "our own reading" in said
        assert f"is {digits(first)}" in said
        assert f"and {digits(last)}" in said
    assert f"{middle:,.1f}" in in_full


def test_thresholds_that_were_given_are_nobodys_reading():
    document = Document(case_of("risk-sharing", example("highway")), "en")
    assert "our own reading" not in " ".join(texts_in(full_report(document), "en"))

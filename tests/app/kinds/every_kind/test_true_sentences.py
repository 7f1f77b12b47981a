"""What a report says is true of its own case, however odd: nothing uncertain, nothing paid, no IRR, a loss."""

import re

import pytest

from app.schema.declaring.report import Figure
from app.schema.fields.paths import changed
from app.schema.words.text import Text
from tests.support.variants import (
    attempt,
    examples_with_jobs_as_system,
    in_smaller_unit,
    is_number,
    is_series,
    leaves,
    parts,
    quick_case,
)

SPREADS = ("volatility", "forecast_error")
HOLE = re.compile(r"\b(undefined|nan|inf|None|null)\b|[{}]")


def outputs(case):
    return [
        part
        for _, part in parts(case.result)
        if isinstance(part, dict) and "p95" in part and "undefined" in part
    ]


def speaks_of_real_chances(case):
    spread = any(output["min"] != output["max"] and not output["undefined"] for output in outputs(case))
    return spread and not {"no_uncertainty", "risk_adjusted"} & case.codes


# Words, and what must hold of a case whose answer uses them.
CLAIMS = {
    r"in twenty|out of ten|one in ten": speaks_of_real_chances,
    r"government gains": lambda case: (
        max(case.result["net_value"], case.result["net_value_without_drift"]) < 0
    ),
    r"matters most:": lambda case: case.result["rows"][0]["swing"],
    r"(?:costs|gains|saves|adds|loses|loss of|short by|exceeds .{0,40} by) [-−]\d": lambda case: False,
    r"(?:from|between) (\S+(?: \S+)?) (?:to|and) \1(?:[,.]? |\.$)": lambda case: False,
}


def edge_cases(case):
    """No spread at all, and then each amount or rate in turn at zero. A series also shrinks, and turns over."""
    fields = [(path, part) for path, part in parts(case.input) if not re.search(r"\.[1-9]\d*\.", path)]
    yield {path: 0 for path, part in fields if path.endswith(SPREADS) and is_number(part)}
    yield {"draws": 1}
    for path, part in fields:
        if is_series(part):
            yield from ({path: [item * scale for item in part]} for scale in (0, 0.1, -1))
        elif isinstance(part, float) and part:
            yield {path: 0}


def answer(report):
    findings = (part.value if isinstance(part, Figure) else part for part in report.findings)
    return " ".join(text.en for text in (report.headline, *findings))


def prose(report):
    paragraphs = (part for section in report.sections for part in section.parts if isinstance(part, Text))
    return " ".join([answer(report), *(text.en for text in (*report.notes, *paragraphs))])


def check_figures_are_its_own(case):
    """In another unit, no amount stays as it was, and no other unit is named."""
    labels = {path: "coins" for path, _ in leaves(case.input) if path.split(".")[-1] == "unit"}
    first, second = (
        prose(attempt(case.kind, changed(in_smaller_unit(case, factor), labels)).report())
        for factor in (1, 1024)
    )
    assert not re.search(r"[억만조]\s?원|\b(won|KRW)\b", first)
    amounts = [set(re.findall(r"([\d,.]*[1-9][\d,.]*) coins", words)) for words in (first, second)]
    assert not amounts[0] & amounts[1]


@pytest.mark.parametrize("name", examples_with_jobs_as_system())
def test_a_reports_sentences_are_true_of_edge_cases_and_quote_only_their_own_figures(name):
    base, untrue = quick_case(name), {}
    check_figures_are_its_own(base)
    for changes in edge_cases(base):
        if case := attempt(base.kind, changed(base.input, changes)):
            words = answer(case.report())
            if HOLE.search(words) or any(
                re.search(claim, words) and not holds(case) for claim, holds in CLAIMS.items()
            ):
                untrue[words] = list(changes)
    assert not untrue

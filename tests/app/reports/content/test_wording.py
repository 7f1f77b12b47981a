"""No report shows the API's names, an unchosen particle, or English in Korean. A user's text stays as typed."""

import json
import lzma
from pathlib import Path

import pytest

from app.catalog import examples
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from tests.support.documents import case_of, example_case, texts_in
from tests.support.report_faults import faults_in
from tests.support.valuing import example

RELEASED = Path(__file__).parents[3] / "releases" / "1.0.0" / "sqlite-cases.json.xz"
OLD_CASES = json.loads(lzma.decompress(RELEASED.read_bytes()))["cases"]


@pytest.mark.parametrize("name", examples())
def test_an_example_is_in_a_readers_words(name):
    assert Document(example_case(name), "ko").report
    assert list(faults_in(example_case(name))) == []


@pytest.mark.parametrize("case", OLD_CASES, ids=lambda case: case["kind"])
def test_a_case_stored_by_the_first_release_is_summarised_in_a_readers_words(case):
    assert bool(Document(case, "ko").report) == bool(case["result"])
    assert list(faults_in(case)) == []


def test_the_search_finds_each_sort_of_fault():
    message = {"message": "See no_such_field.", "message_ko": "값은(는) wrong입니다."}
    case = example_case("public-facility") | {"warnings": [{"code": "no_irr", "level": "decision"} | message]}
    assert {word for found, _ in faults_in(case) for word in found} == {"no_such_field", "은(는)", "wrong"}


def old_warning(code, english="", korean=""):
    return {"code": code, "message": english, "message_ko": korean}


def test_an_old_warning_gets_its_titles_and_particles_and_keeps_the_users_words():
    name = "first_period 은(는) rate"
    case = case_of("cashflow", {"name": name, "flows": [-1, 2], "rate": 0.05})
    case["warnings"] = [
        old_warning("high_rate", f"{name}: check first_period.", f"{name}: rate은(는) 3이(가) 아닙니다.")
    ]
    (korean,), (english,) = (Document(case, language).notices for language in ("ko", "en"))
    assert korean.messages == [f"{name}: 할인율은 3이 아닙니다."]
    assert english.messages == [f"{name}: check “First period”."]


def test_a_unit_in_a_headline_stays_as_typed():
    unit = "rate을(를) `npv` cost-of-capital"
    case = case_of("cashflow", {"unit": unit, "flows": [-1, 2], "rate": 0.05})
    assert all(unit in Document(case, language).headline for language in ("en", "ko"))


def test_warnings_are_ranked_by_code_and_the_weightiest_follow_the_headline():
    codes = ["dated_rate", "retired_code", "no_irr", "few_draws", "no_irr"]
    case = example_case("public-facility") | {"warnings": [old_warning(code, code[0]) for code in codes]}
    answer, decisive, _, others, *_ = full_report(Document(case, "en")).parts
    assert answer.id == "conclusion"
    assert list(texts_in(decisive, "en")) == ["What could change the decision", "No IRR", "n", "n"]
    titles = [notice.title for notice in others.blocks[0].items]
    assert titles == ["Other warning", "Few draws", "Official rate, dated"]


def test_a_sweeps_table_gives_warnings_and_choices_by_title():
    request = {
        "kind": "cashflow",
        "input": {"flows": [5, 5], "rate": 0.05},
        "vary": [
            {"path": "rate", "values": [0.01, 0.02]},
            {"path": "prices", "values": ["nominal", "constant"]},
        ],
        "outputs": ["npv"],
    }
    case = case_of("sweep", request)
    (results,) = (part for part in full_report(Document(case, "ko")).parts if part.id == "results")
    assert "내부수익률 없음" in " ".join(texts_in(results, "ko"))
    assert list(faults_in(case)) == []


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ({"code": "overflow", "message": "Too large.", "message_ko": "너무 큽니다."}, "너무 큽니다."),
        ({"code": "out_of_memory", "message": "A worker ran out of memory."}, "메모리가 부족했습니다."),
    ],
)
def test_a_failed_case_says_why_in_korean(error, words):
    case = case_of("demand", example("highway-demand", draws=8)) | {"status": "failed", "result": None}
    ((_, reason),) = Document(case | {"error": error}, "ko").findings
    assert reason.startswith(words)


@pytest.mark.parametrize("kind", sorted({case["kind"] for case in OLD_CASES if case["result"]}))
def test_the_differences_from_an_old_case_are_in_a_readers_words(kind):
    earlier = next(case for case in OLD_CASES if case["kind"] == kind and case["result"])
    case = example_case([name for name, one in examples().items() if one.kind.name == kind][-1])
    assert list(faults_in(case, earlier)) == []


def test_a_projects_warning_within_a_capital_structure_names_results_by_title():
    case = case_of("capital-structure", example("road-equity-ratio", project__demand_ratio=0.2))
    assert "no_irr" in [warning["code"] for warning in case["warnings"]]
    assert list(faults_in(case)) == []


def test_a_gain_stored_before_the_drift_was_checked_is_not_called_one():
    scheme = {"type": "mrg", "floor": 1, "cap": 1}
    case = case_of(
        "risk-sharing", {"revenue": [97], "scheme": scheme, "risk_free_rate": 0.06, "volatility": 0}
    )
    del case["result"]["net_value_without_drift"]
    document = Document(case | {"engine_version": "1.0.0", "warnings": []}, "en")
    assert "need not be a gain" in document.headline
    assert "value it again" in document.notes()[-1]

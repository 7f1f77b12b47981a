"""What an appraisal's brief says is true of its case."""

import re
from statistics import NormalDist

import pytest

from app.reports.content.blocks import Grid, Picture
from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from app.reports.content.paper import page_count
from tests.support.appraisals import appraisal_case, requests
from tests.support.documents import case_of, texts_in
from tests.support.report_faults import faults_in
from tests.support.valuing import valued

# With no tax and no discounting, a subsidy is the government's whole cost, and shareholders' gain is a sum.
PLAIN = {
    "unit": "억원",
    "project": {
        "construction_cost": [1000],
        "subsidy_ratio": 0.3,
        "revenue": [100] * 10,
        "operating_cost": [0] * 10,
        "equity_ratio": 1,
        "discount_rate": 0,
    },
    "public": {},
    "discount_rate": 0,
    "draws": 16,
    "seed": 1,
}
UNCERTAIN = {"demand": {"forecast_error": 0.3}, "draws": 256}


def read(request, language="en", /, **alternatives):
    listed = [{"name": name, "changes": changes} for name, changes in alternatives.items()]
    return Document(case_of("appraisal", request | {"alternatives": listed}), language)


def with_project(**changes):
    return PLAIN | {"project": PLAIN["project"] | changes}


def blocks_of(contents, sort):
    return [block for part in contents.parts for block in part.blocks if isinstance(block, sort)]


def compared(document):
    return {column.title: column.texts for column in blocks_of(brief(document), Grid)[0].columns}


def said(document):
    return " ".join(texts_in(brief(document), document.language))


@pytest.mark.parametrize("name", requests())
def test_both_documents_are_in_a_readers_words_and_the_brief_keeps_every_alternative_and_its_chart(name):
    case = appraisal_case(name)
    assert list(faults_in(case)) == []
    for language in ("en", "ko"):
        contents = brief(Document(case, language))
        assert page_count(contents, language) <= 3
        assert blocks_of(contents, Grid)[0].length == len(case["result"]["alternatives"])
        assert len(blocks_of(contents, Picture)) == (name != "bare")


def test_the_brief_runs_from_the_answer_to_the_assumptions_and_quotes_its_own_figures():
    case = appraisal_case("expressway")
    document, alternatives = Document(case, "ko"), case["result"]["alternatives"]
    proposal, cost = alternatives[0], alternatives[0]["outputs"]["government_cost"]
    assert [part.id for part in brief(document).parts] == [
        "conclusion",
        "warnings",
        "section-1",
        "charts",
        "assumptions",
    ]
    assert f"평균 {cost['mean']:,.0f}억원" in document.headline
    assert f"{proposal['probability_of_default']:.1%}" in document.headline
    findings = dict(document.findings)
    assert f"{cost['p95']:,.0f}억원" in findings["정부 부담"]
    assert f"{proposal['tariff_needed']:,.0f}원입니다(제안 3,200원)" in findings["사용료"]
    table = compared(document)
    assert [*table][1:8] == [
        "정부 부담 평균",
        "나쁜 경우",
        "부도 확률",
        "적격성 (VfM)",
        "순 적격성",
        "이용자 부담",
        "투자자 손실",
    ]
    assert [text.lstrip("≈") for text in table["순 적격성"]] == [
        f"{one['value_for_money_net']:,.0f}" for one in alternatives
    ]
    assert "자체 해석" in said(document)


def test_a_cheaper_contract_that_costs_nobody_anything_is_called_better():
    """With a subsidy of 100, shareholders still get 1,000 back for 900."""
    document = read(PLAIN, Less={"project.subsidy_ratio": 0.1}, More={"project.subsidy_ratio": 0.5})
    assert document.headline.startswith("The proposal costs the government 300 억원, at present value.")
    assert document.headline.endswith("“Less” would be better.")
    assert compared(document)["Cost"] == ["300", "100", "500"]


def test_value_for_money_that_users_or_investors_pay_for_is_not_called_better():
    """Both save the subsidy of 300. One takes 500 more in tolls; the other leaves shareholders 200 short."""
    request, none = with_project(revenue=[80] * 10), {"project.subsidy_ratio": 0}
    document = read(request, Tolls=none | {"project.revenue": [130] * 10}, Squeeze=none)
    assert document.headline.endswith("No alternative is better in every respect.")
    table = compared(document)
    assert table["Value for money"] == ["−100", "200", "200"]
    assert table["Net value"] == ["−100", "−300", "0"]
    assert (table["Users pay"], table["Investors lose"]) == (["800", "1,300", "800"], ["0", "0", "200"])
    assert "“Squeeze” raises investors' losses by 200 억원." in dict(document.findings)["Alternatives"]


def test_a_saving_that_is_only_investors_loss_is_said_to_be_gone():
    request = with_project(revenue=[50] * 10, subsidy_ratio=0) | {"public": {"construction_cost_ratio": 0.8}}
    words = dict(read(request).findings)["Value for money"]
    assert "pays 300 억원 less" in words
    assert "the saving is gone: net value for money is −200 억원" in words


@pytest.mark.parametrize(
    "changes",
    [
        {"demand.bias": 2, "project.subsidy_ratio": 0},
        {"project.inflation": -0.01},
        {"project.discount_rate": -0.01},
        {"project.tax_rate": 0.2, "project.subsidy_ratio": 0.2},
        {"project.prices": "nominal", "project.subsidy_ratio": 0.2},
        {"project.deduction_ratio": 0.05, "project.subsidy_ratio": 0.2},
        {"project.revenue": [100] * 8, "project.operating_cost": [0] * 8, "project.subsidy_ratio": 0.2},
    ],
)
def test_an_alternative_with_other_assumptions_or_a_shorter_term_is_not_ranked(changes):
    document = read(PLAIN | UNCERTAIN, Boom=changes)
    assert "better" not in document.headline
    assert dict(document.findings)["Alternatives"].startswith("Not ranked")
    assert compared(document)["Item"] == ["Proposal", "*1. Boom"]


def test_a_difference_within_the_sampling_error_is_marked_and_wins_nothing():
    """Demand averages the forecast, so sharing both ways about it has a mean of zero."""
    even = {"project.scheme": {"type": "mrg", "floor": 1, "cap": 1}}
    document = read(PLAIN | UNCERTAIN | {"sampler": "random"}, Even=even)
    difference = document.case["result"]["alternatives"][1]["differences"]["government_cost"]
    assert 0 < abs(difference["mean"]) < 2 * difference["standard_error"]
    assert compared(document)["Mean cost"][1].startswith("≈")
    assert "within the sampling error" in dict(document.findings)["Alternatives"]
    assert document.headline.endswith("No alternative is shown to be better.")


def test_the_toll_is_a_price():
    """700 is repaid with no return by 70 a year, which is 70% of the toll."""
    request = with_project(prices="constant") | {"agreed_return": 0, "tariff": 2000}
    assert "needs a toll of 1,400 won, against the 2,000 won proposed" in said(read(request))
    assert "needs 70.0% of the toll proposed" in said(read(request | {"tariff": None}))


def test_the_chance_of_default_and_the_payment_on_it_are_those_of_the_closed_form():
    """One year's revenue of 1,000 against a debt of 800, which the government then pays off."""
    loan = {
        "revenue": [1000],
        "operating_cost": [0],
        "subsidy_ratio": 0,
        "equity_ratio": 0.2,
        "debt": [{"rate": 0}],
    }
    insolvency = {"shareholder_support": 0, "termination": {"senior_debt_share": 1}}
    document = read(with_project(**loan) | UNCERTAIN | {"insolvency": insolvency, "draws": 8192})
    below = (-0.2231436 + 0.045) / 0.3  # ln 0.8, for a lognormal with a mean of 1
    chance = NormalDist().cdf(below)
    unpaid = 800 - 1000 * NormalDist().cdf(below - 0.3) / chance
    assert float(re.search(r"fails is ([\d.]+)%", document.headline)[1]) == pytest.approx(
        100 * chance, abs=0.1
    )
    assert int(re.search(r"pays (\d+) 억원 on average in one sum", said(document))[1]) == pytest.approx(
        unpaid, abs=1
    )


def test_a_certain_lease_has_no_bad_case_no_chance_and_no_toll():
    document = Document(appraisal_case("lease"), "en")
    assert not re.search("(?i)bad case|chance|toll|on average,|sampling|draws", said(document))
    assert "The risk of default was not assessed." in document.headline
    assert "Default" not in compared(document)


def test_a_hopeless_project_is_not_commended_for_its_value_for_money():
    document = Document(appraisal_case("hopeless"), "en")
    findings = dict(document.findings)
    assert "fails in every one of the 2,048 futures" in document.headline
    assert "losses after takeover" in findings["Government's cost"]
    (short,) = (notice for notice in document.notices if notice.title == "DSCR under 1")
    assert short.messages[0].startswith("On the forecast, if the company were kept going")
    assert findings["Default"].startswith("Even on the forecast")
    assert findings["Value for money"].endswith("is no reason to go ahead.")


def test_a_certain_default_has_its_year_and_a_net_income_is_no_cost():
    loan = {"first_year": 2040, "revenue": [10] * 10, "equity_ratio": 0.2, "debt": [{"rate": 0}]}
    failing = with_project(**loan) | {"insolvency": {"shareholder_support": 0, "termination": {}}}
    assert "the company fails in 2040." in read(failing).headline
    capped = with_project(subsidy_ratio=0, scheme={"type": "mrg", "floor": 0, "cap": 0.9})
    assert read(capped).headline.startswith("The government takes in 100 억원 more than it pays")


def test_an_alternatives_name_stays_as_typed():
    name = "{0} project.debt 은(는) null `x`"
    document = read(PLAIN, "ko", **{name: {"project.subsidy_ratio": 0.1}})
    assert f"“{name}”" in document.headline
    assert f"1. {name}" in texts_in(full_report(document), "ko")


def test_changes_are_described_by_title_however_they_were_typed():
    changes = {
        "project.tariff_scale": "80%",
        "project.subsidy_ratio": 0.25,
        "project.operating_cost": [1] * 10,
    }
    document = read(PLAIN | {"agreed_return": 0}, Typed=changes | {"project.scheme": None})
    (terms,) = blocks_of(brief(document), Grid)[1].columns[1].texts
    assert {"Tariff scale 80%", "Scheme None", "Operating cost 1.000 억원 (10 years)"} < set(
        terms.split("; ")
    )


def test_a_warning_writes_an_amount_as_the_table_does():
    """With no subsidy, shareholders get 929.01 back for 1,000, or 464.505 at half the toll."""
    document = read(with_project(subsidy_ratio=0, revenue=[92.901] * 10), Half={"project.tariff_scale": 0.5})
    assert compared(document)["Investors lose"] == ["71", "535"]
    assert "the proposal (shareholders 71 억원), “Half” (shareholders 535 억원)" in said(document)
    assert "the proposal (government 0 억원, users 929 억원)" in said(document)


@pytest.mark.parametrize(
    ("unit", "times", "language", "restated"),
    [("원", 1e8, "ko", "억원"), ("천원", 1e5, "ko", "억원"), ("USD", 1e6, "en", "million USD")],
)
def test_amounts_of_many_digits_are_restated_in_sentences_warnings_and_tables(
    unit, times, language, restated
):
    """A subsidy of 300, and shareholders who get 500 back for 700."""
    request = with_project(construction_cost=[1000 * times], revenue=[50 * times] * 10) | {"unit": unit}
    document = read(request, language)
    space = " " * (language == "en")
    assert f" 300{space}{restated}" in document.headline
    assert f" 200{space}{restated}" in document.notices[0].messages[0]
    (grid,) = blocks_of(brief(document), Grid)
    assert grid.measure.endswith(f" {restated}")
    assert grid.columns[1].texts == ["300"]


def test_a_small_toll_has_two_decimals():
    request = with_project(prices="constant") | {"agreed_return": 0, "tariff": 2.5, "unit": "USD million"}
    assert "needs a toll of 1.75, against the 2.50 proposed" in said(read(request))


def test_losses_that_were_not_measured_are_not_shown_as_zero():
    document = read(with_project(revenue=[10] * 10, discount_rate=None))
    assert "Investors lose" not in compared(document)


def test_a_lead_too_small_to_show_is_not_named():
    document = read(PLAIN, Hair={"project.subsidy_ratio": 0.2999}, More={"project.subsidy_ratio": 0.5})
    assert "lowest for the proposal and “Hair” (300 억원)" in dict(document.findings)["Alternatives"]


# Cash of 50 a year against a debt of 560 over ten years: it fails in the first, and the government pays nothing.
FAILING = with_project(revenue=[50] * 10, equity_ratio=0.2, debt=[{"rate": 0}]) | {
    "insolvency": {"shareholder_support": 0, "termination": {}}
}


def test_a_cost_that_a_default_lowers_is_said_to_count_on_it():
    findings = dict(read(FAILING).findings)
    assert "the government gaining 450 억원 by taking over" in findings["Government's cost"]
    assert "from a contract that fails," in findings["Value for money"]


def test_an_alternative_that_fails_too_is_not_commended_without_saying_so():
    paid = FAILING | {"insolvency": {"shareholder_support": 0, "termination": {"book_value_share": 1}}}
    cheaper = {"insolvency.termination.book_value_share": 0.9}
    assert read(paid, Cheap=cheaper).headline.endswith("No alternative is likely to avoid a default.")
    words = dict(read(paid, Cheap=cheaper, Safe={"project.subsidy_ratio": 0.9}).findings)["Alternatives"]
    assert "Under “Cheap” the company is likelier to fail than not." in words


def test_a_lease_that_fails_with_its_senior_debt_covered_says_why_and_charts_all_that_is_paid():
    request = requests()["lease"]
    loans = [{"share": 0.7, "rate": 0.04}, {"share": 0.3, "rate": 0.2, "subordinated": True}]
    document = read(
        request | {"project": request["project"] | {"debt": loans}, "insolvency": FAILING["insolvency"]}
    )
    assert "such as subordinated debt service" in dict(document.findings)["Default"]
    assert "100% of the cost, at 5%" in said(document)
    assert "toll" not in said(document)
    (picture,) = blocks_of(brief(document), Picture)
    assert picture.chart.layers[-1].y[-1] == pytest.approx(10 * 1.02**22)  # the last year's operating cost


def test_a_scheme_is_described_from_its_type_down():
    document = read(PLAIN, Floor={"project.scheme": {"cap": 1.2, "floor": 0.8, "type": "mrg"}})
    (terms,) = blocks_of(brief(document), Grid)[1].columns[1].texts
    assert terms == "Minimum revenue guarantee, Clawback ratio 100%, Floor 80%, Cap 120%"


def test_an_alternative_that_starts_in_another_year_is_said_to_be_valued_at_its_own_start():
    request = with_project(first_year=2030, inflation=0.02) | {"discount_rate": 0.05}
    document = read(request, Later={"project.first_year": 2035})
    assert len(set(compared(document)["Cost"])) == 1
    assert "do not show what starting earlier or later is worth" in said(document)
    longer = {"project.first_year": 2031, "project.construction_cost": [500, 500]}
    assert "earlier or later" not in said(read(request, Slower=longer))


def test_another_contract_is_ranked_though_shareholders_ask_less_of_it():
    document = read(PLAIN, Cheaper={"project.subsidy_ratio": 0.2, "project.discount_rate": -0.01})
    assert "“Cheaper” would be better" in document.headline


def test_another_bid_is_ranked_though_it_is_stated_at_other_prices():
    document = read(PLAIN, Cheaper={"project.prices": "nominal", "project.construction_cost": [900]})
    assert "“Cheaper” would be better" in document.headline


# Debt of 500 with no interest and no tax is served by 50 a year, and the lease is 100.
GEARED = {"subsidy_ratio": 0, "equity_ratio": 0.5, "debt": [{"rate": 0}], "operating_cost": [10] * 10}
LEASED = {"revenue": None, "lease": {"rate": 0}}


@pytest.mark.parametrize(
    ("terms", "level", "words"),
    [
        ({}, 0.6, "Below 60% of forecast demand"),
        ({"operating_cost": [50] * 10}, 1, "Below 100.00% of forecast demand"),
        ({"operating_cost": [70] * 10}, 1.2, "To meet it every year takes 120%"),
        ({"guaranteed_dscr": 1}, 0.6, "service. The government's top-up makes up"),
        ({"guaranteed_dscr": 1, "operating_cost": [70] * 10}, 1.2, "To meet it every year takes 120%"),
        ({"guaranteed_dscr": 1.1}, None, "In its worst year on the forecast, cash is 1.80 times"),
        ({"scheme": {"type": "mrg", "floor": 0.9, "cutoff": 0.4}}, 0.4, "Below 40% of forecast demand"),
        (LEASED | {"variable_cost": [25] * 10}, 1.6, "Above 160% of forecast demand"),
        (LEASED | {"variable_cost": [50] * 10}, 0.8, "only below 80% of forecast demand"),
    ],
)
def test_the_break_even_demand_is_where_cover_falls_to_one_and_is_told_on_the_right_side(terms, level, words):
    request = with_project(**GEARED | terms)
    assert valued("appraisal", request)["alternatives"][0]["break_even_demand"] == pytest.approx(level)
    assert words in dict(read(request).findings)["Default"]


def test_no_toll_is_said_to_be_out_of_reach_where_only_inflation_is_missing():
    words = said(read(with_project(prices="nominal") | {"agreed_return": 0.02}))
    assert "nominal with no inflation" in words
    assert "No toll from" not in words

"""From a bidder's workbook to the brief and back again, in Korean."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from docx import Document
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.support import proposals
from tests.support.browsing import (
    downloaded,
    fault,
    field,
    give_file,
    go_on,
    go_to_last_step,
    opened_report,
    press,
    shown_case,
    submitted,
)
from tests.support.processes import finished
from tests.support.valuing import example

pytestmark = pytest.mark.system

# What the seven sheets say, once the overhauls are told from the other costs, with the one rate that is typed.
PROJECT = {
    "first_year": 2032,
    "construction_cost": proposals.CONSTRUCTION,
    "revenue": proposals.TOLLS,
    "ancillary_income": proposals.ANCILLARY,
    "operating_cost": [
        staff + upkeep for staff, upkeep in zip(proposals.STAFF, proposals.UPKEEP, strict=True)
    ],
    "lifecycle_cost": proposals.OVERHAULS,
    "inflation": 0.02,
    "subsidy_ratio": 0.1,
    "equity_ratio": 0.2,
    "tax_rate": 0.22,
    "discount_rate": 0.08,
    "scheme": {
        "type": "bto_a",
        "clawback_ratio": 0.6,
        "terms": {"covered_share": 0.7, "treasury_yield": 0.03, "spread": 0.005},
    },
    "debt": [
        {"name": "선순위", "share": 0.9, "rate": 0.046, "tenor": 18, "grace_years": 2},
        {
            "name": "후순위",
            "share": 0.1,
            "rate": 0.07,
            "tenor": 20,
            "grace_years": 10,
            "repayment": "equal_principal",
            "subordinated": True,
        },
    ],
}
APPRAISAL = {
    "name": "한빛대교 민간투자사업",
    "unit": "백만원",
    "project": PROJECT,
    "demand": {"bias": 0.714, "forecast_error": 0.341},
    "insolvency": {"shareholder_support": 0.5, "termination": {"senior_debt_share": 0.9}},
    "public": {},
    "discount_rate": "kr-basic-plan-2026-bto",
    "tariff": 2800,
    "rules": "kr-basic-plan-2026",
    "alternatives": [
        {"name": "보장 없음", "changes": {"project.scheme": None}},
        {
            "name": "BTO-rs",
            "changes": {
                "project.scheme": {
                    "type": "bto_rs",
                    "government_share": 0.4,
                    "terms": {"treasury_yield": 0.03, "spread": 0.005},
                }
            },
        },
    ],
}


def open_sheet(page, name):
    page.locator(".sheets button", has_text=name).click()


def read_line(page, header, title):
    page.get_by_label(re.compile(f"{header}: 읽을 항목")).first.select_option(label=title)
    expect(page.locator(".lines[aria-busy]")).to_have_count(0)


def series(page, name):
    return page.locator(f'[data-series="{name}"]')


def read_the_workbook(page):
    give_file(page, "제안서.xlsx", proposals.seven_sheets())
    expect(page.locator(".sheets button")).to_have_count(7)
    expect(series(page, "revenue")).to_contain_text(f"{sum(proposals.TOLLS):,}")
    open_sheet(page, "비용")
    expect(page.locator(".lines tr", has_text="인건비")).to_contain_text("4,500")
    for header, title in (
        ("소계", "쓰지 않음"),
        ("인건비", "운영비"),
        ("도로보수", "운영비"),
        ("시설교체", "대수선비"),
    ):
        read_line(page, header, title)
    page.click("#next")
    expect(page.locator("#faults")).to_contain_text("여러 시트")
    press(page, "비용만 쓰기")
    expect(series(page, "operating_cost")).to_contain_text(f"{sum(PROJECT['operating_cost']):,}")
    page.click("#skipped summary")
    expect(page.locator("#skipped tr").first).to_be_visible()


def give_the_terms(page):
    expect(field(page, "project.debt.0.rate")).to_have_value("4.6")
    field(page, "project.discount_rate").fill("8")
    press(page, "민자도로 실적 적용")
    page.get_by_label("사업시행자의 부도 가능성 반영").check()
    field(page, "insolvency.shareholder_support").fill("0.5")
    field(page, "insolvency.termination.senior_debt_share").fill("90")
    field(page, "project.debt.1.tenor").fill("40")
    page.click("#next")
    expect(fault(page, "project.debt.1.tenor")).to_contain_text("십시오")
    page.reload()
    expect(field(page, "insolvency.termination.senior_debt_share")).to_have_value("90")


def test_from_a_bidders_workbook_to_the_brief(page, server, deployment, audit):
    deployment.start("worker")
    page.goto(f"{server.url}/?lang=ko")
    read_the_workbook(page)
    audit()
    go_on(page, "조건 입력")
    give_the_terms(page)
    audit()
    field(page, "project.debt.1.tenor").fill("20")

    go_on(page, "제안서 대조")
    forecast = server.client.post("/v1/valuations/project/trial", json=PROJECT).json()["result"]
    expect(page.locator('[data-figure="project_irr_real_before_sharing"] dd')).to_have_text(
        f"{forecast['project_irr_real_before_sharing']:.2%}"
    )
    expect(page.locator('[data-figure="dscr_min"] dd')).to_have_text(f"{forecast['dscr_min']:.2f}")
    expect(page.locator('[data-figure="total_project_cost"] dd')).to_have_text(
        f"{forecast['total_project_cost']:,.0f}백만원"
    )
    expect(page.locator("#sharing")).to_contain_text(f"환수 {forecast['clawback_total']:,.0f}백만원")
    for points, outcome in ((1, "차이"), (0, "일치")):
        page.get_by_label("제안서의 값: 세전 실질").fill(f"{100 * forecast['project_irr_real'] + points:.2f}")
        expect(page.locator(".claims .badge").first).to_have_text(outcome)
    audit()
    assert server.client.get("/v1/cases").json()["items"] == []

    go_on(page, "대안")
    for name in ("보장 없음", "BTO-rs"):
        page.locator(".choices button", has_text=name).click()
    share = "alternatives.1.changes.project.scheme.government_share"
    field(page, share).fill("140")
    go_on(page, "실행")
    page.get_by_label("작성자").fill("검토 담당")
    audit()
    go_on(page, "대안")
    expect(fault(page, share)).to_contain_text("십시오")
    audit()
    field(page, share).fill("40")
    go_on(page, "실행")
    page.click("#next")

    made = shown_case(page, server)
    same = server.client.post(
        "/v1/simulations/appraisal", json=APPRAISAL | {"seed": made["input"]["seed"]}
    ).json()
    assert (made["name"], made["author"]) == (APPRAISAL["name"], "검토 담당")
    assert made["result"] == finished(server.client, same)["result"]
    headline = page.locator("#answer").inner_text()
    audit()
    assert opened_report(page, "전체 보고서").locator("#answer").inner_text() == headline
    assert headline in [
        line.text for line in Document(downloaded(page, "요약 보고서 (Word)").path()).paragraphs
    ]

    page.select_option("#variant", label="보장 없음")
    with downloaded(page, "수식 재무모델").path().open("rb") as model:
        book = load_workbook(model, data_only=True)
    [(sheet, cell)] = book.defined_names["result_equity_irr"].destinations
    unguaranteed = made["result"]["alternatives"][1]["forecast"]["equity_irr"]
    assert book[sheet][cell.replace("$", "")].value == pytest.approx(unguaranteed)


def test_further_questions_build_on_the_case(page, server, deployment, audit):
    deployment.start("worker")
    made = finished(
        server.client,
        server.client.post("/v1/simulations/appraisal", json=APPRAISAL | {"draws": 1024}).json(),
    )
    answers = {}
    for question in ("중도 해지하면", "정부 회계에는", "수요가 달라지면", "예산 전망에 추가"):
        page.goto(f"{server.url}/?lang=ko#/cases/{made['id']}")
        page.select_option("#variant", label="BTO-rs")
        page.get_by_role("button", name=question).click()
        expect(page.locator("#run")).to_be_visible()
        audit()
        page.click("#run")
        asked = shown_case(page, server)
        assert asked["based_on"] == [made["id"]]
        answers[asked["kind"]] = asked
    assert list(answers) == ["termination", "public-accounts", "sweep", "portfolio"]
    assert answers["termination"]["input"]["causes"][0]["senior_debt_share"] == 0.9
    assert answers["portfolio"]["input"]["concessions"][0]["project"]["scheme"]["government_share"] == 0.4
    [on_forecast] = [row for row in answers["sweep"]["result"]["rows"] if row["inputs"] == [1]]
    assert on_forecast["outputs"]["equity_irr"] == pytest.approx(
        made["result"]["alternatives"][2]["forecast"]["equity_irr"]
    )


def test_a_case_is_found_copied_compared_renamed_shared_locked_and_deleted(page, server, deployment, audit):
    deployment.start("worker")
    server.client.post("/v1/valuations/risk-sharing", json=example("highway"))
    first = finished(
        server.client,
        server.client.post("/v1/simulations/appraisal", json=APPRAISAL | {"draws": 1024}).json(),
    )
    page.goto(f"{server.url}/?lang=ko#/cases")
    expect(page.locator("#cases a")).to_have_count(2)
    page.get_by_label("사업명 또는 관리번호").fill("한빛")
    expect(page.locator("#cases a")).to_have_count(1)
    in_seoul = datetime.fromisoformat(first["created_at"]).astimezone(ZoneInfo("Asia/Seoul"))
    expect(page.locator("#cases .time")).to_have_text(f"{in_seoul:%Y-%m-%d %H:%M}")
    audit()
    page.click("#cases a")
    press(page, "복사해서 수정")
    field(page, "project.equity_ratio").fill("25")
    go_to_last_step(page)
    page.click("#next")
    second = shown_case(page, server)
    assert second["based_on"] == [first["id"]]
    assert second["input"] == first["input"] | {"project": first["input"]["project"] | {"equity_ratio": 0.25}}

    press(page, "이름 바꾸기")
    page.fill("#new-name", "한빛대교 <수정안>")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("한빛대교 <수정안>")
    press(page, "공유")
    press(page, "링크 만들기")
    link = page.input_value("#link")
    assert "한빛대교 &lt;수정안&gt;" in server.client.get(link).text
    audit()
    press(page, "폐기")
    expect(page.locator("#link")).to_have_count(0)
    assert server.client.get(link).is_client_error
    page.keyboard.press("Escape")
    expect(page.locator("dialog")).to_have_count(0)
    press(page, "잠그기")
    page.locator("dialog .primary").click()
    expect(page.get_by_role("button", name="삭제")).to_be_disabled()
    assert server.client.get(second["url"]).json()["locked"]

    page.get_by_role("link", name="지난 분석", exact=True).click()
    for row in range(2):
        page.locator("#cases input").nth(row).check()
    page.get_by_role("link", name="두 분석 비교").click()
    expect(page.locator("#inputs tbody td")).to_have_text(["20%", "25%", "+5.00%p"])
    expect(page.locator("#results tbody th").first).to_contain_text("정부 부담")
    equity = [f"{one['result']['alternatives'][0]['forecast']['equity']:,.0f}" for one in (first, second)]
    expect(page.locator("#results tr", has_text=equity[0]).first).to_contain_text(equity[1])
    audit()
    page.locator(".sides a").first.click()
    press(page, "삭제")
    page.locator("dialog .primary").click()
    expect(page.locator("#cases a")).to_have_text(["한빛대교 <수정안>"])
    assert server.client.get(first["url"]).status_code == 404


def test_the_equity_ratio_is_matched_to_the_bidders_share_of_total_cost(page, server):
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "제안서.xlsx", proposals.seven_sheets())
    go_on(page, "조건 입력")
    go_on(page, "제안서 대조")
    press(page, "제안서에 맞추기")
    expect(page.locator(".claims tr", has_text="총민간투자비 대비")).to_contain_text(
        re.compile("20.00%.*일치", re.S)
    )
    page.go_back()
    ratio = field(page, "project.equity_ratio").input_value() + "%"
    matched = server.client.post(
        "/v1/valuations/project/trial", json=PROJECT | {"equity_ratio": ratio}
    ).json()
    assert 0.2 <= matched["result"]["equity_share_of_cost"] < 0.20002


def test_a_line_that_is_counted_twice_is_pointed_out(page, server):
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "제안서.xlsx", proposals.seven_sheets())
    open_sheet(page, "비용")
    read_line(page, "시설교체", "대수선비")
    expect(page.locator("#workbook .notice")).to_contain_text("두 번 계산")
    page.get_by_role("button", name="이 시트에서 읽기").click()
    expect(series(page, "operating_cost")).to_contain_text("비용!")
    read_line(page, "시설교체", "대수선비")
    press(page, "운영비에서 빼기")
    expect(series(page, "operating_cost")).to_contain_text(f"{sum(PROJECT['operating_cost']):,}")
    expect(page.locator(".lines .doubt, #workbook .notice")).to_have_count(0)


def read_scattered(page, server, **differences):
    page.goto(f"{server.url}/?lang=ko#/appraisal")
    page.select_option("#example", index=1)
    expect(page.locator(".notice.check")).to_contain_text("예제")
    give_file(page, "다른 제안.xlsx", proposals.scattered(**differences))
    for sheet, headers, title in (
        ("CAPEX", ("토목공", "용지"), "건설비"),
        ("OPEX", ("급여", "보수"), "운영비"),
    ):
        open_sheet(page, sheet)
        for header in headers:
            read_line(page, header, title)
        page.reload()


def test_figures_are_taken_from_several_sheets_and_none_from_the_example(page, server):
    read_scattered(page, server)
    go_on(page, "조건 입력")
    go_to_last_step(page)
    with page.expect_request("**/v1/simulations/appraisal") as sent:
        page.click("#next")
    request = sent.value.post_data_json
    own = {name: PROJECT[name] for name in ("first_year", "construction_cost", "revenue", "operating_cost")}
    # The subsidy's 0.5 could be 0.5% or 50%, and is left for the analyst.
    assert request.pop("project") == own | {"inflation": 0.025, "equity_ratio": 0.25, "tax_rate": 0.22}
    assert request == {"name": "다른 제안"} | {
        name: APPRAISAL[name] for name in ("unit", "public", "discount_rate", "rules")
    }


@pytest.mark.parametrize(
    ("differences", "words"),
    [
        ({"cost_unit": "억원"}, "금액 단위가 다릅니다"),
        ({"cost_years": range(2033, 2053)}, "연도가 맞지 않습니다"),
    ],
    ids=["unit", "years"],
)
def test_sheets_that_do_not_fit_together_are_refused(page, server, differences, words):
    read_scattered(page, server, **differences)
    go_to_last_step(page)
    go_on(page, "파일 읽기")
    expect(page.locator("#faults")).to_contain_text(words)
    assert server.client.get("/v1/cases").json()["items"] == []


def test_the_example_is_appraised_by_keyboard_alone_and_is_sent_as_it_is_shown(
    page, server, deployment, audit
):
    def tab_to(selector):
        for _ in range(300):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab does not reach {selector}")

    deployment.start("worker")
    page.goto(server.url)
    expect(page.locator("h1")).to_be_visible()
    tab_to(".hero a")
    page.keyboard.press("Enter")
    expect(page.locator("#example")).to_be_visible()
    tab_to("#example")
    page.keyboard.press("ArrowDown")
    expect(page.locator(".notice.check")).to_be_visible()
    for step in ("Workbook", "Terms", "Check", "Alternatives", "Run"):
        expect(page.locator('[aria-current="step"]')).to_contain_text(step)
        for control in page.locator("input[id^=field-], textarea").all():
            control.dispatch_event("input")
        assert not re.search("[가-힣]", page.locator("main").inner_text().replace("억원", ""))
        tab_to("#next")
        page.keyboard.press("Enter")
    same = server.client.post("/v1/simulations/appraisal", json=example("expressway-appraisal")).json()
    assert shown_case(page, server)["result"] == finished(server.client, same)["result"]
    audit()


def test_overhauls_come_from_the_sheet_that_tells_them_from_other_costs(page, server):
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "제안서.xlsx", proposals.seven_sheets(overhauls="대체투자비"))
    for name in ("construction_cost", "revenue", "operating_cost", "lifecycle_cost"):
        expect(series(page, name)).to_contain_text(f"{sum(PROJECT[name]):,}")
    expect(page.locator("#workbook .notice, #sheets .notice.decision")).to_have_count(0)


def test_a_term_that_is_not_understood_is_refused_and_a_bad_file_loses_nothing(page, server):
    terms = [
        ["추진방식", "위험분담형(BTO-rs)"],
        ["정부 분담비율(%)", 50],
        ["국고채 금리(%)", 3.1],
        ["자기자본비율(%)", 20],
        ["구분", "금액", "비율(%)", "이자율(%)", "만기", "상환조건"],
        ["선순위 A", 5_000, 60, 4.7, "2년", "원금균등"],
        ["선순위 B", 3_400, 40, 5.1, "2년", "1년 거치 원금균등"],
        ["합계", 8_400, 100],
    ]
    years = [["연도", "건설비", "운영수입", "운영비"], [2030, 100], [2031, None, 70, 5], [2032, None, 70, 5]]
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "터널.xlsx", proposals.workbook({"요약": terms, "연도별": years}))
    go_on(page, "조건 입력")
    page.click("#next")
    expect(fault(page, "project.debt.1.repayment")).to_contain_text("1년 거치")
    page.get_by_role("link", name="처음").click()
    give_file(page, "깨진 파일.xlsx", b"PK\x03\x04 and no more")
    expect(page.locator(".toast.failed")).to_contain_text("십시오")
    page.get_by_role("link", name="이어서 하기").click()
    shown = {
        "scheme.government_share": "50",
        "scheme.terms.treasury_yield": "3.1",
        "debt.0.rate": "4.7",
        "debt.1.tenor": "2",
    }
    for path, value in shown.items():
        expect(field(page, f"project.{path}")).to_have_value(value)


def give_the_railway(page, server):
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "경전철.xlsx", proposals.railway())
    refusals = page.locator("#sheets .notice.decision")
    expect(refusals).to_contain_text(['속할 수 있습니다. "읽을 항목"에서'] * 2)
    expect(refusals.first).not_to_contain_text("sum.")
    read_line(page, "광고·임대수입", "부대사업 순이익")


def test_to_settle_one_unknown_line_does_not_drop_the_other_unseen(page, server):
    give_the_railway(page, server)
    page.click("#next")
    expect(page.locator("#faults")).to_contain_text('정하지 않은 줄이 있습니다: "차량 대체비"')
    press(page, "위에서 고른 줄만 읽기")
    expect(page.locator("#sheets .notice.decision")).to_have_count(0)
    go_on(page, "조건 입력")


def test_terms_that_are_unclear_or_missing_are_named_and_the_case_records_its_cells(page, server, audit):
    give_the_railway(page, server)
    read_line(page, "차량 대체비", "대수선비")
    go_on(page, "조건 입력")
    expect(page.locator("#unclear li")).to_have_text(["가산금리: 0.8 (개요!C7)"])
    audit()
    field(page, "project.scheme.terms.spread").fill("0.8")
    go_to_last_step(page)
    expect(page.locator("#review tr").first.locator(".doubt")).to_have_text(
        [re.compile("^건설보조금.*입력하지 않음"), re.compile("^법인세율.*입력하지 않음")]
    )
    made = submitted(page)
    project = made["input"]["project"]
    assert (made["input"]["tariff"], made["input"]["agreed_return"]) == (1550, 0.041)
    assert [(loan["grace_years"], loan["tenor"]) for loan in project["debt"]] == [(1, 3), (0, 4)]
    assert (project["scheme"]["terms"]["spread"], project["lifecycle_cost"]) == (0.008, [0, 0, 30, 0, 0])
    cells = {column["field"]: column["cells"] for column in made["upload"]["columns"]}
    assert (made["upload"]["sheet"], cells["project.revenue"]) == ("자금수지", "C4:C8")


def test_a_series_that_is_typed_over_the_files_is_the_one_that_runs(page, server):
    give_the_railway(page, server)
    read_line(page, "차량 대체비", "대수선비")
    go_on(page, "조건 입력")
    field(page, "project.revenue").fill("90 90 90 90 90")
    made = submitted(page)
    assert (made["input"]["project"]["revenue"], made["upload"]) == ([90] * 5, None)

"""What a reading leaves out or passes over is warned of beside the headline, and what the file explains is not."""

import pytest

from app.schema.words.warning_codes import warning_codes
from tests.support.sheets import as_xlsx, codes, read, refusal

YEARS = "구분,2027,2028,2029,2030,2031\n"
BUILD, EARN, SPEND = "총사업비,520,710,0,0,0\n", "운영수입,0,0,310,335,352\n", "운영비,0,0,61,64,68\n"
PLAIN = YEARS + BUILD + EARN + SPEND
PARTS = YEARS + BUILD + EARN + "인건비,0,0,40,42,45\n유지관리비,0,0,21,22,23\n"
CLEAN = {"construction_cost": [520, 710], "revenue": [310, 335, 352], "operating_cost": [61, 64, 68]}
FLOWS = "Year,Cash flow\n2025,-900\n2026,380\n2027,410\n"
RETURNS = "Year,Cash flow\n1,380\n2,410\n"
REGISTER = "(단위: 억원)\n사업명,2026,2027,비고\n가온초,10,10,\n누리중,21,21,\n"


def beside(header, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(PLAIN.splitlines(), (header, *cells), strict=True))


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def decisive(upload):
    return {code for code in codes(upload) if warning_codes()[code].level == "decision"}


DOUBTS = {
    "amounts_left_out": [
        ("project", PLAIN + "Handback reserve,0,0,0,0,55\n"),
        ("project", PLAIN + "Royalty,0,0,15,16,17\n순현금흐름,-520,-710,234,255,267\n"),
        ("project", PLAIN.replace("운영비,", "  Less: rebates,0,0,9,9,8\n운영비,")),
        ("project", YEARS + BUILD + EARN + "인건비,0,0,30,32,34\n유지관리비,0,0,30,32,34\n"),
        ("project", beside("2032~2058 평균", 0, 420, 80)),
        ("project", PLAIN + "시설임대료,0,0,250,250,250\n"),
        ("project", as_xlsx(rows(PLAIN), 대수선=rows(YEARS + "대수선비,0,0,0,90,15"))),
        ("cashflow", FLOWS + "Terminal value (2% growth),5200\n"),
        ("cashflow", "Initial investment,900\nDiscount rate,5%\n\n" + RETURNS),
        ("cashflow", "초기투자비: 900억원\n" + RETURNS),
        ("cashflow", "초기 투자액(억원),,760\n\n구분,1년차,2년차,3년차\n현금흐름,380,380,410\n"),
        ("cashflow", "Year,Cash flow,,Initial outlay,90\n1,-350,,,\n2,410,,,\n"),
        ("cashflow", "Capex,40\n\nYear,Inflows,Outflows\n1,380,20\n2,410,20\n"),
        ("cashflow", as_xlsx(rows(RETURNS), Inputs=[["Purchase price", 900]])),
        ("cashflow", FLOWS + "\nSale of land,300\nWorking capital,40\n"),
        ("cashflow", "Year,Investment,Cash flow\n0,900,0\n1,0,380\n2,0,410\n"),
        ("cashflow", "기간,현금흐름\n2025 상반기,-500\n2025 하반기,-400\n2026,380\n2027,410\n2028,450\n"),
        ("risk-sharing", "연도,통행료수입,휴게소 임대\n2025,200,12\n2026,210,14\n"),
    ],
    "header_qualified": [
        ("project", PLAIN.replace("운영수입", "운영수입(부가세 포함)")),
        ("project", PLAIN.replace("운영비", "운영비(km당)")),
        ("project", PLAIN + "주) 총사업비는 보조금을 차감한 금액임\n"),
        ("project", "(단위: 백만원/월)\n" + PLAIN),
        ("cashflow", "Year,Type,Cash flow\n2025,Outflow,900\n2026,Inflow,380\n"),
        (
            "cashflow",
            "Year,Cash in (a+b+c+d+e+f+g+h+a+b+c+d+e+f+g+h+a+b+c+d+e+f+g+h+a+b+z),Cash out\n0,0,9\n1,7,1\n",
        ),
        ("portfolio", REGISTER + "체육관,20,20,협약 해지\n"),
        ("cashflow", "Discounted at 6%\n" + FLOWS.replace("Cash flow", "Net benefit")),
        ("project", PLAIN + "Costs are for one of the two plants.\n"),
        ("portfolio", REGISTER + "주) 국비 부담분(70%)만 표시\n"),
        ("volatility", "시점,지수\n2018,104\n2019,105\n2020,100\n주) 2020년부터 기준연도 변경\n"),
        ("volatility", "시점,전년동월비(%)\n2024.01,2.8\n2024.02,3.1\n2024.03,3.1\n"),
    ],
    "price_basis": [
        ("project", "현금흐름표(물가상승률 2% 반영)\n" + PLAIN),
        ("project", "가격기준,경상가격\n할인율,4.5%\n\n" + PLAIN),
        ("project", beside("비고", "불변가격", "경상가격", "경상가격")),
        ("project", as_xlsx(rows(PLAIN), 가정=[["가격기준", "경상가격"]])),
    ],
    "several_units": [
        ("project", "(단위: 백만원)\n" + beside("비고", "억원", "", "")),
        ("cashflow", "연도,현금흐름,단위\n2025,-9,억원\n2026,380,백만원\n2027,410,백만원\n"),
        ("portfolio", REGISTER + "하수관로,700,700,백만원 단위\n"),
    ],
    "periods_assumed": [
        ("project", PLAIN.replace("2031", "2031(이후)")),
        ("cashflow", "연도,순편익,비고\n2027,-900,\n2028,380,2060년까지 동일\n"),
        ("cashflow", "Quarterly projections\nPeriod,Cash flow\n0,-900\n1,380\n2,410\n"),
        ("cashflow", "Stage,Cash flow\nConstruction,-900\nYears 1-5,380\nYears 6-10,410\n"),
    ],
    "total_differs": [
        ("project", PLAIN + "법인세,0,0,9,12,14\n순현금흐름,-520,-710,240,159,270\n"),
        ("portfolio", REGISTER + "학교시설,31,31,\n하수관로,7,7,\n합계,38,38,\n"),
    ],
    "lines_added": [
        ("project", PARTS),
        ("project", PLAIN.replace("총사업비", "총투자비")),
        (
            "project",
            PLAIN.replace("운영비", "Operating expenses")
            + "Depreciation,0,0,9,9,9\nNet cash flow,-520,-710,258,280,293\n",
        ),
        ("project", PLAIN.replace("운영수입", "하수처리 사용료 수입")),
    ],
    "subsidy_differs": [("project", PLAIN + "건설보조금,104,142,0,0,0\n보조금,52,71,0,0,0\n")],
    "possible_total": [
        ("portfolio", REGISTER + "of which interest,8,7,\n"),
        ("portfolio", REGISTER + "예산 한도,150,150,\n"),
    ],
    "idle_years": [("project", beside("2032", 0, 0, 0))],
    "series_pooled": [
        ("distribution-fit", "시점,항목,값\n2022,지수,107\n2022,등락률,5\n2023,지수,111\n2023,등락률,3\n")
    ],
}


@pytest.mark.parametrize(
    ("code", "kind", "file"),
    [
        pytest.param(code, *case, id=f"{code}-{at}")
        for code, cases in DOUBTS.items()
        for at, case in enumerate(cases)
    ],
)
def test_what_may_change_the_answer_is_warned_of(code, kind, file):
    assert decisive(read(kind, file)) == {code}


def test_choosing_one_line_does_not_hide_another_that_is_left_out():
    file = PLAIN + "Royalty,0,0,15,16,17\n"
    assert decisive(read("project", file, "column.revenue=@3")) == {"amounts_left_out"}
    assert not decisive(read("project", file, "sum.operating_cost=@4;@5"))


@pytest.mark.parametrize(
    "file",
    [
        PARTS + "법인세,0,0,9,12,14\n순현금흐름,-520,-710,240,259,270\n",
        PLAIN + "Surplus,0,0,249,271,284\nPosition,-520,-710,249,271,284\nBank,-520,-1230,-981,-710,-426\n",
        PLAIN + "이용객(천명),0,0,3100,3250,3310\nCPI index,100,102,104,106,108\nOperating year,0,0,1,2,3\n",
        PLAIN + "주1) 운영비는 법인세 및 감가상각비 제외\n자료: 사업제안서(2026년 상반기)\n",
        PLAIN.replace("총사업비", "총사업비(보상비 포함)").replace("운영수입", "운영수입(B)(VAT 별도)"),
        PLAIN.replace("총사업비", "총사업비(Total project cost)"),
        PLAIN + "Note: figures may not add up because of rounding.\n",
        beside("운영기간 평균", 0, 332, 64),
        PLAIN.replace("운영비", "Running costs"),
        YEARS + "공사비,500,680,0,0,0\n제세공과금,12,20,0,0,0\n보험료,8,10,0,0,0\n" + BUILD + EARN + SPEND,
        YEARS + "공사비,520,710,0,0,0\n물가변동비,10,29,0,0,0\n총사업비,530,739,0,0,0\n" + EARN + SPEND,
        YEARS
        + "수입,520,710,310,335,352\n  차입금,520,710,0,0,0\n  통행료수입,0,0,310,335,352\n"
        + BUILD
        + SPEND,
        PLAIN.replace("운영비", "Operating expenses") + "EBITDA,0,0,249,271,284\n",
        PLAIN
        + "Profit before tax,0,0,40,70,90\nIncome tax expense,0,0,8,14,18\nRetained earnings,0,0,31,88,160\n",
        PLAIN
        + "Senior interest,0,0,50,44,37\nSenior debt repayment,0,0,90,96,103\nDebt outstanding,400,950,860,764,661\n",
        PLAIN
        + "일평균 이용객,0,0,3100,3250,3310\nCPI,100,102,104,106,108\n할인현금흐름,-520,-679,228,237,238\n",
        PLAIN + "주1) 금액은 백만원 미만 절사\nNote: costs are shown as positive values.\n",
        PLAIN + "현재가치,-520,-679,228,237,238\n※ 할인율 4.5% 적용\n",
        PLAIN.replace("총사업비", "Investment").replace("운영비", "Operation and maintenance"),
        PLAIN
        + "Finance costs,0,0,50,44,37\nDepreciation expense,0,0,90,90,90\nTaxable income,0,0,11,38,60\n",
        PLAIN + "선순위 이자,0,0,50,44,37\n원리금,0,0,140,140,140\n과세표준,0,0,11,38,60\n",
        PLAIN + "Total costs,520,710,61,64,68\n",
    ],
    ids=range(22),
)
def test_what_the_file_explains_is_read_with_no_alarm(file):
    upload = read("project", file)
    assert ({name: upload.data[name] for name in CLEAN}, decisive(upload)) == (CLEAN, set())


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("기초공사비,120,10,0,0,0\n건축공사비,400,700,0,0,0\n" + EARN + SPEND, "sum.construction_cost="),
        (BUILD + "Closing costs,20,0,0,0,0\n" + EARN + SPEND, "sum.construction_cost="),
        (BUILD + EARN + "인건비(불변),0,0,40,42,45\n유지관리비(경상),0,0,21,22,23\n", "one price basis"),
    ],
)
def test_a_cost_is_not_taken_for_a_balance_or_for_another_at_other_prices(lines, words):
    assert words in refusal("project", YEARS + lines)


@pytest.mark.parametrize(
    "file",
    [
        "Initial investment,900\n\n" + FLOWS,
        "Initial investment,850\nWorking capital,50\n\n" + FLOWS,
        "총사업비,900\n\n연차,유입,유출\n1,0,500\n2,0,400\n3,990,20\n",
        as_xlsx(rows(FLOWS), Inputs=[["Initial investment", 900_000]]),
    ],
    ids=range(4),
)
def test_an_investment_in_a_box_is_no_alarm_where_the_flows_start_with_it(file):
    assert not decisive(read("cashflow", file))


def test_the_states_and_the_citys_subsidies_are_added():
    upload = read("project", PLAIN + "건설보조금(국비),104,142,0,0,0\n건설보조금(지방비),52,71,0,0,0\n")
    assert (upload.data["subsidy_ratio"], codes(upload)) == (0.3, set())


def test_a_water_projects_cost_is_turned_like_any_other():
    assert read("tariff-paths", "year,cost\n2025,-300\n2026,-310\n").data["cost"] == [300, 310]

"""Bidders' workbooks, with invented figures."""

from io import BytesIO

from openpyxl import Workbook

BUILDING, OPERATING = range(2028, 2032), range(2032, 2052)
WORKS, LAND = [90_000, 210_000, 240_000, 110_000], [40_000, 30_000, 0, 0]
CONSTRUCTION = [works + land for works, land in zip(WORKS, LAND, strict=True)]
SMALL, LARGE = [46_000 + 700 * year for year in range(20)], [12_000 + 150 * year for year in range(20)]
TOLLS = [small + large for small, large in zip(SMALL, LARGE, strict=True)]
ANCILLARY, STAFF, UPKEEP = [600] * 20, [4_500] * 20, [5_000 + 50 * year for year in range(20)]
OVERHAULS = [15_000 if year == 9 else 0 for year in range(20)]
FIXED = [sum(parts) for parts in zip(STAFF, UPKEEP, OVERHAULS, strict=True)]


def workbook(sheets):
    book, content = Workbook(), BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def _across(title, years, lines, unit="백만원"):
    head = ["구분", None, "합계", *(f"{year}년" for year in years)]
    body = [[group, name, sum(values), *values] for group, name, values in lines]
    return [[title], [f"(불변가격, 단위: {unit})"], [], head, *body]


def seven_sheets(overhauls="시설교체"):
    """Years across, with parts and subtotals, and a last sheet that sums up the others."""
    idle, over = [0] * len(BUILDING), [0] * len(OPERATING)
    terms = [
        ["1. 기본가정"],
        ["사업방식", "BTO-a"],
        ["물가상승률", 0.02],
        ["건설보조금 비율", 0.1],
        ["자기자본비율", 0.2],
        ["법인세율", "22%"],
        ["국고채(5년)", 0.03],
        ["가산금리", 0.005],
        ["정부 보전 비율", 0.7],
        ["초과이익 환수비율", 0.6],
        ["기준통행료(원)", 2_800],
    ]
    loans = [
        ["구분", "비중", "금리", "대출기간(년)", "거치기간(년)", "상환방법"],
        ["선순위", "90%", "4.6%", 18, 2, "원리금 균등"],
        ["후순위", "10%", "7%", 20, 10, "원금 균등"],
    ]
    costs = [("총사업비", "공사비", WORKS), (None, "보상비", LAND), (None, "소계", CONSTRUCTION)]
    revenue = [
        ("통행료수입", "소형", SMALL),
        (None, "대형", LARGE),
        (None, "소계", TOLLS),
        ("부대사업이익", None, ANCILLARY),
    ]
    running = [
        ("운영비", "인건비", STAFF),
        (None, "도로보수", UPKEEP),
        (None, overhauls, OVERHAULS),
        (None, "소계", FIXED),
    ]
    flows = [
        ("총사업비", None, CONSTRUCTION + over),
        ("통행료수입", None, idle + TOLLS),
        ("부대사업이익", None, idle + ANCILLARY),
        ("운영비", None, idle + FIXED),
    ]
    return workbook(
        {
            "표지": [[], [None, "한빛대교 민간투자사업"], [None, "재무모델"]],
            "가정": terms,
            "사업비": _across("연차별 총사업비", BUILDING, costs),
            "수입": _across("연도별 운영수입", OPERATING, revenue),
            "비용": _across("연도별 운영비용", OPERATING, running),
            "차입": loans,
            "현금흐름": _across("현금흐름표", [*BUILDING, *OPERATING], flows),
        }
    )


def _down(unit, years, columns):
    return [[f"(단위: {unit})"], ["연도", *columns], *map(list, zip(years, *columns.values(), strict=True))]


def scattered(cost_unit="백만원", cost_years=OPERATING):
    """Years down, each figure on one sheet only, under the bidder's own names. Rates are in points."""
    terms = [
        ["항목", "단위", "값"],
        ["소비자물가상승률", "%", 2.5],
        ["자기자본 비율", "%", 25],
        ["법인세율", "%", 22],
        ["건설보조금 비율", "%", 0.5],
    ]
    return workbook(
        {
            "Input": terms,
            "CAPEX": _down("백만원", BUILDING, {"토목공": WORKS, "용지": LAND}),
            "매출": _down("백만원", OPERATING, {"운영수입": TOLLS}),
            "OPEX": _down(cost_unit, cost_years, {"급여": STAFF, "보수": UPKEEP}),
        }
    )


def railway():
    """One yearly sheet, with two lines that no header explains. Its terms have a column of units."""
    terms = [
        ["추진방식", None, "BTO-rs"],
        ["소비자물가상승률", "%", 2.5],
        ["자기자본비율", "%", 20],
        ["기본운임", "원", 1_550],
        ["협약수익률(세전 실질)", "%", 4.1],
        ["국고채 금리", "%", 3.2],
        ["가산금리", "%", 0.8],
        ["정부 분담비율", "%", 40],
        [],
        ["구분", "비율", "금리", "거치기간", "상환기간"],
        ["선순위 A", 0.6, 0.047, "1년", "2년"],
        ["선순위 B", 0.4, 0.052, "-", "4년"],
    ]
    years = [
        ["(단위: 억원)"],
        ["연도", "건설비", "운임수입", "광고·임대수입", "운영비", "차량 대체비"],
        [2030, 300],
    ]
    years += [[2031 + at, None, 100 + at, 3, 20, 30 * (at == 2)] for at in range(5)]
    return workbook({"개요": terms, "자금수지": years})

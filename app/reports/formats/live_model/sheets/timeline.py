"""The years, their flags and the price indices."""

from app.reports.formats.live_model.rows import Sheet
from app.reports.formats.live_model.subject import Subject
from app.schema.words import glossary
from app.schema.words.text import Text

_LEADS = {"end": 0, "middle": 0.5, "start": 1}


def timeline(subject: Subject) -> Sheet:
    project, operating = subject.project, subject.operating
    sheet = Sheet(Text("Timeline", "기간·물가"), subject.years)
    sheet.heading(Text("Years", "사업 기간"))
    sheet.row(
        "period", Text("Years since construction began", "착공 후 연차"), "previous(period) + 1", "count"
    )
    sheet.row(
        "operating_year",
        Text("Operating year", "운영 연차"),
        "previous(operating_year) + 1",
        "count",
        span=operating,
    )
    sheet.single("operating_years", Text("Operating years", "운영 연수"), "last(operating_year)", "count")
    sheet.single(
        "building_years", Text("Construction years", "건설 연수"), "last(period) - operating_years", "count"
    )
    sheet.row(
        "year",
        glossary.YEAR,
        "period + IF(ISNUMBER(input_first_year), input_first_year - building_years - 1, 0)",
        "year",
    )
    sheet.row(
        "is_last",
        Text("Last year", "마지막 해"),
        "IF(operating_year == operating_years, 1, 0)",
        "flag",
        span=operating,
    )
    sheet.single(
        "lead",
        Text("Years from spending to the year's end", "건설비 지출부터 연말까지의 연수"),
        str(_LEADS[project.construction_timing]),
        "number",
    )
    sheet.row(
        "spending_time",
        Text("Time of spending, in years", "건설비 지출 시점(년)"),
        "period - lead",
        "number",
        span=subject.building,
    )

    sheet.heading(Text("Prices, with year 0 as 1", "물가지수(0년차 = 1)"))
    sheet.row(
        "price_index",
        Text("Price index", "물가지수"),
        "IF(period == 1, 1, previous(price_index)) * (1 + input_inflation)",
        "factor",
    )
    constant = project.prices == "constant"
    sheet.row(
        "cost_index",
        Text("Applied to costs", "비용에 적용하는 지수"),
        "price_index" if constant else "1",
        "factor",
    )
    own_rate = "IF(ISNUMBER(input_tariff_inflation), input_tariff_inflation, input_inflation)"
    sheet.row(
        "tariff_index",
        Text("Applied to revenue", "운영수입에 적용하는 지수"),
        f"IF(period == 1, 1, previous(tariff_index)) * (1 + {own_rate})" if constant else "1",
        "factor",
    )

    sheet.heading(Text("Constants of the calculation", "계산용 상수"))
    sheet.single(
        "dust", Text("Share of an amount that is mere rounding", "반올림 오차로 보는 비율"), "1e-12", "tiny"
    )
    sheet.single("cover_tolerance", Text("Tolerance on a DSCR", "부채상환비율 허용오차"), "1e-9", "tiny")
    sheet.single("tolerance", Text("Tolerance of the checks", "점검 허용오차"), "1e-6", "tiny")
    sheet.single(
        "size",
        Text("Amount that the tolerance is a share of", "허용오차의 기준 금액"),
        "MAX(sum_uses, sum_receipts, sum_outgoings) / 1000",
    )
    sheet.single(
        "gap_decimals",
        Text("Decimals kept in a difference", "차이를 반올림하는 자릿수"),
        "IF(size > 0, 8 - INT(LOG10(size)), 8)",
        "count",
    )
    sheet.row(
        "weight",
        Text("Weight in the inputs' checksums", "입력값 검사합의 가중치"),
        "SQRT(period + 1)",
        "factor",
    )
    return sheet

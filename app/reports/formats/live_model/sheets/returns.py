"""Every single figure of the service's result, and the flows and ratios behind them."""

from typing import Any

from app.kinds.project.result import ProjectResult
from app.reports.formats.live_model.rows import Sheet, added, result_title
from app.reports.formats.live_model.sheets.operations import net
from app.reports.formats.live_model.subject import Subject
from app.schema.fields.shapes import format_at
from app.schema.words import glossary
from app.schema.words.text import Text

# Each project IRR, and the cash flow that it is of.
PROJECT_RATES = {
    "project_irr_real": (Text("Real, before tax", "세전 실질"), "flow_project_irr_nominal / price_index"),
    "project_irr_real_before_sharing": (
        Text("Real, before tax and sharing", "위험분담 전 세전 실질"),
        "(unshared - spending) / price_index",
    ),
    "project_irr_nominal": (Text("Nominal, before tax", "세전 경상"), "project_cash - spending"),
    "project_irr_real_after_tax": (
        Text("Real, after tax", "세후 실질"),
        "flow_project_irr_nominal_after_tax / price_index",
    ),
    "project_irr_nominal_after_tax": (
        Text("Nominal, after tax", "세후 경상"),
        "flow_project_irr_nominal - tax_paid",
    ),
}
RATES = (*PROJECT_RATES, "equity_irr")
ONE_IRR = Text("No cash flow has more than one IRR", "내부수익률이 둘 이상인 현금흐름이 없음")


def _if_covered(formula: str) -> str:
    return f"IF(COUNT(whole(dscr)) > 0, {formula}, UNDEFINED)"


_RATE_FIGURES = {
    name: f"IF(has_real_prices, rate_{name}, UNDEFINED)" if "_real" in name else f"rate_{name}"
    for name in RATES
}
_FIGURES = {
    Text("Rates of return", "수익률"): _RATE_FIGURES
    | {
        "equity_npv": "IF(ISNUMBER(input_discount_rate), sum_equity_present, UNDEFINED)",
        "roe_average": "IF(sum_equity > 0, AVERAGE(whole(roe)), UNDEFINED)",
    },
    Text("Cover of senior debt", "선순위 상환능력"): {
        "dscr_average": _if_covered("AVERAGE(whole(dscr))"),
        "dscr_min": _if_covered("MIN(whole(dscr))"),
        "dscr_min_year": _if_covered("MIN(whole(lowest_year))"),
        "llcr": _if_covered("NPV(senior_rate, whole(cash_in_life)) / senior_debt"),
        "plcr": _if_covered("NPV(senior_rate, whole(cash_available)) / senior_debt"),
    },
    Text("At financial close", "금융약정 시점"): {
        "total_project_cost": "total_cost",
        "equity": "sum_equity",
        "equity_share_of_cost": "IF(total_cost != 0, sum_equity / total_cost, UNDEFINED)",
        "debt": "last(owed)",
        "subsidy": "sum_subsidy",
        "escalation": "sum_escalation",
        "interest_during_construction": "sum_capitalised",
        "financing_fees": "sum_fees",
        "opening_reserve": "opening_reserve",
        "annual_lease": "first(lease)",
    },
    Text("Totals, undiscounted", "합계(할인 전)"): {
        "revenue_total": "sum_revenue",
        "operating_cost_total": "sum_operating_cost + sum_variable_cost",
        "lifecycle_cost_total": "sum_lifecycle_cost",
        "interest_total": "sum_interest",
        "tax_total": "sum_tax_paid",
        "dividends_total": "sum_dividends",
        "shortfall_total": "sum_shortfall",
        "payments_total": "sum_payments",
        "guarantee_total": "sum_guarantee",
        "top_up_total": "sum_top_up",
        "clawback_total": "sum_clawback",
        "government_total": "sum_subsidy + sum_payments + sum_guarantee + sum_top_up - sum_clawback",
    },
}
FIGURES = [name for figures in _FIGURES.values() for name in figures]


def form_of(figure: str) -> Any:
    form = format_at(ProjectResult, (figure,))
    return "times" if form == "number" else form


def returns(subject: Subject) -> Sheet:
    sheet = Sheet(Text("Returns", "수익률·지표"), subject.operating)
    for title, figures in _FIGURES.items():
        sheet.heading(title)
        for name, formula in figures.items():
            sheet.single(
                f"result_{name}", result_title(name), formula, form_of(name), defined_name=f"result_{name}"
            )
        if "equity_irr" in figures:
            most = f"MAX({', '.join(f'roots_{name}' for name in RATES)})"
            sheet.single("one_irr", ONE_IRR, f"IF({most} > 1, SEVERAL, OK)", "status")
    _project_flows(sheet, subject)
    _equity_flows(sheet, subject)
    _cover(sheet, subject)
    return sheet


def _project_flows(sheet: Sheet, subject: Subject) -> None:
    sheet.heading(Text("The project's cash flows", "사업 현금흐름"))
    sheet.flow(
        "project_cash",
        Text("Operating cash less lifecycle cost", "대수선비를 뺀 영업현금흐름"),
        net("earned", "lifecycle_cost"),
    )
    sheet.flow(
        "unshared",
        Text("The same with no guarantee, clawback or top-up", "위험분담금·환수금·정부 보전금 제외 시"),
        net("(revenue + ancillary_income + payments)", "(operating_cost + variable_cost + lifecycle_cost)"),
    )
    for name, (label, formula) in PROJECT_RATES.items():
        sheet.flow(f"flow_{name}", label, formula, span=subject.years)
    moves = "IF(OR(MAX(whole(price_index)) != 1, MIN(whole(price_index)) != 1), 1, 0)"
    sheet.single(
        "has_real_prices",
        Text("Real prices are known", "실질 수익률 산정 가능"),
        "1" if subject.project.prices == "constant" else moves,
        "flag",
    )


def _equity_flows(sheet: Sheet, subject: Subject) -> None:
    sheet.heading(glossary.CASH_TO_EQUITY)
    sheet.flow(
        "at_year_end",
        Text("At the year's end, with the opening reserve", "연말 현금흐름(최초 적립금 포함)"),
        "equity_cash - IF(period == building_years, opening_reserve, 0)",
        span=subject.years,
    )
    sheet.flow(
        "equity_present",
        Text("Present value, less that of equity paid in", "현재가치(출자금 차감)"),
        "at_year_end / (1 + input_discount_rate) ** period - equity / (1 + input_discount_rate) ** spending_time",
        span=subject.years,
    )
    sheet.row("roe", "years.roe", "IF(sum_equity > 0, net_income / sum_equity, NONE)", "percent")


def _cover(sheet: Sheet, subject: Subject) -> None:
    senior = subject.senior
    sheet.heading(Text("Cover by year", "연도별 상환능력"))
    sheet.row("dscr", "years.dscr", "IF(senior_service > 0, cash_available / senior_service, NONE)", "times")
    sheet.row(
        "lowest_year",
        Text("Years at the lowest DSCR", "부채상환비율이 최저인 해"),
        "IF(ISNUMBER(dscr), IF(dscr <= result_dscr_min + cover_tolerance, year, NONE), NONE)",
        "year",
    )
    sheet.single(
        "senior_debt",
        Text("Senior debt as operation starts", "운영 개시 시점의 선순위 차입금"),
        added("amount_#", senior),
    )
    sheet.single(
        "senior_rate",
        Text("Its mean rate", "선순위 가중평균 이자율"),
        f"IF(senior_debt > 0, ({added('amount_# * rate_#', senior)}) / senior_debt, 0)",
        "percent",
    )
    lives = "".join(f"IF(amount_{n} > 0, life_{n}, 0), " for n in senior)
    sheet.single("senior_life", Text("Its longest life", "선순위 최장 대출기간"), f"MAX({lives}0)", "years")
    sheet.flow(
        "cash_in_life",
        Text("Cash for debt service within that", "대출기간 중 상환재원"),
        "IF(operating_year <= senior_life, cash_available, 0)",
    )

"""What the project earns before any top-up, financing and tax."""

from app.kinds.project.request import AVAILABILITY_PAYMENT
from app.kinds.shared.contract import BtoA, BtoRs, Mrg, scheme_notes
from app.reports.formats.live_model.rows import Sheet, result_title
from app.reports.formats.live_model.subject import Subject
from app.schema.words import glossary
from app.schema.words.text import Text

_FLOOR, _CAP = "thresholds.guarantee_threshold", "thresholds.clawback_threshold"


def net(inflow: str, outflow: str) -> str:
    """A difference that is mere rounding is zero: its sign could give a false rate of return."""
    return f"IF(ABS({inflow} - {outflow}) > dust * ABS({outflow}), {inflow} - {outflow}, 0)"


def operations(subject: Subject) -> Sheet:
    sheet = Sheet(Text("Operations", "운영"), subject.operating)
    sheet.heading(Text("Revenue and costs", "수입과 비용"))
    sheet.flow(
        "forecast",
        glossary.FORECAST_REVENUE,
        "input_revenue * input_tariff_scale * tariff_index",
    )
    sheet.flow("revenue", glossary.REVENUE, "forecast * input_demand_ratio")
    sheet.flow("ancillary_income", glossary.ANCILLARY_INCOME, "input_ancillary_income * cost_index")
    sheet.flow("operating_cost", glossary.OPERATING_COST, "input_operating_cost * cost_index")
    sheet.flow(
        "variable_cost",
        result_title("income_statement.variable_cost"),
        "input_variable_cost * cost_index * input_demand_ratio",
    )
    _lifecycle(sheet)

    sheet.heading(result_title("income_statement.payments"))
    sheet.flow(
        "lease", glossary.LEASE, "PMT(input_lease_rate, operating_years, -input_lease_share * total_cost)"
    )
    sheet.flow("availability", AVAILABILITY_PAYMENT, "input_availability_payment * cost_index")
    sheet.flow(
        "deductions", Text("Deductions", "성과평가 차감액"), "(lease + availability) * input_deduction_ratio"
    )
    sheet.flow(
        "payments",
        Text("Paid, after deductions", "차감 후 지급액"),
        "lease + availability - deductions",
        emphasis="sum",
    )
    _sharing(sheet, subject)

    sheet.heading(glossary.OPERATING_CASH)
    sheet.flow("receipts", Text("Receipts", "수입 합계"), "revenue + ancillary_income + payments + guarantee")
    sheet.flow("outgoings", Text("Outgoings", "지출 합계"), "operating_cost + variable_cost + clawback")
    sheet.flow(
        "trading_cash",
        Text("Operating cash before any top-up", "정부 보전 전 영업현금흐름"),
        net("receipts", "outgoings"),
        emphasis="sum",
    )
    return sheet


def _lifecycle(sheet: Sheet) -> None:
    sheet.heading(result_title("balance_sheet.lifecycle_reserve"))
    sheet.flow(
        "lifecycle_cost", result_title("income_statement.lifecycle_cost"), "input_lifecycle_cost * cost_index"
    )
    sheet.row(
        "next_outlay",
        Text("Next outlay", "다음 대수선비"),
        "IF(lifecycle_cost > 0, lifecycle_cost, following(next_outlay))",
    )
    sheet.row(
        "next_outlay_year",
        Text("Operating year of the next outlay", "다음 대수선 연차"),
        "IF(lifecycle_cost > 0, operating_year, following(next_outlay_year))",
        "count",
    )
    sheet.row(
        "last_outlay_year",
        Text("Operating year of the one before", "직전 대수선 연차"),
        "IF(previous(lifecycle_cost) > 0, operating_year - 1, previous(last_outlay_year))",
        "count",
    )
    sheet.flow(
        "lifecycle_deposit",
        result_title("years.lifecycle_deposit"),
        "IF(next_outlay > 0, next_outlay / (next_outlay_year - last_outlay_year), 0)",
    )
    sheet.row(
        "lifecycle_saved",
        Text("Saved so far", "적립 누계"),
        "previous(lifecycle_reserve) + lifecycle_deposit",
    )
    sheet.row(
        "lifecycle_reserve",
        Text("Left after the year's outlay", "대수선비 지출 후 잔액"),
        net("lifecycle_saved", "lifecycle_cost"),
        emphasis="sum",
    )


def _sharing(sheet: Sheet, subject: Subject) -> None:
    scheme = subject.project.scheme
    sheet.heading(result_title("thresholds"))
    if scheme is None:
        sheet.note(Text("This project has no risk-sharing scheme.", "이 사업에는 위험분담 방식이 없습니다."))
        sheet.flow("guarantee", glossary.GUARANTEE, "0")
        sheet.flow("clawback", glossary.CLAWBACK, "0")
        return
    for note in scheme_notes(scheme.model_dump()):
        sheet.note(note)
    guarantee, ratio = "MAX(floor - base, 0)", "input_scheme_clawback_ratio * "
    if isinstance(scheme, Mrg):
        _mrg(sheet)
        guarantee = f"IF(is_covered, {guarantee}, 0)"
    else:
        if scheme.terms:
            _terms(sheet)
        if isinstance(scheme, BtoA):
            _bto_a(sheet, scheme)
        else:
            _bto_rs(sheet, scheme)
            ratio = ""
    sheet.flow("guarantee", "thresholds.guarantee", guarantee, emphasis="sum")
    sheet.flow(
        "clawback", "thresholds.clawback", f"IF(ISNUMBER(cap), {ratio}MAX(base - cap, 0), 0)", emphasis="sum"
    )


def _mrg(sheet: Sheet) -> None:
    sheet.flow("base", "thresholds.base", "revenue")
    sheet.row("floor", _FLOOR, "IF(ISNUMBER(input_scheme_floor), input_scheme_floor * forecast, NONE)")
    sheet.row("cap", _CAP, "IF(ISNUMBER(input_scheme_cap), input_scheme_cap * forecast, NONE)")
    sheet.row(
        "is_covered",
        Text("Guaranteed, and not under the cut-off", "보장 대상(보장 제외비율 이상)"),
        "IF(AND(ISNUMBER(floor), base >= input_scheme_cutoff * forecast * (1 - dust)), 1, 0)",
        "flag",
    )
    sheet.row(
        "crossed",
        Text("The cap is under the floor, in error", "환수 기준비율이 보장비율보다 낮음(입력 오류)"),
        "IF(COUNT(floor, cap) == 2, IF(cap < floor, 1, 0), 0)",
        "flag",
    )


def _terms(sheet: Sheet) -> None:
    given = "input_scheme_terms"
    sheet.single(
        "investment",
        Text("Private investment in the thresholds", "기준금 산정용 민간투자비"),
        f"IF(ISNUMBER({given}_private_investment), {given}_private_investment, (1 - input_lease_share) * total_cost)",
    )
    sheet.flow(
        "fixed_cost",
        Text("Fixed cost in the thresholds", "기준금 산정용 고정운영비"),
        f"IF(ISNUMBER({given}_fixed_cost), {given}_fixed_cost, operating_cost + lifecycle_deposit)",
    )
    sheet.flow(
        "annuity",
        Text("Annuity that repays the investment", "민간투자비의 균등 원리금"),
        f"PMT({given}_treasury_yield + {given}_spread, operating_years, -investment)",
    )


def _bto_a(sheet: Sheet, scheme: BtoA) -> None:
    sheet.flow("base", "thresholds.base", "revenue - variable_cost")
    if not scheme.terms:
        sheet.row("floor", _FLOOR, "input_scheme_guarantee_threshold")
        sheet.row(
            "cap",
            _CAP,
            "IF(ISNUMBER(input_scheme_clawback_threshold), input_scheme_clawback_threshold, NONE)",
        )
        return
    covered = "input_scheme_terms_covered_share"
    sheet.single(
        "uncovered", Text("Investment not covered", "미보전 투자비"), f"(1 - {covered}) * investment"
    )
    sheet.flow(
        "uncovered_interest",
        Text("Interest on it, as it falls evenly", "미보전 투자비의 이자(균등 체감)"),
        "input_scheme_terms_treasury_yield * uncovered * (1 - (operating_year - 1) / operating_years)",
    )
    sheet.row("floor", _FLOOR, f"{covered} * annuity + uncovered_interest + fixed_cost")
    sheet.row(
        "recovered",
        Text("Earned over the threshold, to date", "분담기준금 초과 이익 누계"),
        "previous(recovered) + MAX(base - floor, 0)",
    )
    sheet.row("cap", _CAP, "floor + MAX(uncovered - previous(recovered), 0)")


def _bto_rs(sheet: Sheet, scheme: BtoRs) -> None:
    share = "input_scheme_government_share"
    sheet.flow("base", "thresholds.base", f"{share} * (revenue - variable_cost)")
    sheet.row(
        "floor", _FLOOR, f"{share} * (annuity + fixed_cost)" if scheme.terms else "input_scheme_threshold"
    )
    sheet.row("cap", _CAP, "floor")

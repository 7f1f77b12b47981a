"""Who is paid from a year's cash, and in what order."""

from app.reports.formats.live_model.rows import Sheet
from app.reports.formats.live_model.sheets.operations import net
from app.reports.formats.live_model.subject import Subject
from app.schema.words.text import Text

_LEFT = Text("Cash left", "남은 현금")


def waterfall(subject: Subject) -> Sheet:
    sheet = Sheet(Text("Waterfall", "현금배분"), subject.operating)
    sheet.heading(Text("Cash to hand", "가용 현금"))
    sheet.row(
        "brought_forward",
        "waterfall.brought_forward",
        "IF(operating_year == 1, opening_reserve, previous(debt_reserve) + previous(cash_held))",
    )
    sheet.flow("cash_in", "waterfall.cash_available", "cash_available")
    sheet.flow(
        "deposit_income",
        "waterfall.deposit_income",
        "input_deposit_rate * (brought_forward + previous(lifecycle_reserve))",
    )
    sheet.row(
        "to_hand",
        Text("Cash to share out", "배분할 현금"),
        "brought_forward + cash_in + deposit_income",
        emphasis="sum",
    )

    sheet.heading(Text("1. Senior debt", "1. 선순위 차입금"))
    sheet.flow("senior_paid", "waterfall.senior_service", "senior_service")
    sheet.row("after_senior", Text("Cash over, or short", "과부족"), net("to_hand", "senior_paid"))
    sheet.flow("senior_shortfall", "waterfall.senior_shortfall", "MAX(-after_senior, 0)")

    sheet.heading(Text("2. Debt reserve", "2. 원리금 상환적립금"))
    sheet.row("debt_reserve", "waterfall.debt_reserve", "MIN(MAX(after_senior, 0), reserve_target)")
    sheet.row("after_reserve", _LEFT, "MAX(after_senior, 0) - debt_reserve", emphasis="sum")

    sheet.heading(Text("3. Subordinated debt", "3. 후순위 차입금"))
    sheet.flow(
        "arrears_interest", Text("Interest on arrears", "미지급금 이자"), "arrears_rate * previous(arrears)"
    )
    sheet.row(
        "junior_claim",
        Text("Due, with arrears", "지급할 금액(미지급금 포함)"),
        "junior_service + previous(arrears) + arrears_interest",
    )
    sheet.row(
        "junior_missing",
        Text("Not met from cash", "현금으로 충당하지 못한 금액"),
        f"MAX({net('junior_claim', 'after_reserve')}, 0)",
    )
    sheet.flow(
        "junior_shortfall",
        "waterfall.subordinated_shortfall",
        "IF(input_defer_subordinated, 0, junior_missing)",
    )
    sheet.row("arrears", "years.subordinated_arrears", "IF(input_defer_subordinated, junior_missing, 0)")
    sheet.flow("junior_paid", "waterfall.subordinated_paid", "junior_claim - arrears")
    sheet.row("spare", _LEFT, f"MAX({net('after_reserve', 'junior_claim')}, 0)", emphasis="sum")

    level = "input_dividends_lock_up_dscr"
    sheet.heading(Text("4. Shareholders", "4. 출자자"))
    sheet.row(
        "is_locked",
        Text("Locked up", "배당 제한 해당"),
        f"IF(AND(ISNUMBER({level}), senior_service > 0, cash_available < ({level} - cover_tolerance) * senior_service), 1, 0)",
        "flag",
    )
    sheet.row(
        "distributable",
        Text("Profit not yet paid out", "배당가능이익"),
        "MAX(previous(retained) + net_income, 0)",
    )
    sheet.flow(
        "dividends",
        "waterfall.dividends",
        "IF(is_last, spare, IF(is_locked, 0, IF(input_dividends_from_profit_only, MIN(spare, distributable), spare)))",
        emphasis="sum",
    )
    sheet.row("cash_held", "waterfall.cash_held", "spare - dividends")
    sheet.flow(
        "shortfall", Text("Paid in by shareholders", "출자자 자금보충"), "senior_shortfall + junior_shortfall"
    )

    sheet.heading(Text("Cash in against cash out", "현금 유입·유출 대사"))
    sheet.gap(
        "cash_gap",
        "to_hand + shortfall - senior_paid - debt_reserve - junior_paid - dividends - cash_held",
    )
    return sheet

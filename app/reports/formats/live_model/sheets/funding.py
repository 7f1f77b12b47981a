"""Who pays for construction, and what is owed when it ends."""

from app.reports.formats.live_model.rows import Sheet, added, result_title
from app.reports.formats.live_model.subject import Subject
from app.reports.formats.live_model.words import CLOSING
from app.schema.words.text import Text


def funding(subject: Subject) -> Sheet:
    sheet, loans = Sheet(Text("Funding", "재원조달"), subject.building), subject.loans
    sheet.heading(Text("Private spending", "민간 지출"))
    sheet.flow("cost", "construction.cost", "input_construction_cost * cost_index")
    sheet.flow("subsidy", "construction.subsidy", "cost * input_subsidy_ratio")
    sheet.flow(
        "spending", Text("Cost less subsidy", "건설보조금을 뺀 건설비"), "cost - subsidy", emphasis="sum"
    )
    sheet.flow(
        "drawn",
        Text("Paid from loans", "차입금 충당액"),
        "IF(input_equity_first,"
        " MAX(MIN(SUM(to_date(spending)) - input_equity_ratio * sum_spending, spending), 0),"
        " spending * (1 - input_equity_ratio))",
    )
    sheet.flow("equity", "construction.equity", "spending - drawn")
    sheet.flow("escalation", result_title("escalation"), "spending - spending / price_index")
    if loans:
        shares = added("input_debt_#_share", loans)
        sheet.single("loan_shares", Text("Sum of the loans' shares", "차입 비중 합계"), shares, "percent")

    for n in loans:
        sheet.heading(subject.loan_title(n))
        sheet.single(
            f"rate_{n}",
            result_title("loans.rate"),
            _rate(sheet, subject, n),
            "percent",
            defined_name=f"result_loans_{n}_rate",
        )
        sheet.flow(f"draw_{n}", Text("Drawn", "인출액"), f"drawn * input_debt_{n}_share / loan_shares")
        sheet.flow(f"fee_{n}", result_title("financing_fees"), f"draw_{n} * input_debt_{n}_fee")
        sheet.flow(
            f"capitalised_{n}",
            result_title("interest_during_construction"),
            f"rate_{n} * (previous(owed_{n}) + (draw_{n} + fee_{n}) * lead)",
        )
        sheet.row(
            f"owed_{n}", CLOSING, f"previous(owed_{n}) + draw_{n} + fee_{n} + capitalised_{n}", emphasis="sum"
        )

    sheet.heading(result_title("construction"))
    sheet.flow("cost_used", result_title("construction.cost"), "cost")
    sheet.flow("capitalised", "construction.interest", added("capitalised_#", loans))
    sheet.flow("fees", "construction.fees", added("fee_#", loans))
    sheet.flow("uses", Text("Total uses", "사용 합계"), "cost_used + capitalised + fees", emphasis="sum")
    sheet.flow("subsidy_source", result_title("subsidy"), "subsidy")
    sheet.flow("equity_source", result_title("equity"), "equity")
    sheet.flow("borrowing", "construction.borrowing", "owed - previous(owed)")
    sheet.flow(
        "sources",
        Text("Total sources", "조달 합계"),
        "subsidy_source + equity_source + borrowing",
        emphasis="sum",
    )
    sheet.gap("funding_gap", "sources - uses")
    sheet.row("owed", "construction.debt", added("owed_#", loans))
    sheet.single("total_cost", result_title("total_project_cost"), "sum_uses - sum_subsidy", emphasis="sum")
    return sheet


def _rate(sheet: Sheet, subject: Subject, n: int) -> str:
    """Straight lines between the points, and level beyond them. Each stretch that equity passes adds its step."""
    points, given = subject.project.debt[n].rate, f"input_debt_{n}_rate"
    if not isinstance(points, list):
        return given
    for k in range(1, len(points)):
        start, end = f"{given}_{k - 1}", f"{given}_{k}"
        passed = f"(input_equity_ratio - {start}_equity_ratio) / ({end}_equity_ratio - {start}_equity_ratio)"
        sheet.single(
            f"rate_{n}_step_{k}",
            Text("Change in rate, point {a} to {b}", "금리 변화({a}번째~{b}번째 점)").fill(a=k, b=k + 1),
            f"({end}_rate - {start}_rate) * MAX(MIN({passed}, 1), 0)",
            "percent",
        )
    steps = f" + SUM(down(rate_{n}_step_1, rate_{n}_step_{len(points) - 1}))" if len(points) > 1 else ""
    return f"{given}_0_rate{steps}"

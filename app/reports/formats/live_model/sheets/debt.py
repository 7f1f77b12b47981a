"""What the loans ask for in each operating year."""

from app.reports.formats.live_model.rows import Sheet, added, result_title
from app.reports.formats.live_model.subject import Subject
from app.reports.formats.live_model.words import CLOSING, OPENING
from app.schema.words.text import Text


def debt(subject: Subject) -> Sheet:
    sheet = Sheet(Text("Debt", "차입금 상환"), subject.operating)
    for n in subject.loans:
        _loan(sheet, subject, n)
    senior, junior = subject.senior, subject.subordinated
    sheet.heading(Text("All loans", "차입금 합계"))
    sheet.flow(
        "loan_interest", Text("Interest on the loans", "차입금 이자"), added("interest_#", subject.loans)
    )
    sheet.flow("principal", result_title("years.principal"), added("principal_#", subject.loans))
    sheet.row("debt", result_title("balance_sheet.debt"), added("closing_#", subject.loans), emphasis="sum")
    service = "interest_# + principal_#"
    sheet.flow("senior_service", result_title("waterfall.senior_service"), added(service, senior))
    sheet.flow("junior_service", Text("Subordinated debt service", "후순위 원리금"), added(service, junior))
    sheet.single(
        "arrears_rate",
        Text("Rate on arrears: the highest subordinated", "미지급금 이자율(후순위 최고 금리)"),
        f"MAX({', '.join(f'rate_{n}' for n in junior)})" if junior else "0",
        "percent",
    )
    sheet.heading(result_title("waterfall.debt_reserve"))
    months = "input_reserve_months / 12"
    sheet.single(
        "opening_reserve", result_title("opening_reserve"), f"MAX(first(senior_service), 0) * {months}"
    )
    sheet.row(
        "reserve_target",
        Text("Target at the year's end", "연말 적립 목표액"),
        f"MAX(following(senior_service), 0) * {months}",
    )
    return sheet


def _loan(sheet: Sheet, subject: Subject, n: int) -> None:
    """Each year repays a part of what is then owed, and the last all of it, so no rounding is left over."""
    given, repayment = f"input_debt_{n}", subject.project.debt[n].repayment
    sheet.heading(subject.loan_title(n))
    sheet.single(
        f"amount_{n}",
        result_title("loans.amount"),
        f"last(owed_{n})",
        defined_name=f"result_loans_{n}_amount",
    )
    if repayment in ("scheduled", "sculpted"):
        shares = f"{given}_principal_shares"
        sheet.row(
            f"left_{n}",
            Text("Share still to repay", "남은 상환비율"),
            f"following(left_{n}) + {shares}",
            "percent",
        )
        principal = f"opening_{n} * ({shares} / left_{n})"
    else:
        sheet.row(
            f"left_{n}",
            Text("Repayments left, once they begin", "남은 상환 횟수(상환기간 중)"),
            f"IF(operating_year > {given}_grace_years, MAX({given}_tenor - operating_year + 1, 0), 0)",
            "count",
        )
        principal = f"opening_{n} / left_{n}"
        if repayment == "annuity":
            principal = (
                f"IF(left_{n} == 1, opening_{n}, PMT(rate_{n}, left_{n}, -opening_{n}) - interest_{n})"
            )
    life = f"{given}_tenor"
    if repayment == "scheduled":
        sheet.row(f"owing_{n}", Text("Not yet repaid", "상환 전 여부"), f"IF(left_{n} > 0, 1, 0)", "flag")
        life = f"SUM(whole(owing_{n}))"
    sheet.single(f"life_{n}", Text("Years to the last repayment", "최종 상환까지의 연수"), life, "years")
    table = f"table_debt_{n}"
    sheet.row(f"opening_{n}", OPENING, f"IF(operating_year == 1, amount_{n}, previous(closing_{n}))")
    sheet.flow(
        f"interest_{n}", "debt_schedule.interest", f"opening_{n} * rate_{n}", defined_name=f"{table}_interest"
    )
    sheet.flow(
        f"principal_{n}",
        "debt_schedule.principal",
        f"IF(left_{n} > 0, {principal}, 0)",
        defined_name=f"{table}_principal",
    )
    sheet.row(
        f"closing_{n}", CLOSING, f"opening_{n} - principal_{n}", emphasis="sum", defined_name=f"{table}_debt"
    )

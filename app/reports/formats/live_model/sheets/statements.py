"""The income statement, the cash flow and the balance sheet. No line is a plug."""

from app.reports.formats.live_model.rows import Sheet, result_title
from app.reports.formats.live_model.subject import Subject
from app.schema.words.text import Text

_INCOME = ("revenue", "payments", "guarantee", "top_up", "ancillary_income", "deposit_income")
_CHARGES = ("clawback", "operating_cost", "variable_cost", "lifecycle_cost", "depreciation", "interest")


def statements(subject: Subject) -> Sheet:
    sheet = Sheet(Text("Statements", "재무제표"), subject.operating)
    _income_statement(sheet)
    _cash_flow(sheet)
    _balance_sheet(sheet)
    return sheet


def _income_statement(sheet: Sheet) -> None:
    sheet.heading(result_title("income_statement"))
    for total, label, names in (
        ("income", Text("Total income", "수익 합계"), _INCOME),
        ("charges", Text("Total charges", "비용 합계"), _CHARGES),
    ):
        for name in names:
            sheet.flow(f"stated_{name}", f"income_statement.{name}", name)
        sheet.flow(total, label, " + ".join(f"stated_{name}" for name in names), emphasis="sum")
    sheet.flow("stated_profit", "income_statement.profit_before_tax", "income - charges", emphasis="sum")
    sheet.flow("stated_tax", "income_statement.tax", "tax_due", deducted=True)
    sheet.flow(
        "stated_net_income", "income_statement.net_income", "stated_profit - stated_tax", emphasis="sum"
    )
    sheet.flow("stated_taxable", "income_statement.taxable_income", "taxable")


def _cash_flow(sheet: Sheet) -> None:
    sheet.heading(Text("Cash flow statement", "현금흐름표"))
    sheet.flow("earned", "years.operating_cash", "trading_cash + top_up")
    sheet.flow("flow_deposit", "years.lifecycle_deposit", "lifecycle_deposit", deducted=True)
    sheet.flow("flow_tax", "years.tax", "tax_paid", deducted=True)
    sheet.flow("flow_available", "years.cash_available", "earned - flow_deposit - flow_tax", emphasis="sum")
    sheet.flow("flow_income", result_title("waterfall.deposit_income"), "deposit_income")
    sheet.flow("flow_interest", "years.interest", "interest", deducted=True)
    sheet.flow("flow_principal", "years.principal", "principal", deducted=True)
    sheet.flow(
        "flow_deferred", Text("Added to arrears", "후순위 미지급금 증가"), "arrears - previous(arrears)"
    )
    sheet.flow(
        "flow_kept",
        Text("Added to the debt reserve and cash held", "상환적립금·유보 현금 증가"),
        "debt_reserve + cash_held - brought_forward",
        deducted=True,
    )
    sheet.flow("equity_cash", "years.equity_cash", "dividends - shortfall", emphasis="sum")
    sheet.gap(
        "flow_gap",
        "flow_available + flow_income - flow_interest - flow_principal + flow_deferred - flow_kept - equity_cash",
    )


def _balance_sheet(sheet: Sheet) -> None:
    sheet.heading(result_title("balance_sheet"))
    assets = {
        "assets": "total_cost - SUM(to_date(depreciation))",
        "cash": "cash_held",
        "debt_reserve": "debt_reserve",
        "lifecycle_reserve": "lifecycle_reserve",
    }
    claims = {
        "debt": "debt",
        "subordinated_arrears": "arrears",
        "tax_owed": "tax_owed",
        "paid_in_equity": "sum_equity + opening_reserve + SUM(to_date(shortfall))",
    }
    for name, formula in assets.items():
        sheet.row(f"held_{name}", f"balance_sheet.{name}", formula)
    sheet.row(
        "total_assets",
        "balance_sheet.total_assets",
        " + ".join(f"held_{name}" for name in assets),
        emphasis="sum",
    )
    for name, formula in claims.items():
        sheet.row(f"claim_{name}", f"balance_sheet.{name}", formula)
    sheet.row(
        "retained", "balance_sheet.retained_earnings", "previous(retained) + stated_net_income - dividends"
    )
    sheet.row(
        "total_claims",
        Text("Total liabilities and equity", "부채와 자본 총계"),
        " + ".join(f"claim_{name}" for name in claims) + " + retained",
        emphasis="sum",
    )
    sheet.gap("balance_gap", "total_assets - total_claims")

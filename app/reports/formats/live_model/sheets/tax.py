"""Profit, the government's top-up, losses and tax. The top-up is taxed, and is grossed up in closed form."""

from app.kinds.project.request import LIFECYCLE_COST
from app.kinds.project.result import CASH_AVAILABLE, TOP_UP
from app.reports.formats.live_model.rows import Sheet, result_title
from app.reports.formats.live_model.subject import Subject
from app.reports.formats.live_model.words import CLOSING, OPENING
from app.schema.words import glossary
from app.schema.words.text import Text

_GROSS_UP = Text(
    "The top-up is taxed, so it covers its own tax. Taxable income is the larger of two: with all losses used, and "
    "with relief at its cap. Each is found by running the tax scale backwards, with no iteration.",
    "정부 보전금도 과세되므로 그 세금까지 보전합니다. 과세표준은 이월결손금을 모두 공제한 경우와 한도까지만 공제한 경우 중 "
    "큰 값이며, 세율표를 역산하므로 반복 계산이 없습니다.",
)


def tax(subject: Subject) -> Sheet:
    sheet, scale = Sheet(glossary.TAX, subject.operating), _Scale(len(subject.project.tax_brackets))
    sheet.heading(Text("Profit before any top-up", "정부 보전 전 이익"))
    sheet.flow("taxed_cash", glossary.OPERATING_CASH, "trading_cash")
    sheet.flow("taxed_income", result_title("income_statement.deposit_income"), "deposit_income")
    sheet.flow("charged_lifecycle", LIFECYCLE_COST, "lifecycle_cost", deducted=True)
    sheet.flow("depreciation", glossary.DEPRECIATION, "total_cost / operating_years", deducted=True)
    sheet.flow(
        "interest",
        Text("Interest, with that on arrears", "이자비용(미지급금 이자 포함)"),
        "loan_interest + arrears_interest",
        deducted=True,
    )
    sheet.flow(
        "unaided_profit",
        Text("Profit before top-up and tax", "정부 보전 전 세전이익"),
        "taxed_cash + taxed_income - charged_lifecycle - depreciation - interest",
        emphasis="sum",
    )
    _top_up(sheet, scale)
    _losses(sheet)

    sheet.heading(Text("Tax due and paid", "법인세 발생과 납부"))
    sheet.flow("taxable", result_title("income_statement.taxable_income"), "MAX(profit, 0) - relief")
    sheet.flow("tax_due", Text("Tax due", "법인세 발생액"), scale.due("taxable"), emphasis="sum")
    sheet.flow(
        "tax_paid", Text("Tax paid", "법인세 납부액"), "previous(tax_owed) + IF(is_deferred, 0, tax_due)"
    )
    sheet.row("tax_owed", result_title("balance_sheet.tax_owed"), "IF(is_deferred, tax_due, 0)")
    sheet.flow("net_income", result_title("income_statement.net_income"), "profit - tax_due")
    sheet.flow(
        "cash_available",
        CASH_AVAILABLE,
        "trading_cash + top_up - lifecycle_deposit - tax_paid",
        emphasis="sum",
    )
    return sheet


class _Scale:
    """The tax scale, as parts of formulas. Band 0 is under the first bracket."""

    def __init__(self, brackets: int) -> None:
        self.rates = ["input_tax_rate", *(f"input_tax_brackets_{k}_rate" for k in range(brackets))]
        self.starts = {k + 1: f"input_tax_brackets_{k}_above" for k in range(brackets)}

    def due(self, income: str) -> str:
        steps = (
            f" + ({self.rates[k]} - {self.rates[k - 1]}) * MAX({income} - {start}, 0)"
            for k, start in self.starts.items()
        )
        return f"input_tax_rate * {income}" + "".join(steps)

    def before_tax(self, level: str, weight: str, slope: str) -> str:
        """The x at which x − weight·due(x) = level. Its slope in band k is the row named `slope`_k."""
        steps = (
            f" + ({slope}_{k} - {slope}_{k - 1}) * MAX({level} - {start} + {weight}tax_at_{k}, 0)"
            for k, start in self.starts.items()
        )
        return f"{slope}_0 * {level}" + "".join(steps)


def _top_up(sheet: Sheet, scale: _Scale) -> None:
    sheet.heading(TOP_UP)
    sheet.note(_GROSS_UP)
    sheet.row(
        "is_deferred",
        Text("The year's tax is paid next year", "그해 법인세를 다음 해에 납부"),
        "IF(input_tax_in_arrears, 1 - is_last, 0)",
        "flag",
    )
    sheet.flow(
        "least_cash",
        Text("Cash that the guarantee asks for", "보장 상환재원"),
        "input_guaranteed_dscr * senior_service",
    )
    sheet.flow(
        "missing",
        Text("Missing, before the year's tax", "그해 법인세 전 부족액"),
        "IF(least_cash > 0, least_cash - (trading_cash - lifecycle_deposit - previous(tax_owed)), 0)",
    )
    sheet.single(
        "unrelieved",
        Text("Share of profit that losses cannot offset", "결손금으로 공제할 수 없는 비율"),
        "1 - input_loss_carry_forward_cap",
        "percent",
    )
    for k, rate in enumerate(scale.rates):
        if k:
            below = f"{scale.starts[k]} - {scale.starts[k - 1]}" if k > 1 else scale.starts[k]
            earlier = f"tax_at_{k - 1} + " if k > 1 else ""
            label = Text("Band {n}: tax at its start", "{n}구간 하한의 세액").fill(n=k + 1)
            sheet.single(f"tax_at_{k}", label, f"{earlier}{scale.rates[k - 1]} * ({below})")
        label = Text("Band {n}: gross-up", "{n}구간 역산 계수").fill(n=k + 1)
        sheet.single(f"gross_{k}", label, f"IF({rate} < 1, 1 / (1 - {rate}), 0)", "factor")
        label = Text("Band {n}: gross-up at the cap", "{n}구간 역산 계수(한도 공제)").fill(n=k + 1)
        sheet.single(f"capped_{k}", label, f"IF({rate} < 1, 1 / (1 - unrelieved * {rate}), 0)", "factor")
    sheet.row(
        "aided_net",
        Text("Net income with the guarantee just met", "보장 수준에서의 순이익"),
        "IF(least_cash > 0, unaided_profit + missing, 0)",
    )
    sheet.row(
        "taxable_relieved",
        Text("Taxable income, all losses used", "과세표준(결손금 전액 공제)"),
        f"IF(least_cash > 0, {scale.before_tax('(aided_net - losses_opening)', '', 'gross')}, 0)",
    )
    sheet.row(
        "taxable_capped",
        Text("Taxable income, relief at its cap", "과세표준(한도까지 공제)"),
        scale.before_tax("unrelieved * aided_net", "unrelieved * ", "capped"),
    )
    sheet.row(
        "aided_taxable",
        Text("The larger of the two", "둘 중 큰 값"),
        "MAX(taxable_relieved, taxable_capped, 0)",
    )
    sheet.flow(
        "aided_tax",
        Text("Tax on that, if paid in the year", "그해 납부할 세액"),
        f"IF(is_deferred, 0, {scale.due('aided_taxable')})",
    )
    sheet.flow("top_up", TOP_UP, "MAX(missing + aided_tax, 0)", emphasis="sum")
    sheet.flow("profit", result_title("income_statement.profit_before_tax"), "unaided_profit + top_up")


def _losses(sheet: Sheet) -> None:
    """The oldest are used first, so what is left is at most the losses of the years still in time."""
    years = "input_loss_carry_forward_years"
    sheet.heading(Text("Losses carried forward", "이월결손금"))
    sheet.row("losses_opening", OPENING, "previous(losses)")
    sheet.flow("loss", Text("Loss of the year", "그해 결손금"), "MAX(-profit, 0)")
    sheet.flow(
        "relief",
        Text("Used", "공제액"),
        "MIN(losses_opening, input_loss_carry_forward_cap * MAX(profit, 0))",
        deducted=True,
    )
    sheet.flow(
        "lapsed",
        Text("Lapsed", "소멸액"),
        "MAX(losses_opening + loss - relief - losses_in_time, 0)",
        deducted=True,
    )
    sheet.row("losses", CLOSING, "losses_opening + loss - relief - lapsed", emphasis="sum")
    sheet.row(
        "losses_in_time",
        Text("Losses of the years still in time", "공제 기간 안에 생긴 결손금"),
        f'SUMIF(to_date(operating_year), ">" & IF(ISNUMBER({years}), operating_year - {years}, 0), to_date(loss))',
    )

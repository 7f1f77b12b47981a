"""`Accounts` as release 1.0.0 had it, over the stages that the engine has now."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pppval._loading import engine_module

if TYPE_CHECKING:
    from engine.arrays import Floats
    from engine.project import model, operations, prices, returns, statements, waterfall
    from engine.project.debt import Loan
    from engine.project.funding import Funding
    from engine.project.tax import Tax
else:
    model, operations, prices, returns, statements, waterfall = (
        engine_module(f"project.{name}")
        for name in ("model", "operations", "prices", "returns", "statements", "waterfall")
    )

price_index, end_to_end = prices.price_index, model.end_to_end
Operations, operate = operations.Operations, operations.operate


class Accounts:
    """Everything that follows from funding and operations. All cash is paid out in the year it is earned."""

    def __init__(
        self,
        funding: "Funding",
        operations: "operations.Operations",
        loans: "Sequence[Loan]",
        tax: "Tax",
        index: "Floats",
    ) -> None:
        self.funding, self.operations, self.loans, self.index = funding, operations, loans, index
        self.years = operations.revenue.shape[-1]
        nominal = prices.Prices(
            index=index,
            construction_cost=funding.cost,
            revenue=operations.revenue,
            operating_cost=operations.operating_cost,
            variable_cost=operations.variable_cost,
            ancillary_income=operations.ancillary_income,
            lifecycle_cost=np.zeros(self.years),
            availability_payment=np.zeros(self.years),
        )
        close = model.signed_close(
            nominal, funding, loans, agreement=model.Agreement(), tax=tax, covenants=waterfall.Covenants()
        )
        self._staged = staged = model.settle(model.sculpted_to(close, operations), operations)
        self.depreciation, self.schedules = close.depreciation, list(staged.close.schedules.by_loan)
        self.interest, self.cash_available, self.tax = (
            staged.interest,
            staged.cash_available,
            staged.taxes.due,
        )
        # `project_return` takes these accounts as well as the engine's.
        self.close, self.taxes, self.project_cash = staged.close, staged.taxes, staged.project_cash
        self.profit_before_tax = staged.taxes.profit_before_tax
        self.taxable_income = staged.taxes.taxable_income

    @property
    def principal(self) -> "Floats":
        return self._staged.close.schedules.principal

    @property
    def equity_cash(self) -> "Floats":
        return self._staged.equity_cash

    @property
    def net_income(self) -> "Floats":
        return self._staged.net_income

    @property
    def dscr(self) -> "Floats":
        return returns.cover(self._staged).dscr

    @property
    def dscr_average(self) -> "Floats":
        return returns.cover(self._staged).average

    @property
    def dscr_min(self) -> "Floats":
        return returns.cover(self._staged).lowest

    @property
    def llcr(self) -> "Floats":
        return returns.life_cover(self._staged)

    @property
    def roe(self) -> "Floats":
        return returns.return_on_equity(self._staged)

    @property
    def escalation(self) -> "Floats":
        return returns.escalation(self._staged.close)

    def project_flows(self, *, real: bool, after_tax: bool) -> "Floats":
        return returns.project_flows(self._staged, real=real, after_tax=after_tax).amounts

    @property
    def equity_flows(self) -> "Floats":
        return returns.equity_flows(self._staged).amounts

    def balance_sheet(self) -> "dict[str, Floats]":
        sheet = statements.balance_sheet(self._staged)
        return {
            name: getattr(sheet, name) for name in ("assets", "debt", "paid_in_equity", "retained_earnings")
        }

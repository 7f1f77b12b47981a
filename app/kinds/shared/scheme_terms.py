"""The terms of an agreement, which a scheme may give in place of its thresholds."""

from collections.abc import Iterator
from typing import Annotated

from app.schema.fields.model import Model, Rule, series
from app.schema.fields.types import (
    NonNegative,
    Rate,
    Series,
    Share,
    about,
    about_term,
)
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from engine.arrays import Floats, Values
from engine.contracts.schemes import SchemeBasis

_RATE_TOO_LOW = Refusal(
    "spread_too_low",
    "takes the rate to −100% or under. Raise it.",
    "{field}을(를) 더하면 금리가 −100% 이하가 됩니다. 값을 높이십시오.",
)


class SharingTerms(Model):
    """The agreement's terms, from which the threshold follows."""

    private_investment: Annotated[
        NonNegative | None,
        about(
            "Private investment",
            "민간투자비",
            Text(
                "Inside a project, by default the part of its total cost that no lease repays.",
                "사업 재무모델에서 비워 두면 총민간투자비 중 임대료로 회수하지 않는 금액을 씁니다.",
            ),
        ),
    ] = None
    treasury_yield: Annotated[
        Rate,
        about("Treasury yield", "국고채 금리", Text("Nominal, as agreed.", "협약에서 정한 명목 금리입니다.")),
    ]
    spread: Annotated[
        Rate,
        about_term(
            glossary.SPREAD,
            Text(
                "Over the treasury yield, on what is covered.",
                "보전 대상 투자비에 적용할 때 국고채 금리에 더합니다.",
            ),
        ),
    ] = 0.0
    fixed_cost: Annotated[
        Series[NonNegative] | None,
        about(
            "Fixed operating cost, nominal",
            "고정운영비(경상)",
            Text(
                "Never indexed. Inside a project, by default its indexed operating cost and lifecycle deposit.",
                "경상가격이며 물가를 따로 반영하지 않습니다. 사업 재무모델에서 비워 두면 물가를 반영한 운영비와 대수선 적립액을 씁니다.",
            ),
            aliases=("Fixed operating cost", "고정운영비", "고정비", "고정운영비용"),
            phase="operation",
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.treasury_yield + self.spread > -1, "spread", _RATE_TOO_LOW)

    def investment(self, basis: SchemeBasis) -> Values:
        return basis.private_investment if self.private_investment is None else self.private_investment

    def fixed(self, basis: SchemeBasis) -> Floats:
        return basis.fixed_cost if self.fixed_cost is None else series(self.fixed_cost)


class Terms(SharingTerms):
    """The agreement's terms, from which both thresholds follow."""

    covered_share: Annotated[
        Share,
        about(
            "Covered share",
            "보전비율",
            Text("Of the investment, such as 70%.", "민간투자비 중 보전하는 비율입니다(예: 70%)."),
        ),
    ]

"""What an alternative may change: the concession, the public project it is compared with, and the agreed return."""

from typing import Annotated, Self

import numpy as np

from app.kinds.shared.concession import Concession
from app.schema.fields.model import Model
from app.schema.fields.paths import with_values
from app.schema.fields.types import Multiple, Rate, about
from app.schema.words.text import Text
from engine.appraisal.values import PublicRatios

# The tax law, and how poorly the company serves: no contract sets these.
_ASSUMED = ("tax_rate", "tax_brackets", "loss_carry_forward", "tax_in_arrears", "deduction_ratio")


class PublicProject(Model):
    """The same facility, built and run with public money. Each ratio is to the proposal's own amounts."""

    construction_cost_ratio: Annotated[
        Multiple,
        about(
            "Public construction cost ratio",
            "정부실행대안 건설비 비율",
            Text(
                "Over the proposal's construction cost, before its subsidy.",
                "제안된 건설비(건설보조금 차감 전)에 대한 비율입니다.",
            ),
        ),
    ] = 1.0
    operating_cost_ratio: Annotated[
        Multiple,
        about(
            "Public operating cost ratio",
            "정부실행대안 운영비 비율",
            Text(
                "Over the proposal's operating, variable and lifecycle costs.",
                "제안된 운영비, 변동운영비, 대수선비에 대한 비율입니다.",
            ),
        ),
    ] = 1.0
    revenue_ratio: Annotated[
        Multiple,
        about(
            "Public revenue ratio",
            "정부실행대안 운영수입 비율",
            Text(
                "Over the proposal's revenue, at the same demand.",
                "수요가 같을 때 제안된 운영수입에 대한 비율입니다.",
            ),
        ),
    ] = 1.0

    def ratios(self) -> PublicRatios:
        return PublicRatios(
            construction_cost=self.construction_cost_ratio,
            operating_cost=self.operating_cost_ratio,
            revenue=self.revenue_ratio,
        )


class Proposal(Concession):
    public: Annotated[
        PublicProject | None,
        about(
            "Public project",
            "정부실행대안",
            Text(
                "What the government would spend and earn by itself. Needed for value for money.",
                "정부가 직접 건설하고 운영할 때의 비용과 수입입니다. 적격성(VfM)을 구하려면 필요합니다.",
            ),
        ),
    ] = None
    agreed_return: Annotated[
        Rate | None,
        about(
            "Agreed return",
            "약정 사업수익률",
            Text(
                "Real, before tax. The tariff that earns it on the forecast is found.",
                "세전 실질 수익률입니다. 추정 수요에서 이 수익률이 나오는 사용료를 구합니다.",
            ),
        ),
    ] = None

    def assumes_as(self, other: Self) -> bool:
        """Whether only the contract differs. Shareholders may ask another return of another contract, but to
        change that return alone is to assume it. A bid may be restated at other prices, but not just relabelled."""
        own, theirs = self.project, other.project
        indices = own.nominal().index, theirs.nominal().index
        years = min(map(len, indices))
        return (
            (self.demand, self.public) == (other.demand, other.public)
            and np.allclose(indices[0][:years], indices[1][:years], rtol=1e-9, atol=0)
            and (own.prices == theirs.prices or own.construction_cost != theirs.construction_cost)
            and all(getattr(own, name) == getattr(theirs, name) for name in _ASSUMED)
            and (self == other or with_values(self, {"project.discount_rate": theirs.discount_rate}) != other)
        )

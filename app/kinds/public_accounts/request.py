"""How a project is to be booked: the asset's life, what the government's payments buy, and GDP."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from app.kinds.project.request import Project
from app.kinds.shared.project_view import ProjectView
from app.schema.fields.model import Model, Rule, series
from app.schema.fields.types import Positive, Rate, Share, Shown, about, about_term, within
from app.schema.words.general_refusals import ADD_IT, MEANINGLESS_WITHOUT, REQUIRED, REQUIRED_WITH
from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from engine.arrays import Flags, Floats, Values

ASSET_LIFE = Text("Asset life, years", "내용연수(년)")
PAID_SHARE = Text("Share of the asset bought by payments", "정부지급금으로 상환하는 자산 비중")
SERVICE_SHARE = Text("Share of running costs paid by the government", "정부지급금으로 충당하는 운영비 비중")
GDP = Text("GDP", "국내총생산(GDP)")

_ASK_PAID_SHARE = Text(
    "Both users and the government pay, and no lease says how much of the investment each repays. Send the "
    "government's share, with service_share, or 0 if it pays for service alone.",
    "이용자와 정부가 모두 대가를 내는데 시설임대료가 없어 민간투자비를 누가 얼마나 상환하는지 알 수 없습니다. 정부의 "
    "몫을 service_share과 함께 입력하십시오. 정부가 운영 대가만 지급한다면 0입니다.",
)
_ASK_SERVICE_SHARE = Text(
    "Both users and an availability payment meet the running costs. Send the share that the payment meets.",
    "운영비를 사용료와 정부지급 운영비로 함께 충당하는 사업입니다. 정부지급금으로 충당하는 비중을 입력하십시오.",
)
_NO_PAYMENTS = Refusal(
    "paid_share_without_payments",
    "is above 0, as it is by default with no revenue, but the government makes no payment to buy that share with. "
    "Send 0, or give the project a lease or an availability payment.",
    "{field}이(가) 0보다 큰데(운영수입이 없으면 기본값이 100%입니다) 이를 상환할 정부지급금이 없습니다. 0을 입력하거나, "
    "사업에 시설임대료나 정부지급 운영비를 입력하십시오.",
)


def _any(amounts: list[float] | None) -> Flags:
    return np.asarray(series(amounts or [0.0]).any(axis=-1, keepdims=True))


def _has_users(project: Project) -> Flags:
    return _any(project.revenue) & (project.tariff_scale > 0)


def _lease_share(project: Project) -> Values:
    return project.lease.share if project.lease else 0.0


def _is_paid(project: Project) -> Flags:
    return _any(project.availability_payment) | (_lease_share(project) > 0)


class AccountingTerms(Model):
    """How a project is booked. Most projects need none of these."""

    asset_life: Annotated[
        Annotated[float, within(1, 200), Shown("number")] | None,
        about_term(
            ASSET_LIFE,
            Text(
                "Over which the asset depreciates evenly. By default, the operating years.",
                "자산을 정액법으로 상각하는 기간입니다. 비워 두면 운영기간과 같습니다.",
            ),
        ),
    ] = None
    paid_share: Annotated[
        Share | None,
        about_term(
            PAID_SHARE,
            Text(
                "Of private spending. The right to charge users buys the rest. By default 1 with no revenue, else "
                "the lease's share.",
                "민간 지출 중 정부가 갚는 비중이며, 나머지는 사용료를 받을 권리로 갚습니다. 비워 두면 운영수입이 없을 때 "
                "100%, 있을 때는 시설임대료의 비중입니다.",
            ),
        ),
    ] = None
    service_share: Annotated[
        Share | None,
        about_term(
            SERVICE_SHARE,
            Text(
                "Of the operating, variable and lifecycle costs. By default 1 with no revenue, else 0.",
                "운영비, 변동운영비, 대수선비 중 정부지급금으로 충당하는 비중입니다. 비워 두면 운영수입이 없을 때 100%, "
                "있을 때 0입니다.",
            ),
        ),
    ] = None
    gdp: Annotated[
        Positive | None,
        about_term(
            GDP,
            Text(
                "Nominal, in the year before construction starts, and in the project's unit.",
                "착공 전년도의 명목 국내총생산을 사업과 같은 금액 단위로 입력합니다. 1조원은 10,000억원입니다.",
            ),
        ),
    ] = None
    gdp_growth: Annotated[
        Rate | None,
        about(
            "Growth of GDP",
            "경상성장률",
            Text("Nominal, a year.", "물가 상승을 포함한 국내총생산의 연간 증가율입니다."),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.gdp is None:
            yield Rule(self.gdp_growth is None, "gdp_growth", lambda: MEANINGLESS_WITHOUT(other="gdp"))
        else:
            yield Rule(
                self.gdp_growth is not None, "gdp_growth", lambda: REQUIRED_WITH(other="gdp", mend=ADD_IT)
            )

    def paid_share_of(self, project: Project) -> Floats:
        default = np.where(_has_users(project), _lease_share(project), 1.0)
        return default if self.paid_share is None else self.paid_share + np.zeros(1)

    def service_share_of(self, project: Project) -> Floats:
        default = np.where(_has_users(project), 0.0, 1.0)
        return default if self.service_share is None else self.service_share + np.zeros(1)

    def asset_life_of(self, project: Project) -> float:
        return project.operating_years if self.asset_life is None else self.asset_life

    def fits(self, project: Project) -> Iterator[Rule]:
        """Each names a field of these terms."""
        bought = self.paid_share_of(project) > 0
        if self.paid_share is None:
            yield Rule(bought | ~_is_paid(project), "paid_share", lambda: REQUIRED(mend=_ASK_PAID_SHARE))
        yield Rule(~bought | _is_paid(project), "paid_share", _NO_PAYMENTS)
        if self.service_share is None:
            shared = bought & _has_users(project) & _any(project.availability_payment)
            yield Rule(~shared, "service_share", lambda: REQUIRED(mend=_ASK_SERVICE_SHARE))


class PublicAccounts(AccountingTerms, ProjectView):
    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield from self.fits(self.project)

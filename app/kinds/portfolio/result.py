"""A portfolio's result: its present values, its years, and what each item, group and ministry adds."""

from typing import Annotated, Any

from pydantic import Field

from app.kinds.appraisal.result import PROBABILITY_OF_DEFAULT, AppraisalOutputs, GovernmentYear
from app.kinds.demand.valuation import GuaranteeOutputs, PaymentYear
from app.kinds.portfolio.items import GROUP, MINISTRY, PAYMENTS
from app.kinds.shared.fields import CalendarYear
from app.schema.declaring.results import Count, Money, Percent, Result, YearLabel
from app.schema.fields.types import about, about_term
from app.schema.simulation.outputs import Output
from app.schema.words import glossary
from app.schema.words.text import Text

COMMITTED = Text("Committed", "확정 지급액")
CEILING = Text("Ceiling", "연간 한도")
_NO_CEILING = Text("Null with no ceiling.", "한도가 없으면 비어 있습니다.")
_NO_CONCESSIONS = Text("Null with no concessions.", "재무모델 사업이 없으면 비어 있습니다.")
_WORST_MEAN = about_term(
    glossary.MEAN_IN_THE_WORST_5,
    Text("Of the draws with the largest total guarantee.", "전체 위험분담금이 가장 큰 시행들의 평균입니다."),
)
_NONE_GIVEN = Text("Null for the items that have none.", "입력하지 않은 사업은 비어 있습니다.")

Ministry = Annotated[str | None, about_term(MINISTRY, _NONE_GIVEN)]
Group = Annotated[str | None, about_term(GROUP, _NONE_GIVEN)]


def _as_in(model: type[Result], name: str) -> Any:
    """The titles and meaning of that model's field."""
    own = model.model_fields[name]
    return Field(title=own.title, description=own.description, json_schema_extra=own.json_schema_extra)


def _of_guarantee(statistic: Text) -> Any:
    return about_term(glossary.GUARANTEE + statistic)


class BudgetOutputs(GuaranteeOutputs):
    """Of all items together. The last four are the concessions', and null where there are none."""

    government_cost: Annotated[
        Output,
        about(
            "Government's whole cost",
            "정부 총부담",
            Text(
                "Commitments, the contracts' net value and the concessions' cost.",
                "확정 지급 사업의 지급금, 협약의 순부담, 재무모델 사업의 정부 부담을 더한 값입니다.",
            ),
        ),
    ]
    subsidy_value: Annotated[Output | None, _as_in(AppraisalOutputs, "subsidy_value")] = None
    payments_value: Annotated[Output | None, _as_in(AppraisalOutputs, "payments_value")] = None
    termination_value: Annotated[Output | None, _as_in(AppraisalOutputs, "termination_value")] = None
    takeover_value: Annotated[Output | None, _as_in(AppraisalOutputs, "takeover_value")] = None


class PaidYear(Result):
    """Not discounted. `payment` is all that is paid, before clawback and takeover income."""

    year: CalendarYear
    committed: Annotated[
        Money,
        about_term(
            COMMITTED,
            Text(
                "Commitments, and the concessions' subsidy and payments as contracted.",
                "확정 지급 사업의 지급금과, 재무모델 사업의 협약상 건설보조금·정부지급금입니다.",
            ),
        ),
    ]
    payment_mean: Annotated[Money, _as_in(GovernmentYear, "payment_mean")]
    payment_p5: Annotated[Money, about_term(glossary.PERCENTILE_5)]
    payment_p25: Annotated[Money, about_term(glossary.PERCENTILE_25)]
    payment_p50: Annotated[Money, about_term(glossary.MEDIAN)]
    payment_p75: Annotated[Money, about_term(glossary.PERCENTILE_75)]
    payment_p95: Annotated[Money, about_term(glossary.PERCENTILE_95)]
    payment_p99: Annotated[Money, about_term(glossary.PERCENTILE_99)]


class BudgetYear(PaidYear):
    ceiling: Annotated[Money, about_term(CEILING, _NO_CEILING)]
    probability_over_ceiling: Annotated[
        Percent, about("Chance of passing the ceiling", "한도 초과 확률", _NO_CEILING)
    ]
    guarantee_mean: Annotated[Money, _as_in(GovernmentYear, "guarantee_mean")]
    guarantee_p5: Annotated[Money, _of_guarantee(glossary.PERCENTILE_5)]
    guarantee_p25: Annotated[Money, _of_guarantee(glossary.PERCENTILE_25)]
    guarantee_p50: Annotated[Money, _of_guarantee(Text("median", "중앙값"))]
    guarantee_p75: Annotated[Money, _of_guarantee(glossary.PERCENTILE_75)]
    guarantee_p95: Annotated[Money, _of_guarantee(glossary.PERCENTILE_95)]
    guarantee_p99: Annotated[Money, _of_guarantee(glossary.PERCENTILE_99)]
    probability_of_payment: Annotated[Percent, about("Chance of a guarantee payment", "위험분담금 지급 확률")]
    clawback_mean: Annotated[Money, _as_in(PaymentYear, "clawback_mean")]
    termination_mean: Annotated[Money, _as_in(GovernmentYear, "termination_mean")]
    takeover_mean: Annotated[Money, _as_in(GovernmentYear, "takeover_mean")]
    probability_of_any_default: Annotated[
        Percent, about("Chance of a default in the year", "그해 1건 이상 부도 확률", _NO_CONCESSIONS)
    ]
    probability_of_several_defaults: Annotated[
        Percent, about("Chance of two or more in the year", "그해 2건 이상 부도 확률", _NO_CONCESSIONS)
    ]


class _OfMinistry(Result):
    name: Ministry


class _OfGroup(Result):
    name: Group


class MinistryYear(PaidYear, _OfMinistry):
    pass


class GroupYear(PaidYear, _OfGroup):
    pass


class ProjectedYear(Result):
    """Commitments, and the concessions' lease and availability payments as contracted. No subsidy is in it."""

    ministry: Ministry
    group: Group
    year: CalendarYear
    projects: Annotated[Count, about("Projects paid", "지급 대상 사업 수")]
    payments: Annotated[Money, about_term(PAYMENTS)]


class ContractShare(Result):
    """Shares are of the guarantees of all contracts and concessions."""

    name: Annotated[str, about("Contract", "사업명")]
    guarantee_mean: Annotated[Money, about("Mean guarantee value", "평균 위험분담금 가치")]
    clawback_mean: Annotated[Money, about("Mean clawback value", "평균 환수금 가치")]
    share_of_mean: Annotated[Percent, about("Share of the mean", "평균에서의 비중")]
    worst_mean: Annotated[Money, _WORST_MEAN]
    share_of_worst: Annotated[Percent, about("Share of the worst 5%", "최악 5%에서의 비중")]


class ConcessionShare(ContractShare):
    government_cost_mean: Annotated[Money, about("Mean cost to the government", "평균 정부 부담")]
    termination_mean: Annotated[Money, about("Mean termination value", "평균 해지시지급금 가치")]
    probability_of_default: Annotated[Percent, about_term(PROBABILITY_OF_DEFAULT)]


class CommitmentValue(Result):
    name: Annotated[str, about_term(glossary.NAME)]
    ministry: Ministry
    group: Group
    total: Annotated[Money, about("Payments counted", "지급금 합계")]
    present_value: Annotated[Money, about_term(glossary.PRESENT_VALUE)]


class PortfolioResult(Result):
    outputs: Annotated[BudgetOutputs, about_term(glossary.PRESENT_VALUES)]
    commitments_value: Annotated[Money, about("Value of the commitments", "확정 지급 사업의 현재가치")]
    worst_mean: Annotated[Money, _WORST_MEAN]
    probability_over_ceiling: Annotated[
        Percent,
        about("Chance of ever passing the ceiling", "한 해라도 한도를 넘을 확률", _NO_CEILING),
    ]
    probability_of_any_default: Annotated[
        Percent, about("Chance of any default", "1건 이상 부도 확률", _NO_CONCESSIONS)
    ]
    probability_of_several_defaults: Annotated[
        Percent,
        about("Chance of several defaults in one year", "한 해에 2건 이상 부도 확률", _NO_CONCESSIONS),
    ]
    base_year: Annotated[YearLabel, about("Base year used", "적용 기준연도")]
    years: Annotated[list[BudgetYear], about("Budget by year", "연도별 재정부담")]
    ministries: Annotated[list[MinistryYear], about("By ministry and year", "부처별 연도별 지급액")]
    groups: Annotated[list[GroupYear], about("By type of facility and year", "시설 유형별 연도별 지급액")]
    projection: Annotated[list[ProjectedYear], about("Projection, as a list", "정부지급금 추계 자료")]
    contracts: Annotated[list[ContractShare], about("By contract", "사업별 기여")]
    concessions: Annotated[list[ConcessionShare], about("By concession", "재무모델 사업별 부담")]
    commitments: Annotated[list[CommitmentValue], about("By commitment", "확정 지급 사업별 부담")]

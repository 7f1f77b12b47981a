"""An appraisal's result: the proposal and each alternative, in the same terms."""

from typing import Annotated, Any, Literal

from pydantic import create_model

from app.kinds.appraisal.checks import Check
from app.kinds.appraisal.request import ALTERNATIVE_NAME
from app.kinds.project.result import ProjectResult
from app.kinds.public_accounts.result import PublicAccountsResult
from app.kinds.risk_sharing.valuation import CLAWBACK
from app.kinds.shared.fields import CalendarYear
from app.kinds.termination.result import PaymentSchedule
from app.schema.declaring.results import Money, Percent, Ratio, Result
from app.schema.fields.types import Shown, about, about_term
from app.schema.simulation.outputs import Output
from app.schema.words import glossary
from app.schema.words.text import Text, same

GOVERNMENT_COST = Text("Government's cost", "정부 부담")
VALUE_FOR_MONEY = Text("Value for money", "적격성(VfM)")
NET_VALUE_FOR_MONEY = Text("Net value for money", "순 적격성")
PUBLIC_COST = Text("Cost of a public project", "정부실행대안의 정부 부담")
PROBABILITY_OF_DEFAULT = Text("Chance of default", "부도 확률")
USER_PAYMENTS = Text("Users' payments", "이용자 부담")
LENDER_LOSS = Text("Lenders' loss", "대주단 손실")
EQUITY_NPV = Text("Shareholders' NPV", "출자자 순현재가치")

_LONGEST_MENTION = 40


def mention(number: int, name: str | None) -> Text:
    """In a sentence. The proposal has no name, and an alternative with a long one goes by its number."""
    if name is None:
        return Text("the proposal", "제안")
    if len(name) > _LONGEST_MENTION:
        return Text("alternative {number}", "대안 {number}").fill(number=number)
    return same(f"“{name}”")


PROJECT_FIGURES = (
    "total_project_cost",
    "equity",
    "debt",
    "subsidy",
    "equity_share_of_cost",
    "annual_lease",
    "project_irr_real",
    "project_irr_real_before_sharing",
    "project_irr_real_after_tax",
    "project_irr_nominal",
    "equity_irr",
    "equity_npv",
    "dscr_min",
    "dscr_min_year",
    "dscr_average",
    "llcr",
    "guarantee_total",
    "top_up_total",
    "clawback_total",
    "payments_total",
    "shortfall_total",
)
_DECLARED: dict[str, Any] = {
    name: (ProjectResult.model_fields[name].annotation, ProjectResult.model_fields[name])
    for name in PROJECT_FIGURES
}
_ProjectFigures = create_model("ProjectFigures", __base__=Result, **_DECLARED)


class AppraisalForecast(_ProjectFigures):  # type: ignore[misc,valid-type]
    """At a demand of exactly 1. The project's own figures are those of `project`, in which nobody fails."""

    government_cost: Annotated[Money, about_term(GOVERNMENT_COST)]
    public_cost: Annotated[Money, about_term(PUBLIC_COST)]
    value_for_money: Annotated[Money, about_term(VALUE_FOR_MONEY)]
    user_payments: Annotated[Money, about_term(USER_PAYMENTS)]
    default_year: Annotated[int | None, Shown("year"), about("Year of default", "부도 연도")]


class AppraisalOutputs(Result):
    """Present values at the start of construction, at the government's rate."""

    government_cost: Annotated[
        Output,
        about_term(
            GOVERNMENT_COST,
            Text(
                "Subsidy, payments, guarantee and termination, less clawback and takeover income.",
                "건설보조금, 정부지급금, 위험분담금, 해지시지급금에서 환수금과 인수 후 순수입을 뺀 값입니다.",
            ),
        ),
    ]
    subsidy_value: Annotated[Output, about("Subsidy value", "건설보조금 가치")]
    payments_value: Annotated[Output, about("Value of lease and availability payments", "정부지급금 가치")]
    guarantee_value: Annotated[
        Output, about_term(glossary.GUARANTEE_VALUE, Text("With any top-up.", "정부 보전금을 포함합니다."))
    ]
    clawback_value: Annotated[Output, CLAWBACK]
    termination_value: Annotated[Output, about("Termination value", "해지시지급금 가치")]
    takeover_value: Annotated[
        Output,
        about(
            "Takeover value",
            "인수 후 순수입 가치",
            Text(
                "What the government earns from the facility after a default, less its costs.",
                "부도 후 정부가 시설을 운영하여 얻는 수입에서 비용을 뺀 값입니다.",
            ),
        ),
    ]
    tax_value: Annotated[Output, about("Value of the company's tax", "법인세 가치")]
    public_cost: Annotated[
        Output | None,
        about_term(
            PUBLIC_COST,
            Text("Always of the proposal's project.", "어느 대안에서나 제안된 사업을 기준으로 합니다."),
        ),
    ] = None
    value_for_money: Annotated[
        Output | None,
        about_term(
            VALUE_FOR_MONEY,
            Text(
                "A public project's cost, less the government's cost, plus the company's tax.",
                "정부실행대안의 정부 부담에서 민자사업의 정부 부담을 빼고 법인세를 더한 값입니다.",
            ),
        ),
    ] = None
    user_payments: Annotated[
        Output,
        about_term(USER_PAYMENTS, Text("The revenue of all years.", "전체 운영기간의 운영수입입니다.")),
    ]
    extra_tolls: Annotated[
        Output,
        about(
            "Users' extra payments",
            "이용자 추가 부담",
            Text(
                "Over the proposal's revenue on the same paths.", "같은 수요에서 제안보다 더 내는 금액입니다."
            ),
        ),
    ]
    equity_npv: Annotated[
        Output | None,
        about_term(
            EQUITY_NPV, Text("At the project's own discount_rate.", "사업에 입력한 할인율로 할인합니다.")
        ),
    ] = None
    lender_loss: Annotated[
        Output,
        about_term(
            LENDER_LOSS,
            Text(
                "What lenders and suppliers do not get at a default, and arrears left at the end.",
                "부도 때 대주단과 거래처가 받지 못하는 금액과, 운영 종료 때 남는 후순위 미지급금입니다.",
            ),
        ),
    ]


class MeanDifference(Result):
    mean: Annotated[Money, about("Mean difference", "평균 차이")]
    standard_error: Annotated[Money, about_term(glossary.STANDARD_ERROR)]


class Differences(Result):
    """The alternative less the proposal, on the same draws. Null where either lacks the figure."""

    government_cost: Annotated[MeanDifference | None, about_term(GOVERNMENT_COST)]
    value_for_money: Annotated[MeanDifference | None, about_term(VALUE_FOR_MONEY)]
    value_for_money_net: Annotated[MeanDifference | None, about_term(NET_VALUE_FOR_MONEY)]
    user_payments: Annotated[MeanDifference | None, about_term(USER_PAYMENTS)]
    equity_npv: Annotated[MeanDifference | None, about_term(EQUITY_NPV)]
    lender_loss: Annotated[MeanDifference | None, about_term(LENDER_LOSS)]


class GovernmentYear(Result):
    """Not discounted. `payment` is all that the government pays, before clawback and takeover income."""

    year: CalendarYear
    payment_mean: Annotated[Money, about("Mean total paid", "평균 정부 지급 합계")]
    payment_p5: Annotated[Money, about_term(glossary.PERCENTILE_5)]
    payment_p25: Annotated[Money, about_term(glossary.PERCENTILE_25)]
    payment_p50: Annotated[Money, about_term(glossary.MEDIAN)]
    payment_p75: Annotated[Money, about_term(glossary.PERCENTILE_75)]
    payment_p95: Annotated[Money, about_term(glossary.PERCENTILE_95)]
    payment_p99: Annotated[Money, about_term(glossary.PERCENTILE_99)]
    subsidy: Annotated[Money, about("Subsidy paid", "건설보조금 지급액")]
    contracted_mean: Annotated[Money, about("Mean lease and availability payment", "평균 정부지급금")]
    guarantee_mean: Annotated[Money, about("Mean guarantee", "평균 위험분담금")]
    termination_mean: Annotated[Money, about("Mean termination payment", "평균 해지시지급금")]
    clawback_mean: Annotated[Money, about("Mean taken back", "평균 환수금")]
    takeover_mean: Annotated[Money, about("Mean takeover income", "평균 인수 후 순수입")]
    probability_of_default: Annotated[Percent, about("Chance of default in the year", "그해 부도 확률")]


class AppraisalSwing(Result):
    """One input lowered and raised, on the forecast. A public project's costs stay the proposal's."""

    input: Annotated[
        Literal["construction_cost", "operating_cost", "demand", "discount_rate"],
        about_term(glossary.VARIED_INPUT),
    ]
    change: Annotated[
        Percent,
        about(
            "Change either way",
            "변동 폭",
            Text(
                "A share of the input, or points of the discount rate.",
                "입력값에 대한 비율이며, 할인율은 %p입니다.",
            ),
        ),
    ]
    government_cost_low: Annotated[Money, about("Government's cost, input lowered", "낮출 때 정부 부담")]
    government_cost_high: Annotated[Money, about("Government's cost, input raised", "높일 때 정부 부담")]
    value_for_money_low: Annotated[Money, about("Value for money, input lowered", "낮출 때 적격성")]
    value_for_money_high: Annotated[Money, about("Value for money, input raised", "높일 때 적격성")]
    project_irr_real_low: Annotated[
        Percent, about("Real project IRR, input lowered", "낮출 때 실질 사업수익률")
    ]
    project_irr_real_high: Annotated[
        Percent, about("Real project IRR, input raised", "높일 때 실질 사업수익률")
    ]


class Appraised(Result):
    name: Annotated[
        str | None, about_term(ALTERNATIVE_NAME, Text("Null for the proposal.", "제안은 비어 있습니다."))
    ]
    probability_of_default: Annotated[Percent, about_term(PROBABILITY_OF_DEFAULT)]
    probability_of_lender_loss: Annotated[Percent, about("Chance of a lenders' loss", "대주단 손실 확률")]
    value_for_money_net: Annotated[
        Money,
        about_term(
            NET_VALUE_FOR_MONEY,
            Text(
                "Mean value for money, less users' extra payments and lenders' and shareholders' losses. "
                "Our own measure, not the Basic Plan's.",
                "평균 적격성에서 이용자 추가 부담, 대주단 손실, 출자자 손실을 뺀 값입니다. 기본계획의 지표가 아닌 자체 "
                "지표입니다.",
            ),
        ),
    ]
    value_for_money_net_error: Annotated[
        Money, about("Standard error of net value for money", "순 적격성의 표준오차")
    ]
    tariff_scale_needed: Annotated[
        Percent,
        about(
            "Tariff scale needed",
            "필요 사용료 배율",
            Text(
                "To earn the agreed return on the forecast.",
                "추정 수요에서 약정 사업수익률이 나오는 배율입니다.",
            ),
        ),
    ]
    tariff_needed: Annotated[Ratio, about("Tariff needed", "필요 사용료")]
    break_even_demand: Annotated[
        Percent,
        about(
            "Demand at a DSCR of 1",
            "부채상환비율 1의 수요",
            Text(
                "The share of the forecast at which the lowest DSCR is 1. Null if demand never takes it there.",
                "최저 부채상환비율이 1이 되는 추정치 대비 수요입니다. 수요가 변해도 1에 이르지 않으면 비어 있습니다.",
            ),
        ),
    ]
    forecast: Annotated[AppraisalForecast, about("On the forecast", "추정 수요 기준")]
    outputs: Annotated[AppraisalOutputs, about_term(glossary.PRESENT_VALUES)]
    differences: Annotated[Differences | None, about("Difference from the proposal", "제안과의 차이")]
    years: Annotated[list[GovernmentYear], about("Government's payments by year", "연도별 정부 지급액")]
    tornado: Annotated[list[AppraisalSwing], about("Sensitivity on the forecast", "추정 수요 기준 민감도")]
    checks: Annotated[list[Check], about("Checks against the rules", "기준 점검")]


class AppraisalResult(Result):
    discount_rate: Annotated[
        Percent,
        about(
            "Nominal discount rate used",
            "적용 명목 할인율",
            Text(
                "Where inflation varies by year, the mean over the proposal's life.",
                "물가상승률이 해마다 다르면 사업기간 전체의 평균입니다.",
            ),
        ),
    ]
    alternatives: Annotated[list[Appraised], about("The proposal and its alternatives", "제안과 대안")]
    termination: Annotated[
        PaymentSchedule | None,
        about(
            "The proposal's termination payments",
            "제안의 해지시지급금",
            Text(
                "By its insolvency rule, on the forecast. Null with no such rule.",
                "부도와 해지 조건의 산식을 추정 수요에 적용한 금액입니다. 조건이 없으면 비어 있습니다.",
            ),
        ),
    ] = None
    accounts: Annotated[
        PublicAccountsResult | None,
        about(
            "The proposal's public accounts",
            "제안의 재정·회계 영향",
            Text(
                "On the forecast. Null where they need a share that was not given.",
                "추정 수요 기준입니다. 필요한 비중을 입력하지 않았으면 비어 있습니다.",
            ),
        ),
    ] = None

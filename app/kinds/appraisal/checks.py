"""Holds a proposal to a set of official rules, which are data in reference/checks."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict

from app.kinds.appraisal.proposal import Proposal
from app.kinds.project.result import ProjectResult
from app.kinds.shared.contract import BtoRs
from app.schema.declaring.results import Ratio, Result
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.types import Format, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text

Bound = Literal["at_least", "at_most", "equal_to"]
CheckOutcome = Literal["met", "not_met", "authority_decides", "not_applicable"]
Measure = Literal[
    "equity_share", "hybrid_lease_share", "bto_rs_support", "operating_years", "real_discount_rate"
]
Limit = float | str | tuple[float, float]

FORMATS: dict[Measure, Format] = {
    "equity_share": "percent",
    "hybrid_lease_share": "percent",
    "bto_rs_support": "money",
    "operating_years": "count",
    "real_discount_rate": "percent",
}
_RATE_ROUNDING = 5e-5  # a nominal rate typed to two decimals of a percent


class Requirement(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    article: str
    article_ko: str
    measure: Measure
    title: str
    title_ko: str
    bound: Bound
    limit: Limit
    btl_limit: Limit | None = None


class RuleSet(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    source: str
    caveat: str
    caveat_ko: str
    checks: list[Requirement]


@cache
def rule_set(name: str) -> RuleSet:
    return RuleSet(
        **tomllib.loads((files("app") / "reference" / "checks" / f"{name}.toml").read_text("utf-8"))
    )


class Check(Result):
    article: Annotated[str, about("Article", "조항")]
    measure: Annotated[Measure, about("What is checked", "점검 항목")]
    value: Annotated[Ratio, about_term(glossary.VALUE)]
    bound: Annotated[Bound, about("Must be", "조건")]
    limit: Annotated[Ratio, about("Limit", "기준값")]
    limit_high: Annotated[
        Ratio,
        about(
            "Limit, upper end",
            "기준값 상한",
            Text(
                "Where the authority sets the limit within a range.",
                "주무관청이 범위 안에서 기준을 정하는 경우입니다.",
            ),
        ),
    ]
    outcome: Annotated[CheckOutcome, about("Outcome", "점검 결과")]


def _measures(
    proposal: Proposal, forecast: ProjectResult, real_rate: float | None
) -> dict[str, float | None]:
    """None where a rule does not apply."""
    leased, shares_risk = proposal.project.btl_share, isinstance(proposal.project.scheme, BtoRs)
    support = (forecast.guarantee_total or 0.0) + (forecast.top_up_total or 0.0)
    return {
        "equity_share": forecast.equity_share_of_cost,
        "hybrid_lease_share": leased if 0 < leased < 1 else None,
        "bto_rs_support": support if shares_risk else None,
        "bto_rs_clawback": forecast.clawback_total,
        "operating_years": proposal.project.operating_years,
        "real_discount_rate": real_rate if proposal.public else None,
    }


def _range(limit: Limit, measures: dict[str, float | None]) -> tuple[float, float]:
    if isinstance(limit, str):
        limit = (measures[limit] or 0.0) if limit in measures else reference_rates()[limit].rate
    return limit if isinstance(limit, tuple) else (limit, limit)


def _limits(check: Requirement, measures: dict[str, float | None], leased: float) -> tuple[float, float]:
    bto = _range(check.limit, measures)
    if check.btl_limit is None:
        return bto
    btl = _range(check.btl_limit, measures)
    if check.bound == "equal_to" and 0 < leased < 1:
        return min(*bto, *btl), max(*bto, *btl)
    low, high = (own + leased * (other - own) for own, other in zip(bto, btl, strict=True))
    return round(low, 12), round(high, 12)


def _outcome(value: float, bound: Bound, low: float, high: float) -> CheckOutcome:
    slack = _RATE_ROUNDING if bound == "equal_to" else 1e-9 * abs(high)
    if (bound != "at_most" and value < low - slack) or (bound != "at_least" and value > high + slack):
        return "not_met"
    beyond_doubt = {
        "at_least": value >= high - slack,
        "at_most": value <= low + slack,
        "equal_to": low == high,
    }
    return "met" if beyond_doubt[bound] else "authority_decides"


def run_checks(
    name: str, proposal: Proposal, forecast: ProjectResult, real_rate: float | None
) -> list[Check]:
    measures, found = _measures(proposal, forecast, real_rate), []
    for check in rule_set(name).checks:
        value, (low, high) = measures[check.measure], _limits(check, measures, proposal.project.btl_share)
        found.append(
            Check(
                article=check.article,
                measure=check.measure,
                value=value,
                bound=check.bound,
                limit=None if value is None else low,
                limit_high=None if value is None or high == low else high,
                outcome="not_applicable" if value is None else _outcome(value, check.bound, low, high),
            )
        )
    return found

"""The order of an appraisal's brief and of its full report."""

from collections.abc import Iterator

from app.kinds.appraisal.amounts import Amounts
from app.kinds.appraisal.report import charts, government, tables
from app.kinds.appraisal.report.answer import findings, headline, price_finding
from app.kinds.appraisal.report.candidates import Candidate, candidates_of
from app.kinds.appraisal.report.phrases import chance
from app.kinds.appraisal.report.ranking import ranking_finding, verdict
from app.kinds.appraisal.report.terms import assumptions
from app.kinds.appraisal.result import PROBABILITY_OF_DEFAULT
from app.schema.declaring.report import Brief, Figure, Report, Section
from app.schema.declaring.results import Json
from app.schema.words.text import Text

_MOST_DESCRIBED = 6  # alternatives whose changes a brief has room for
_DEMAND_ALONE = Text(
    "Only demand is uncertain here. Cost overruns, delays and interest rates are not, nor is any renegotiation.",
    "불확실성은 수요에만 반영했습니다. 공사비 초과, 공기 지연, 금리 변동과 협약 재협상은 반영하지 않았습니다.",
)
_NOTHING_UNCERTAIN = Text(
    "Every input is taken as certain. Cost overruns, delays, changes in interest rates and renegotiation are left out.",
    "모든 입력값을 확정된 것으로 보았습니다. 공사비 초과, 공기 지연, 금리 변동과 협약 재협상은 반영하지 않았습니다.",
)
_NO_ELASTICITY = Text(
    "Demand is taken not to answer to the toll, so a higher toll may bring in less than is shown.",
    "사용료를 바꾸어도 수요는 그대로라고 보았으므로, 사용료를 올린 효과는 실제로 더 작을 수 있습니다.",
)
_TAKEOVER = Text(
    "After a default the government is taken to run the facility at the same tolls and costs, and to keep the surplus.",
    "부도 후에는 정부가 같은 사용료와 비용으로 시설을 운영하고 그 순수입을 갖는다고 보았습니다.",
)
_TAKEOVER_OF_LEASE = Text(
    "After a default the government is taken to run the facility itself, at the same costs.",
    "부도 후에는 정부가 같은 비용으로 시설을 직접 운영한다고 보았습니다.",
)
_NOT_WORTH = Text(
    "Value for money compares two ways of providing the facility. It does not say whether that is worth providing.",
    "적격성은 추진 방식끼리의 비교이며, 사업 자체의 경제성을 뜻하지 않습니다.",
)
_AS_OF = Text(
    "Results are nominal, and present values are as of the start of construction.",
    "결과는 경상가격이며, 현재가치는 착공 시점 기준입니다.",
)


def report(given: Json, result: Json) -> Report:
    candidates = candidates_of(given, result)
    proposal, amounts = candidates[0], Amounts.of(candidates[0].size, given["unit"])
    more = (ranking_finding(candidates, amounts), price_finding(proposal, amounts))
    title = (
        Text("The alternatives side by side", "제안과 대안 비교")
        if given["alternatives"]
        else Text("Key figures", "주요 지표")
    )
    compared = tables.comparison(candidates, amounts)
    described = [tables.changes(candidates)] if given["alternatives"] else []
    apart = [tables.differences(candidates, amounts)] if given["alternatives"] else []
    yearly = list(charts.yearly_payments(proposal))
    return Report(
        headline=sum(verdict(candidates), headline(proposal, amounts)),
        findings=[*findings(proposal, amounts), *filter(None, more)],
        figures=list(_figures(proposal, amounts)),
        sections=[
            Section(title, [compared, *described, *apart, *charts.cost_ranges(candidates)]),
            *_details(candidates, amounts),
            *government.sections(given, result),
        ],
        notes=[*_notes(candidates), *government.notes(given, result)],
        tables=["alternatives.0.years", *government.tables(result)],
        contracts=[(one.mention, one.given["project"]) for one in candidates],
        brief=Brief(
            figures=[],
            sections=[Section(title, [compared, *described * (len(candidates) <= _MOST_DESCRIBED + 1)])],
            charts=yearly,
            notes=list(_notes(candidates)),
            assumptions=assumptions(proposal, result["discount_rate"], amounts),
        ),
    )


def _figures(proposal: Candidate, amounts: Amounts) -> Iterator[Figure]:
    titles = {
        "government_cost": Text("The proposal's expected cost", "제안의 기대 정부 부담"),
        "value_for_money": Text("Its expected value for money", "제안의 기대 적격성(VfM)"),
    }
    for name, title in titles.items():
        if (mean := proposal.statistic(name)) is not None:
            yield Figure(title, amounts(mean))
    if proposal.default is not None:
        yield Figure(PROBABILITY_OF_DEFAULT, chance(proposal.default))


def _details(candidates: list[Candidate], amounts: Amounts) -> Iterator[Section]:
    proposal = candidates[0]
    yield Section(
        Text("What the government pays", "정부가 지급하는 금액"),
        [
            tables.cost_parts(candidates, amounts),
            *charts.yearly_payments(proposal),
            *charts.cost_distribution(proposal),
        ],
    )
    yield Section(
        Text("Default, and who bears the loss", "부도와 손실의 귀속"),
        [tables.other_parties(candidates, amounts), *charts.defaults(candidates)],
    )
    yield Section(
        Text("If demand is exactly as forecast", "수요가 추정치대로일 때"),
        [tables.on_the_forecast(candidates, amounts), *charts.tornado(proposal)],
    )
    if name := proposal.given["rules"]:
        yield Section(
            Text("Checks against the Basic Plan", "기본계획 기준 점검"),
            [tables.checks(name, candidates, amounts)],
        )


def _notes(candidates: list[Candidate]) -> Iterator[Text]:
    yield _DEMAND_ALONE if any(one.is_uncertain for one in candidates) else _NOTHING_UNCERTAIN
    if any(one.mean("takeover_value") for one in candidates):
        yield _TAKEOVER if any(one.has_revenue for one in candidates) else _TAKEOVER_OF_LEASE
    if any(one.result["tariff_scale_needed"] is not None or one.mean("extra_tolls") for one in candidates):
        yield _NO_ELASTICITY
    if candidates[0].given["public"]:
        yield _NOT_WORTH
    yield _AS_OF

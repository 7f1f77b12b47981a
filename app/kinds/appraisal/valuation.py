"""What a proposal will cost the government, how likely it is to fail, and whether another contract is better."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from app.kinds.appraisal import forecast
from app.kinds.appraisal.checks import run_checks
from app.kinds.appraisal.government import governments_side
from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.report.outline import report
from app.kinds.appraisal.request import Appraisal
from app.kinds.appraisal.result import (
    AppraisalOutputs,
    AppraisalResult,
    Appraised,
    Differences,
    MeanDifference,
)
from app.kinds.appraisal.setting import Setting
from app.kinds.appraisal.warnings import Entry, warnings_of
from app.kinds.project import valuation as project_kind
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, defined, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import describe, fan_columns
from app.schema.words.text import Text
from engine.appraisal.comparison import YEARLY_SUMS, Contender, simulate
from engine.simulation.sampling import Batch
from engine.simulation.summary import Tally, combined

_CELLS_A_YEAR = 6  # of one path of one alternative
_CLOSES = 40  # that the forecast, its tornado and the search for a tariff make of each project

Terms = list[tuple[float, Tally]]  # outputs, each with its weight in a sum


def _terms(summary: Summary, name: str) -> Terms:
    """Empty where the figure is not defined."""
    if name != "value_for_money_net":
        return [(1.0, summary[name])] if name in summary else []
    if "value_for_money" not in summary or "equity_npv" not in summary:
        return []
    weights = {
        "value_for_money": 1,
        "extra_tolls": -1,
        "lender_loss": -1,
        "equity_npv": summary["equity_npv"].mean < 0,
    }
    return [(float(weight), summary[output]) for output, weight in weights.items()]


def _difference(own: Terms, proposed: Terms) -> MeanDifference | None:
    if not own or not proposed:
        return None
    mean, error = combined(own + [(-weight, tally) for weight, tally in proposed])
    return MeanDifference(mean=mean, standard_error=defined(error))


def _years(proposal: Proposal, contender: Contender, summary: Summary, draws: int) -> list[Any]:
    subsidy = contender.close.funding.subsidy
    none, means = np.zeros(len(subsidy)), dict(zip(YEARLY_SUMS, summary["yearly_sums"] / draws, strict=True))
    names = {"payments": "contracted_mean", "defaults": "probability_of_default"}
    return rows(
        year=project_kind.timeline(proposal.project),
        subsidy=np.append(subsidy, np.zeros(contender.close.years)),
        **{
            name: np.append(subsidy, column)
            for name, column in fan_columns("payment", summary["yearly"]).items()
        },
        **{names.get(name, f"{name}_mean"): np.append(none, column) for name, column in means.items()},
    )


def _simulated(request: Appraisal, summary: Summary, proposed: Summary) -> Json:
    net = _terms(summary, "value_for_money_net")
    net_mean, net_error = combined(net) if net else (np.nan, np.nan)
    compared = {
        name: _difference(_terms(summary, name), _terms(proposed, name)) for name in Differences.model_fields
    }
    outputs = AppraisalOutputs(
        **{
            name: describe(summary[name], request.sampler)
            for name in AppraisalOutputs.model_fields
            if name in summary
        }
    )
    return {
        "outputs": outputs,
        "probability_of_default": summary["yearly_sums"][YEARLY_SUMS.index("defaults")].sum() / request.draws,
        "probability_of_lender_loss": outputs.lender_loss.probability_above_zero,
        "value_for_money_net": defined(net_mean),
        "value_for_money_net_error": defined(net_error),
        "differences": None if summary is proposed else Differences(**compared),
    }


def _conclude(
    request: Appraisal,
    setting: Setting,
    pairs: Sequence[tuple[Proposal, Contender]],
    summaries: list[Summary],
) -> Outcome[AppraisalResult]:
    entries, names = list[Entry](), [None, *(alternative.name for alternative in request.alternatives)]
    for name, (proposal, contender), summary in zip(names, pairs, summaries, strict=True):
        valued, agreed = project_kind.value(proposal.project), proposal.agreed_return
        scale = None if agreed is None else forecast.tariff_scale_needed(proposal.project, agreed)
        result = Appraised(
            name=name,
            forecast=forecast.on_the_forecast(proposal, contender, valued.result),
            tariff_scale_needed=scale,
            tariff_needed=scale * request.tariff if scale is not None and request.tariff else None,
            break_even_demand=forecast.break_even_demand(contender.close),
            tornado=forecast.tornado(proposal, contender, setting),
            checks=run_checks(request.rule_set, proposal, valued.result, setting.real_rate)
            if request.rule_set
            else [],
            years=_years(proposal, contender, summary, request.draws),
            **_simulated(request, summary, summaries[0]),
        )
        entries.append(Entry(len(entries), proposal, contender, result, valued.warnings))
    results = [entry.result for entry in entries]
    side, warnings = governments_side(request, entries[0].contender.close)
    return Outcome(
        AppraisalResult(discount_rate=setting.nominal_rate, alternatives=results, **side),
        [*warnings_of(request, entries), *warnings],
    )


def job(request: Appraisal) -> MonteCarlo[AppraisalResult]:
    setting = Setting.of(request)
    pairs = [
        (proposal, setting.contender(proposal, proposal.project.close())) for proposal in request.proposals()
    ]
    contenders = [contender for _, contender in pairs]

    def summarise(batch: Batch) -> Summary:
        found = enumerate(simulate(contenders, batch))
        return {f"{index}.{name}": part for index, summary in found for name, part in summary.items()}

    def conclude(merged: Summary) -> Outcome[AppraisalResult]:
        summaries: list[Summary] = [{} for _ in pairs]
        for key, part in merged.items():
            index, _, name = key.partition(".")
            summaries[int(index)][name] = part
        return _conclude(request, setting, pairs, summaries)

    years = [contender.close.years for contender in contenders]
    return MonteCarlo(request.plan(width=max(years) + 1, cost=sum(years)), summarise, conclude)


def work(request: Appraisal) -> Work:
    projects = [proposal.project for proposal in request.proposals()]
    years = [len(project.construction_cost) + project.operating_years for project in projects]
    paths = _CELLS_A_YEAR * request.draws * sum(project.operating_years for project in projects)
    closes = _CLOSES * sum(project_kind.work(project).effort for project in projects)
    yearly = dict.fromkeys(("years", "flows", "korea", "gdp_shares"), max(years))
    size = bytes_of(AppraisalResult, alternatives=len(projects), histogram=52, tornado=4, checks=5, **yearly)
    return Work(paths + closes, "draws", result_bytes=size)


KIND = Kind(
    name="appraisal",
    title=Text("Appraisal of a proposal", "사업 제안 종합평가"),
    question=Text(
        "What will this proposal cost the government, how likely is it to fail, and is another contract better?",
        "이 제안으로 정부는 얼마를 부담하고, 부도 가능성은 얼마이며, 더 나은 협약 방식이 있는가?",
    ),
    model=Text(
        "Monte Carlo. The whole concession is run on each path of demand, through default and termination, for the "
        "proposal and each alternative on the same draws.",
        "몬테카를로 모형입니다. 수요 경로마다 재무모델 전체를 부도와 협약 해지까지 계산하며, 제안과 모든 대안에 같은 "
        "경로를 적용합니다.",
    ),
    source="The model of Yun, Han & Kim (2008) and the schemes of Ku, Lee & Lee (2017); default and net value for "
    "money go beyond the papers",
    prices=Text(
        "The project's amounts are on the basis that it states. Results are nominal, and present values are as of "
        "the start of construction.",
        "사업의 금액은 입력한 가격 기준을 따릅니다. 결과는 경상가격이며, 현재가치는 착공 시점 기준입니다.",
    ),
    request=Appraisal,
    result=AppraisalResult,
    job=job,
    work=work,
    report=report,
)

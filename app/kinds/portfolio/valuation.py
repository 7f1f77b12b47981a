"""What all of a government's contracts commit it to, and what more they could cost together."""

from dataclasses import dataclass

import numpy as np

from app.kinds.demand.valuation import payment_columns, payment_summary
from app.kinds.portfolio.committed import Owed, by_labels, owed_by_item, projection, total_of
from app.kinds.portfolio.items import Item, label_of, names_of
from app.kinds.portfolio.report.outline import report
from app.kinds.portfolio.request import LABELS, LISTS, ROUNDING, Portfolio
from app.kinds.portfolio.result import BudgetOutputs, PortfolioResult
from app.kinds.portfolio.warnings import warnings_of
from app.kinds.project import valuation as project_kind
from app.schema.declaring.kind import NOMINAL, Kind, Work
from app.schema.declaring.results import Json, Outcome, defined_each, rows
from app.schema.declaring.sizes import bytes_of, text_bytes
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import describe, fan_columns
from app.schema.words.text import Text
from engine.appraisal.budget import BudgetDraws, Concession, Holding, run_budget
from engine.arrays import Flags, Floats, Integers, ratio
from engine.cashflow.discounting import discount_factors
from engine.project.model import Close
from engine.simulation.demand import Exposure
from engine.simulation.portfolio import worst_sums
from engine.simulation.sampling import Batch
from engine.simulation.summary import Fan, Tally

_WORST = 0.05
_OF_CONCESSIONS = ("subsidy_value", "payments_value", "termination_value", "takeover_value")


@dataclass(frozen=True)
class _Budget:
    """What a request comes to before any draw. Arrays run over the calendar."""

    request: Portfolio
    closes: list[Close]
    owed: list[Owed]
    committed: Floats
    factors: Floats
    ceilings: Floats | None
    commitments: list[Json]

    @staticmethod
    def of(request: Portfolio) -> "_Budget":
        calendar, closes = request.calendar(), [own.project.close() for own in request.concessions]
        times = np.array(calendar, dtype=float) - request.base_year_used()
        owed, factors = owed_by_item(request, closes), discount_factors(request.discount_rate, times)
        commitments = [
            {
                "name": name,
                "ministry": label_of(own.item, "ministry"),
                "group": label_of(own.item, "group"),
                "total": (paid := own.payments_in(calendar)).sum(),
                "present_value": (paid * factors).sum(),
            }
            for name, own in zip(names_of(request.commitments), owed[len(request.holdings()) :], strict=True)
        ]
        committed = total_of(owed, calendar)
        return _Budget(request, closes, owed, committed, factors, request.ceilings(), commitments)

    @property
    def commitments_value(self) -> float:
        return float(sum(row["present_value"] for row in self.commitments))

    def holdings(self) -> list[Holding]:
        request, first = self.request, self.request.calendar()[0]
        numbers = {key: number for number, key in enumerate(request.uncertain_parts())}
        terms: list[Exposure | Concession] = [contract.exposure() for contract in request.contracts]
        terms += [
            Concession(close, own.demand_process(), own.failure_terms(max(first - own.first_year, 0)))
            for own, close in zip(request.concessions, self.closes, strict=True)
        ]
        labels = request.labels()
        return [
            Holding(
                own,
                item.first_year - first,
                [numbers[field, label_of(item, field)] for field in labels if item.span().stop > first],
            )
            for item, own in zip(request.holdings(), terms, strict=True)
        ]

    def summarise(self, found: BudgetDraws, batch: Batch) -> Summary:
        values, sums = found.values, found.yearly_sums
        room = np.inf if self.ceilings is None else self.ceilings - self.committed * (1 - ROUNDING)
        summary = payment_summary(found.guarantees(), batch) | {
            "government_cost": Tally.of(values["government_cost"] + self.commitments_value, batch),
            "over": _by_year_and_ever(found.extra > room),
            "worst": worst_sums(found.guarantee_values, _WORST),
            "default_counts": found.default_counts,
            **{f"sums.{name}": own for name, own in (sums | found.value_sums).items()},
            **{f"part.{number}": Fan.of(own) for number, own in enumerate(found.extra_by_part)},
        }
        if self.closes:  # with none, the extra payments are the guarantees
            summary |= {name: Tally.of(values[name], batch) for name in _OF_CONCESSIONS} | {
                "extra": Fan.of(found.extra),
                "any_default": _by_year_and_ever(found.defaults > 0),
                "several_defaults": _by_year_and_ever(found.defaults > 1),
            }
        return summary


def _by_year_and_ever(happens: Flags) -> Integers:
    return np.append(happens.sum(axis=0), happens.any(axis=1).sum())


def job(request: Portfolio) -> MonteCarlo[PortfolioResult]:
    budget, first = _Budget.of(request), request.calendar()[0]
    holdings = budget.holdings()
    parts = [range(years.start - first, years.stop - first) for years in request.uncertain_parts().values()]

    def simulate(batch: Batch) -> Summary:
        found = run_budget(
            holdings, batch, correlation=request.correlation, factors=budget.factors, parts=parts
        )
        return budget.summarise(found, batch)

    # At least 256 wide, which keeps a batch's arrays in the processor's cache. Concessions and parts count for
    # less, since a concession's yearly steps are slow on few draws.
    listed = len(request.contracts) + len(request.concessions) // 2
    width = max(listed, len(request.span()), len(request.calendar()), sum(map(len, parts)) // 5, 256)
    plan = request.plan(width=width, cost=_cells(request))
    return MonteCarlo(plan, simulate, lambda summary: _conclude(budget, summary))


def _paid(committed: Floats, extra: Fan | None, places: slice = slice(None)) -> Json:
    """The columns of all that is paid. `extra` covers those `places` of the years of `committed`."""
    columns = {"committed": committed}
    for name, amounts in fan_columns("payment", extra or Fan.of(np.zeros((1, len(committed))))).items():
        columns[name] = committed.copy()
        columns[name][places] = np.maximum(committed[places] + amounts, 0)
    return columns


def _part_years(budget: _Budget, summary: Summary, field: str) -> list[Json]:
    """Each ministry's or group's rows run from its first counted year to its last."""
    request, first, table = budget.request, budget.request.calendar()[0], list[Json]()
    spans = request.uncertain_parts()
    fans = {key: summary[f"part.{number}"] for number, key in enumerate(spans)}
    for (name,), members in by_labels(budget.owed if field in request.labels() else (), field).items():
        if years := _counted([own.item for own in members], first):
            moving = spans.get((field, name), years)
            places = slice(moving.start - years.start, moving.stop - years.start)
            columns = _paid(total_of(members, years), fans.get((field, name)), places)
            table += rows(name=[name] * len(years), year=years, **columns)
    return table


def _counted(items: list[Item], first: int) -> range:
    return range(max(first, min(own.span().start for own in items)), max(own.span().stop for own in items))


def _shares(request: Portfolio, summary: Summary) -> Json:
    def mean(name: str) -> Floats:
        return np.asarray(summary[name] / request.draws)

    paid, worst, split = mean("sums.guarantee_value"), mean("worst"), len(request.contracts)
    shares = rows(
        name=names_of(request.contracts) + names_of(request.concessions),
        guarantee_mean=paid,
        clawback_mean=mean("sums.clawback_value"),
        share_of_mean=defined_each(ratio(paid, paid.sum())),
        worst_mean=worst / _WORST,
        share_of_worst=defined_each(ratio(worst, worst.sum())),
    )
    more = rows(
        government_cost_mean=mean("sums.government_cost"),
        termination_mean=mean("sums.termination_value"),
        probability_of_default=mean("default_counts"),
    )
    return {
        "worst_mean": worst.sum() / _WORST,
        "contracts": shares[:split],
        "concessions": [own | rest for own, rest in zip(shares[split:], more[split:], strict=True)],
    }


def _conclude(budget: _Budget, summary: Summary) -> Outcome[PortfolioResult]:
    request, calendar = budget.request, budget.request.calendar()
    unknown = np.full(len(calendar) + 1, np.nan)
    counts = {
        "probability_over_ceiling": unknown if budget.ceilings is None else summary["over"],
        "probability_of_any_default": summary.get("any_default", unknown),
        "probability_of_several_defaults": summary.get("several_defaults", unknown),
    }
    chances = {name: defined_each(count / request.draws) for name, count in counts.items()}
    names = [name for name in BudgetOutputs.model_fields if name in summary]
    found: Json = _shares(request, summary)
    found |= {name: own[-1] for name, own in chances.items()}
    found |= {table: _part_years(budget, summary, field) for field, table in LABELS.items()}
    found |= {"projection": projection(budget.owed, request.projection()), "commitments": budget.commitments}
    result = PortfolioResult(
        outputs=BudgetOutputs(**{name: describe(summary[name], request.sampler) for name in names}),
        commitments_value=budget.commitments_value,
        base_year=request.base_year_used(),
        years=rows(
            year=calendar,
            **_paid(budget.committed, summary.get("extra", summary["payments"])),
            **payment_columns(summary, request.draws),
            ceiling=defined_each(unknown[1:] if budget.ceilings is None else budget.ceilings),
            termination_mean=summary["sums.termination"] / request.draws,
            takeover_mean=summary["sums.takeover"] / request.draws,
            **{name: own[:-1] for name, own in chances.items()},
        ),
        **found,
    )
    return Outcome(result, warnings_of(request, budget.closes, result))


def _cells(request: Portfolio) -> int:
    """Of one draw, in the years of a contract. A concession's year takes as long as three."""
    contracts = sum(len(contract.revenue) + 1 for contract in request.contracts)
    concessions = sum(concession.project.operating_years + 1 for concession in request.concessions)
    parts = sum(map(len, request.uncertain_parts().values()))
    return contracts + 3 * concessions + parts + len(request.calendar())


def work(request: Portfolio) -> Work:
    items, first = request.items(), request.calendar()[0]
    lengths, names = {name: len(getattr(request, name)) for name in LISTS}, 0
    for field, table in LABELS.items():
        members: dict[str | None, list[Item]] = {}
        for item in items if field in request.labels() else ():
            members.setdefault(label_of(item, field), []).append(item)
        years = {name or "": len(_counted(own, first)) for name, own in members.items()}
        lengths[table] = sum(years.values())
        names += sum(text_bytes(name) * count for name, count in years.items())
    pairs = {(label_of(item, "ministry") or "", label_of(item, "group") or "") for item in items}
    names += request.projection_years * sum(text_bytes("".join(pair)) for pair in pairs)
    stored = bytes_of(
        PortfolioResult,
        histogram=52,
        years=len(request.calendar()),
        projection=len(pairs) * request.projection_years,
        **lengths,
    )
    closes = sum(project_kind.work(concession.project).effort for concession in request.concessions)
    return Work(3 * request.draws * _cells(request) + closes, "draws", result_bytes=stored + names)


KIND = Kind(
    name="portfolio",
    title=Text("Portfolio: the whole budget", "전체 협약의 재정부담"),
    question=Text(
        "What do all the government's contracts commit it to, and what could they cost in a bad year?",
        "모든 민자사업 협약으로 정부는 해마다 얼마를 지급하며, 나쁜 해에는 얼마까지 늘어날 수 있는가?",
    ),
    model=Text(
        "Every item on one calendar. Commitments are summed; contracts and concessions are simulated on demand that "
        "is tied by one common factor.",
        "확정 지급액은 연도별로 더하고, 수요에 좌우되는 사업은 하나의 공통요인으로 묶어 시뮬레이션한 뒤 합산합니다.",
    ),
    source="The schemes of Ku, Lee & Lee (2017), under a demand model that goes beyond the paper",
    prices=NOMINAL,
    request=Portfolio,
    result=PortfolioResult,
    job=job,
    work=work,
    report=report,
)

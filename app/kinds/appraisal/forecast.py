"""What is asked of a proposal without drawing: its figures on the forecast, and what would move them."""

from collections.abc import Callable

import numpy as np

from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.result import PROJECT_FIGURES, AppraisalForecast, AppraisalSwing
from app.kinds.appraisal.setting import Setting
from app.kinds.project.request import Project
from app.kinds.project.result import ProjectResult
from app.kinds.project.valuation import timeline
from app.schema.declaring.results import Json, defined
from app.schema.fields.paths import with_values
from engine.appraisal.comparison import Contender
from engine.appraisal.flows import ConcessionFlows
from engine.arrays import Floats, Values, ratio
from engine.cashflow.discounting import present_value
from engine.cashflow.irr import irr
from engine.crossings import Crossing, find_crossing
from engine.project.model import Accounts, Close, run_years
from engine.project.returns import cover, project_flows
from engine.project.waterfall import COVER_TOLERANCE

# Of a tariff scale or a demand ratio.
_SCAN = [0.0, 0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0]
_SWING, _RATE_SWING = 0.1, 0.01


def _at(contender: Contender, demand: float = 1.0) -> tuple[ConcessionFlows, dict[str, float]]:
    flows, values = contender.run(np.full((1, len(contender.demand.ramp_up)), demand))
    return flows, {name: np.asarray(value).item() for name, value in values.items()}


def on_the_forecast(proposal: Proposal, contender: Contender, figures: ProjectResult) -> AppraisalForecast:
    flows, values = _at(contender)
    years = timeline(proposal.project)[-contender.close.years :]
    return AppraisalForecast(
        **{name: getattr(figures, name) for name in PROJECT_FIGURES},
        government_cost=values["government_cost"],
        public_cost=values.get("public_cost"),
        value_for_money=values.get("value_for_money"),
        user_payments=values["user_payments"],
        default_year=next(iter(years[flows.failures.year].tolist()), None),
    )


def _real_irr(project: Project, accounts: Accounts) -> float | None:
    flows = project_flows(accounts, real=True)
    return defined(irr(flows.amounts, flows.times).item()) if project.has_real_prices else None


def _where_it_is_one(function: Callable[[Values], Floats]) -> Crossing:
    """Nearest to 1. `function` takes a number, or the whole scan as draws."""
    scanned = np.broadcast_to(function(np.array(_SCAN)[:, None]), len(_SCAN)).tolist()
    if np.ptp(scanned) < 1e-12:
        return Crossing()
    return find_crossing(lambda x: function(x).item(), 1.0, _SCAN, scanned, start=1.0)


def tariff_scale_needed(project: Project, agreed_return: float) -> float | None:
    """Financial close is made afresh at each scale, so a scheme's thresholds follow it."""

    def accounts_at(scale: Values) -> Accounts:
        return with_values(project, {"tariff_scale": scale}).accounts()

    def repaid(scale: Values) -> Floats:
        """The share of private spending that operation repays at the agreed return. Unlike an IRR, it always exists."""
        flows, building = project_flows(accounts_at(scale), real=True), len(project.construction_cost)
        spent = present_value(-flows.amounts[..., :building], agreed_return, flows.times[:building])
        return ratio(
            present_value(flows.amounts[..., building:], agreed_return, flows.times[building:]), spent
        )

    scale = _where_it_is_one(repaid).root
    earned = None if scale is None else _real_irr(project, accounts_at(scale))
    return scale if earned is not None and abs(earned - agreed_return) < 1e-6 else None


def break_even_demand(close: Close) -> float | None:
    """Where the lowest DSCR falls to 1. A debt guarantee holds it there from then on, so the search is for just
    above 1. A guarantee that is cut off makes it jump."""
    found = _where_it_is_one(lambda demand: cover(run_years(close, demand)).lowest - COVER_TOLERANCE)
    return found.root if found.jump is None else found.jump


def tornado(proposal: Proposal, contender: Contender, setting: Setting) -> list[AppraisalSwing]:
    """The widest swing first. Costs move before financial close, and demand after it."""

    def with_cost(name: str, sign: int) -> tuple[Contender, float]:
        amounts = [amount * (1 + sign * _SWING) for amount in getattr(proposal.project, name)]
        return setting.contender(proposal, with_values(proposal.project, {name: amounts}).close()), 1.0

    def with_rate(sign: int) -> tuple[Contender, float]:
        return setting.with_rate_moved(sign * _RATE_SWING).contender(proposal, contender.close), 1.0

    moves: dict[str, Callable[[int], tuple[Contender, float]]] = {
        "construction_cost": lambda sign: with_cost("construction_cost", sign),
        "operating_cost": lambda sign: with_cost("operating_cost", sign),
        "demand": lambda sign: (contender, 1 + sign * _SWING),
        "discount_rate": with_rate,
    }
    swings = []
    for name, move in moves.items():
        row: Json = {"input": name, "change": _RATE_SWING if name == "discount_rate" else _SWING}
        for side, sign in (("low", -1), ("high", 1)):
            flows, values = _at(*move(sign))
            row[f"government_cost_{side}"] = values["government_cost"]
            row[f"value_for_money_{side}"] = values.get("value_for_money")
            row[f"project_irr_real_{side}"] = _real_irr(proposal.project, flows.accounts)
        swings.append(row)
    output = "value_for_money" if proposal.public else "government_cost"
    swings.sort(key=lambda row: -abs(row[f"{output}_high"] - row[f"{output}_low"]))
    return [AppraisalSwing(**row) for row in swings]

"""A project with choices, on a lattice (Jeong et al. 2014, eq. 2 to 5)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from math import ceil, floor, sqrt

import numpy as np

from ..arrays import Floats, Integers, Values
from .lattice import Lattice

_ROUNDING = 1e-11  # a choice must beat waiting by more than this share
_WHOLE_UP_TO = 60  # steps
_STEPS_SHOWN = 30
_NODES_SHOWN = 41
_DEVIATIONS_SHOWN = 4


@dataclass(frozen=True)
class Choice:
    """Turns a project worth B into B·(1 + gain) + cash. Both are by year."""

    gain: Floats
    cash: Floats


@dataclass(frozen=True)
class Nodes:
    """Some of one step's nodes, named by their count of moves up."""

    step: int
    ups: Integers
    project_values: Floats
    values: Floats
    decisions: list[str]


@dataclass(frozen=True, kw_only=True)
class FlexibleProject:
    """`stages` are costs by step. Each must be paid to go on, and the choices open with the last.

    A `repeated` choice acts on the value of waiting, at each year's end (Jeong's rule). Otherwise
    it acts on the project itself, at any node, and ends all choice.
    """

    value: Values
    lattice: Lattice
    years: int
    repeated: bool
    choices: Mapping[str, Choice]
    stages: Mapping[int, Values]
    may_stop: bool = True

    @property
    def npv(self) -> Values:
        """With every stage paid and no choice taken."""
        decay = self.lattice.risk_free_rate * self.lattice.interval
        return self.value - sum(cost * np.exp(-decay * step) for step, cost in self.stages.items())

    def alone(self, choice: str | None) -> "FlexibleProject":
        """With that one choice or, given none, with only the right to stop between stages."""
        if choice is None:
            return replace(self, choices={})
        return replace(self, choices={choice: self.choices[choice]}, may_stop=False)

    def year_of(self, step: int) -> int:
        return -(-step * self.years // self.lattice.steps)

    def option_value(self) -> Floats:
        return self.roll_back(())[0]

    def roll_back(self, shown: Collection[int]) -> tuple[Floats, list[Nodes]]:
        """What the choices add to the NPV, and the nodes of the `shown` steps, which need a single scenario."""
        steps, (down, up) = self.lattice.steps, self.lattice.weights
        levels = self.value * np.exp(self.lattice.move * np.arange(-steps, steps + 1))
        built, values, nodes = max(self.stages, default=0), levels[..., ::2], []
        for step in range(steps, -1, -1):
            project = levels[..., steps - step : steps + step + 1 : 2]
            waiting = values = values if step == steps else down * values[..., :-1] + up * values[..., 1:]
            outcomes = {}
            if step >= built and (not self.repeated or (step > 0 and step * self.years % steps == 0)):
                base, year = waiting if self.repeated else project, max(1, self.year_of(step)) - 1
                for name, choice in self.choices.items():
                    outcomes[name] = base * (1 + choice.gain[..., year, None]) + choice.cash[..., year, None]
                    values = np.maximum(values, outcomes[name])
            if step in self.stages:
                values = np.maximum(values - self.stages[step], 0.0 if self.may_stop else -np.inf)
            if step in shown:
                nodes.append(self._nodes(step, project, values, waiting, outcomes))
        added = values - self.npv
        return np.where(added < _ROUNDING * np.abs(values), 0.0, added)[..., 0], nodes[::-1]

    def _nodes(
        self, step: int, project: Floats, values: Floats, waiting: Floats, outcomes: dict[str, Floats]
    ) -> Nodes:
        ups = self._ups_shown(step)
        names = np.array(["invest" if step in self.stages else "continue", *outcomes])
        decisions = names[np.argmax([waiting * (1 + _ROUNDING), *outcomes.values()], axis=0)]
        if self.stages.get(step):
            decisions = np.where(values > 0, decisions, "stop")
        return Nodes(step, ups, project[ups], values[ups], decisions[ups].tolist())

    @property
    def thinned(self) -> bool:
        return self.lattice.steps > _WHOLE_UP_TO

    def steps_shown(self) -> set[int]:
        """All of a small lattice. Of a large one, the stages and evenly spaced steps where a choice is open."""
        steps = self.lattice.steps
        if not self.thinned:
            return set(range(steps + 1))
        unit = steps // self.years if self.repeated else 1
        return {*range(0, steps, unit * ceil(steps / unit / _STEPS_SHOWN)), steps, *self.stages}

    def _ups_shown(self, step: int) -> Integers:
        if not self.thinned:
            return np.arange(step + 1)
        chance = float(self.lattice.up_probability)
        reach = _DEVIATIONS_SHOWN * sqrt(step * chance * (1 - chance))
        low, high = max(0, floor(step * chance - reach)), min(step, ceil(step * chance + reach))
        return np.arange(low, high + 1, ceil((high - low + 1) / _NODES_SHOWN))

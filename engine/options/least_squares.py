"""When to take one of several choices, by least-squares Monte Carlo (Longstaff & Schwartz 2001).

A policy is fitted on one set of paths and followed on others, so that it cannot know their future.
The value it earns is therefore a lower bound. Sums avoid matrix products, whose rounding can vary
with their threads: every worker must fit the very same policy.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import prod

import numpy as np

from ..arrays import Floats, Integers

NEVER = -1
_DEGREE = 3
_PATHS_A_TERM = 20  # fewer would fit noise


@dataclass(frozen=True, kw_only=True)
class Prospects:
    """Arrays of shape (draws, dates).

    `payoffs` has one for each choice, discounted to today. `states` tell all that is known at a date.
    `martingales` have no expected change, so regressing on their changes removes noise and adds no bias.
    """

    payoffs: Sequence[Floats]
    states: Sequence[Floats]
    martingales: Sequence[Floats]

    def in_the_money(self, date: int) -> Iterator[tuple[Integers, Floats, Floats]]:
        """For each choice, the paths where it is the best and pays: their numbers, payoffs and states."""
        payoffs = np.array([payoff[:, date] for payoff in self.payoffs])
        best = payoffs.argmax(axis=0)
        for choice, payoff in enumerate(payoffs):
            paths = np.flatnonzero((best == choice) & (payoff > 0))
            yield paths, payoff[paths], np.array([state[paths, date] for state in self.states])


@dataclass(frozen=True)
class _Basis:
    """Polynomials in the states, held to the range they were fitted on, and a term for the payoff."""

    low: Floats
    high: Floats
    typical_payoff: float
    terms: int

    def at(self, payoffs: Floats, states: Floats) -> Floats:
        width = np.where(self.high > self.low, self.high - self.low, np.inf)
        scaled = (2 * np.clip(states, self.low, self.high) - self.low - self.high) / width
        powers = [
            prod(factors)
            for degree in range(1, _DEGREE + 1)
            for factors in combinations_with_replacement(scaled, degree)
        ]
        terms = [np.ones_like(payoffs), payoffs / (payoffs + self.typical_payoff), *powers]
        return np.array(terms[: self.terms])


@dataclass(frozen=True)
class _Rule:
    """Estimates what waiting gains, as a share of the payoff's size, for one choice at one date."""

    basis: _Basis
    coefficients: Floats

    def takes(self, payoffs: Floats, states: Floats) -> Integers:
        return np.flatnonzero(np.einsum("t,tp->p", self.coefficients, self.basis.at(payoffs, states)) < 0)

    @staticmethod
    def fitted(payoffs: Floats, states: Floats, later: Floats, noises: Floats) -> "_Rule":
        room = max(1, len(payoffs) // _PATHS_A_TERM)
        low, high = states.min(axis=1, keepdims=True), states.max(axis=1, keepdims=True)
        basis = _Basis(low, high, float(np.median(payoffs)), room)
        # Without this scale, the few paths with huge payoffs would decide the fit.
        size = payoffs + basis.typical_payoff
        terms = basis.at(payoffs, states)
        columns = np.vstack([terms, noises / size]) if room > 1 else terms
        norms = np.abs(columns).max(axis=1, keepdims=True)
        norms[norms == 0] = 1.0
        columns = columns / norms
        gram = np.einsum("ap,bp->ab", columns, columns)
        moments = np.einsum("ap,p->a", columns, (later - payoffs) / size)
        coefficients = np.linalg.lstsq(gram, moments, rcond=1e-12)[0] / norms[:, 0]
        return _Rule(basis, coefficients[: len(terms)])


@dataclass(frozen=True)
class Policy:
    """A rule for each date and choice. With none, no fitting path was in the money, and the policy waits."""

    rules: list[list[_Rule | None]]

    @staticmethod
    def fitted(prospects: Prospects) -> "Policy":
        draws, dates = prospects.payoffs[0].shape
        earned = np.maximum(np.max([payoff[:, -1] for payoff in prospects.payoffs], axis=0), 0.0)
        at_stop = np.array([martingale[:, -1] for martingale in prospects.martingales]).reshape(-1, draws)
        rules: list[list[_Rule | None]] = [[] for _ in range(dates - 1)]
        for date in reversed(range(dates - 1)):
            now = np.array([martingale[:, date] for martingale in prospects.martingales]).reshape(-1, draws)
            for paths, payoffs, states in prospects.in_the_money(date):
                rule = None
                if len(paths):
                    rule = _Rule.fitted(payoffs, states, earned[paths], at_stop[:, paths] - now[:, paths])
                    taken = rule.takes(payoffs, states)
                    earned[paths[taken]], at_stop[:, paths[taken]] = payoffs[taken], now[:, paths[taken]]
                rules[date].append(rule)
        return Policy(rules)

    def follow(self, prospects: Prospects) -> tuple[Integers, Integers]:
        """Each path's choice and its date, or NEVER. At the last date, any choice that pays is taken."""
        draws, dates = prospects.payoffs[0].shape
        choices, when = np.full(draws, NEVER), np.full(draws, NEVER)
        for date in reversed(range(dates)):
            for choice, (paths, payoffs, states) in enumerate(prospects.in_the_money(date)):
                if date < dates - 1:
                    rule = self.rules[date][choice]
                    paths = paths[rule.takes(payoffs, states)] if rule else paths[:0]
                choices[paths], when[paths] = choice, date
        return choices, when


def collected(payoffs: Sequence[Floats], choices: Integers, dates: Integers) -> Floats:
    """What each path gets from the choice it takes."""
    paths = np.arange(len(choices))
    return np.select(
        [choices == choice for choice in range(len(payoffs))], [p[paths, dates] for p in payoffs]
    )

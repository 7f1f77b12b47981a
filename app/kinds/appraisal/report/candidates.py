"""The proposal and each alternative as the report reads them, and the measures on which they are compared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import hypot, sqrt

from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.request import Appraisal
from app.kinds.appraisal.result import NET_VALUE_FOR_MONEY, PROBABILITY_OF_DEFAULT, USER_PAYMENTS, mention
from app.schema.declaring.results import Json
from app.schema.fields.types import Context
from app.schema.fields.validation import validate
from app.schema.words import glossary
from app.schema.words.text import Text, same

INVESTORS_LOSS = Text("Investors' losses", "투자자 손실")
_ERRORS = 2  # a difference within this many standard errors is put down to sampling
_DUST = 1e-9  # of the project's cost: what rounding leaves of zero


@dataclass(frozen=True, eq=False)
class Candidate:
    """`given` is the appraisal's input with this alternative's `changes` made, and so its `terms`. The proposal is number 0."""

    number: int
    terms: Proposal
    proposed: Proposal
    given: Json
    changes: Json
    result: Json

    @property
    def label(self) -> Text:
        """In a table or a legend. The number tells two apart where long names are cut."""
        return same(f"{self.number}. {self.result['name']}") if self.number else glossary.PROPOSAL

    @property
    def mention(self) -> Text:
        return mention(self.number, self.result["name"])

    @property
    def size(self) -> float:
        forecast = self.result["forecast"]
        return float(forecast["total_project_cost"] + forecast["subsidy"])

    @property
    def dust(self) -> float:
        return _DUST * self.size

    def statistic(self, output: str, name: str = "mean") -> float | None:
        value = (self.result["outputs"][output] or {}).get(name)
        return None if value is None else 0.0 if abs(value) <= self.dust else float(value)

    def mean(self, output: str) -> float:
        return self.statistic(output) or 0.0

    @property
    def has_revenue(self) -> bool:
        return self.terms.project.has_revenue

    @property
    def is_uncertain(self) -> bool:
        """Whether its paths of demand differ, and anything depends on them."""
        outputs = (output for output in self.result["outputs"].values() if output)
        return any(output["max"] - output["min"] > self.dust for output in outputs)

    @property
    def default(self) -> float | None:
        """None where default is left out, since a zero would then be taken for a finding."""
        return self.result["probability_of_default"] if self.given["insolvency"] else None

    @property
    def likely_fails(self) -> bool:
        return (self.default or 0) > 0.5

    @property
    def equity_loss(self) -> float | None:
        npv = self.statistic("equity_npv")
        return None if npv is None else max(0.0, -npv)

    def error(self, name: str) -> float:
        """The standard error of its mean difference from the proposal."""
        return ((self.result["differences"] or {}).get(name) or {}).get("standard_error") or 0.0

    @cached_property
    def is_scenario(self) -> bool:
        """It assumes otherwise than the proposal, and is no other contract."""
        return not self.terms.assumes_as(self.proposed)

    @property
    def ends_sooner(self) -> bool:
        return self.terms.project.operating_years < self.proposed.project.operating_years

    @property
    def is_ranked(self) -> bool:
        return not (self.is_scenario or self.ends_sooner)


def candidates_of(given: Json, result: Json) -> list[Candidate]:
    """Changes are stored as they were typed, such as "80%", so each alternative is read again."""
    proposals = validate(Appraisal, given, Context()).proposals()
    changes: list[Json] = [{}, *(alternative["changes"] for alternative in given["alternatives"])]
    return [
        Candidate(number, proposal, proposals[0], given | proposal.model_dump(mode="json"), own, found)
        for number, (proposal, own, found) in enumerate(
            zip(proposals, changes, result["alternatives"], strict=True)
        )
    ]


@dataclass(frozen=True)
class Measure:
    """`error` gives the standard error of the difference between two candidates, or a bound on it."""

    noun: Text
    of: Callable[[Candidate], float | None]
    error: Callable[[Candidate, Candidate], float]
    is_chance: bool = False
    more_is_better: bool = False

    def gain(self, one: Candidate, other: Candidate) -> float | None:
        """By how much `one` is the better. Zero if they are the same, and None if either lacks the figure."""
        own, theirs = self.of(one), self.of(other)
        if own is None or theirs is None:
            return None
        gain = own - theirs if self.more_is_better else theirs - own
        return gain if abs(gain) > (0 if self.is_chance else max(one.dust, other.dust)) else 0.0

    def is_noise(self, one: Candidate, other: Candidate) -> bool:
        gain = self.gain(one, other)
        return bool(gain and abs(gain) <= _ERRORS * self.error(one, other))

    def verdict(self, one: Candidate, other: Candidate) -> int:
        """1 if `one` is the better beyond sampling error, −1 if it is the worse, and otherwise 0."""
        gain = self.gain(one, other)
        return 0 if not gain or self.is_noise(one, other) else 1 if gain > 0 else -1

    def leaders(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """The best, and then any that cannot be told from it."""
        sign = -1 if self.more_is_better else 1
        known = [(sign * value, one.number, one) for one in candidates if (value := self.of(one)) is not None]
        ranked = [one for *_, one in sorted(known)]
        return [one for one in ranked if self.verdict(ranked[0], one) == 0]


def _paired(*names: str) -> Callable[[Candidate, Candidate], float]:
    """Exact against the proposal. Between two alternatives, the sum of their errors is a bound."""
    return lambda one, other: sum(each.error(name) for each in (one, other) for name in names)


def _share_error(share: float, candidate: Candidate) -> float:
    """Of independent draws, which Sobol points only improve on."""
    return sqrt(max(0.0, share * (1 - share)) / candidate.given["draws"])


def _default_error(*pair: Candidate) -> float:
    return hypot(*(_share_error(one.default or 0.0, one) for one in pair))


def _bad_case_error(*pair: Candidate) -> float:
    """A percentile's error is its share's, times the slope between the percentiles on either side."""

    def error(one: Candidate) -> float:
        cost = one.result["outputs"]["government_cost"]
        return float(_share_error(0.95, one) * (cost["p99"] - cost["p90"]) / 0.09)

    return hypot(*map(error, pair))


def _losses(candidate: Candidate) -> float | None:
    """None where shareholders bear every loss and theirs is not measured, since a zero would be taken for a finding."""
    lenders = candidate.mean("lender_loss")
    if candidate.equity_loss is None and candidate.default is None and not lenders:
        return None
    return (candidate.equity_loss or 0.0) + lenders


def _losses_error(one: Candidate, other: Candidate) -> float:
    counted = ["lender_loss", *(["equity_npv"] if one.equity_loss or other.equity_loss else [])]
    return _paired(*counted)(one, other)


COST = Measure(
    Text("the government's mean cost", "평균 정부 부담"),
    lambda one: one.mean("government_cost"),
    _paired("government_cost"),
)
BAD_CASE = Measure(
    Text("the bad case", "나쁜 경우의 정부 부담"),
    lambda one: one.statistic("government_cost", "p95"),
    _bad_case_error,
)
DEFAULT = Measure(
    Text("the chance of default", PROBABILITY_OF_DEFAULT.ko),
    lambda one: one.default,
    _default_error,
    is_chance=True,
)
VALUE = Measure(
    Text("value for money", "적격성"),
    lambda one: one.statistic("value_for_money"),
    _paired("value_for_money"),
    more_is_better=True,
)
NET_VALUE = Measure(
    Text("net value for money", NET_VALUE_FOR_MONEY.ko),
    lambda one: one.result["value_for_money_net"],
    _paired("value_for_money_net"),
    more_is_better=True,
)
USERS = Measure(
    Text("users' payments", USER_PAYMENTS.ko), lambda one: one.mean("user_payments"), _paired("user_payments")
)
LOSSES = Measure(Text("investors' losses", INVESTORS_LOSS.ko), _losses, _losses_error)
MEASURES = (COST, BAD_CASE, DEFAULT, VALUE, NET_VALUE, USERS, LOSSES)

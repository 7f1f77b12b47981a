"""A cost-of-capital request: a base rate, one of five models of equity, the debt, and their mix."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

from pydantic import Field

from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.types import Fraction, Label, Rate, Share, Shown, about, about_term, within
from app.schema.words import glossary
from app.schema.words.refusals import show

Sensitivity = Annotated[float, within(-100, 100), Shown("number")]
# Under 100, so that a debt ratio typed as 100 or 200 (percent) is refused with a hint.
Gearing = Annotated[float, Fraction(0, 100, below=True), Shown("number")]
NamedRates = Annotated[dict[Label, Rate], Field(min_length=1, max_length=20)]
_MODEL = about_term(glossary.MODEL)
_MARKET_NAMES = {"market", "mkt", "mktrf", "rmrf", "marketpremium", "시장", "시장요인", "시장초과수익률"}


def is_market(factor: str) -> bool:
    return "".join(filter(str.isalnum, factor)).lower() in _MARKET_NAMES


def in_order(names: Iterable[str]) -> list[str]:
    """The market first and the rest by name, for nothing may depend on the order of an object's keys."""
    return sorted(names, key=lambda name: (not is_market(name), name))


def exactly_one(model: Model, *names: str) -> Iterator[Rule]:
    given = [name for name in names if getattr(model, name) is not None]
    yield Rule(bool(given), names[0], f"is required. Give it, or {' or '.join(names[1:])}.")
    yield Rule(len(given) == 1, given[-1], f"cannot go with {given[0]}. Send one or the other.")


class GivenEquity(Model):
    model: Annotated[Literal["given"], _MODEL]
    rate: Annotated[Rate, about_term(glossary.COST_OF_EQUITY)]


class CapmEquity(Model):
    model: Annotated[Literal["capm"], _MODEL]
    market_premium: Annotated[Rate, about("Market premium", "시장위험프리미엄")]
    beta: Annotated[Sensitivity | None, about_term(glossary.EQUITY_BETA, "Used as it is.")] = None
    asset_beta: Annotated[
        Sensitivity | None, about_term(glossary.ASSET_BETA, "Relevered to the project's gearing.")
    ] = None
    observed_beta: Annotated[
        Sensitivity | None,
        about("Observed beta", "비교기업 베타", "A like firm's. Unlevered at its gearing, then relevered."),
    ] = None
    observed_debt_to_equity: Annotated[
        Gearing | None, about("That firm's debt to equity", "비교기업 부채비율")
    ] = None
    observed_tax_rate: Annotated[
        Share | None, about("That firm's tax rate", "비교기업 법인세율", "By default, `tax_rate`.")
    ] = None
    systematic_risk_share: Annotated[
        Share,
        about("Share of systematic risk", "체계적 위험 이전 비율", "The part that the private side bears."),
    ] = 1.0

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "beta", "asset_beta", "observed_beta")
        if self.observed_beta is not None:
            geared = self.observed_debt_to_equity is not None
            yield Rule(geared, "observed_debt_to_equity", "is required to unlever observed_beta. Add it.")
            return
        for name in ("observed_debt_to_equity", "observed_tax_rate"):
            yield Rule(getattr(self, name) is None, name, "has no meaning without observed_beta. Remove it.")


class FamaFrenchEquity(Model):
    """`betas` and `premiums` are as factor-regression returns them."""

    model: Annotated[Literal["fama_french"], _MODEL]
    betas: Annotated[
        dict[Label, Sensitivity],
        Field(min_length=1, max_length=20),
        about("Betas", "요인별 베타", "By factor, such as market, smb and hml."),
    ]
    premiums: Annotated[NamedRates, about("Premiums", "요인별 프리미엄", "Yearly, for the same factors.")]

    def rules(self) -> Iterator[Rule]:
        for name in sorted(self.betas.keys() ^ self.premiums.keys()):
            lacking, other = ("premiums", "betas") if name in self.betas else ("betas", "premiums")
            yield Rule(
                False, lacking, f"lacks {show(name)}, which {other} has. Name the same factors in both."
            )


class GordonEquity(Model):
    model: Annotated[Literal["gordon"], _MODEL]
    dividend_yield: Annotated[
        float,
        Fraction(0, 1, above=True, yearly=True),
        about_term(glossary.DIVIDEND_YIELD, "Next year's dividend over today's price."),
    ]
    growth: Annotated[Rate, about_term(glossary.DIVIDEND_GROWTH)]


class BuildUpEquity(Model):
    model: Annotated[Literal["build_up"], _MODEL]
    premiums: Annotated[NamedRates, about("Premiums", "위험별 프리미엄", "By any names you choose.")]
    termination_option: Annotated[
        float,
        Fraction(0, 1, yearly=True),
        about_term(glossary.TERMINATION_OPTION, "Its yearly worth to the investor, taken off."),
    ] = 0.0


class DebtCost(Model):
    rate: Annotated[Rate | None, about_term(glossary.COST_OF_DEBT, "Before tax.")] = None
    spread: Annotated[Rate | None, about_term(glossary.SPREAD, "Over the base rate, in place of `rate`.")] = (
        None
    )

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "rate", "spread")


Inflation = Annotated[
    Rate | None,
    about_term(glossary.INFLATION, "Gives the real rate too. Leave it out if your rates are already real."),
]


class CostOfCapital(Request):
    risk_free_rate: Annotated[
        Rate | None,
        about_term(glossary.RISK_FREE_RATE, "Needed where a premium or spread is added to it."),
    ] = None
    liquidity_premium: Annotated[
        Rate, about_term(glossary.LIQUIDITY_PREMIUM, "With the risk-free rate, makes the base rate.")
    ] = 0.0
    equity: Annotated[
        GivenEquity | CapmEquity | FamaFrenchEquity | GordonEquity | BuildUpEquity,
        Field(discriminator="model"),
        about_term(glossary.EQUITY),
    ]
    debt: Annotated[DebtCost | None, about_term(glossary.DEBT, "Not needed if all capital is equity.")] = None
    equity_ratio: Annotated[Share | None, about_term(glossary.EQUITY_RATIO, "Of all capital.")] = None
    debt_to_equity: Annotated[
        Gearing | None, about("Debt to equity", "부채비율", "In place of `equity_ratio`. 2 is 200%.")
    ] = None
    tax_rate: Annotated[Share, about_term(glossary.TAX_RATE)] = 0.0
    public_equity_share: Annotated[
        Share, about("Public share of equity", "공공 지분율", "This part of the equity is costed at zero.")
    ] = 0.0
    project_premium: Annotated[Rate, about_term(glossary.PROJECT_PREMIUM, "Added to the WACC.")] = 0.0
    inflation: Inflation = None

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "equity_ratio", "debt_to_equity")
        if self.debt is None:
            ungeared = self.debt_to_equity == 0 if self.equity_ratio is None else self.equity_ratio == 1
            yield Rule(ungeared, "debt", "is required unless all capital is equity. Give its rate or spread.")
        if self.risk_free_rate is None:
            own = isinstance(self.equity, GivenEquity | GordonEquity)
            yield Rule(own, "risk_free_rate", f"is required by the {self.equity.model} model. Add it.")
            by_rate = self.debt is None or self.debt.spread is None
            yield Rule(by_rate, "risk_free_rate", "is required with debt.spread. Add it, or give debt.rate.")
            yield Rule(
                self.liquidity_premium == 0,
                "liquidity_premium",
                "has no risk_free_rate to be added to. Remove it, or use project_premium.",
            )
        if isinstance(self.equity, CapmEquity) and self.equity.beta is None and self.equity_ratio is not None:
            yield Rule(
                self.equity_ratio >= 1e-6,
                "equity_ratio",
                lambda: f"is {self.equity_ratio:g}, which relevers the beta without bound. Send some equity.",
            )

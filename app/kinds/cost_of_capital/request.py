"""A cost-of-capital request: a base rate, one of five models of equity, the debt, and their mix."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Annotated, Literal

from pydantic import Field

from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.types import Fraction, Label, Rate, Share, Shown, about, about_term, within
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    ADD_IT,
    CANNOT_GO_WITH,
    MEANINGLESS_WITHOUT,
    OUT_OF_RANGE,
    REQUIRED,
    REQUIRED_WITH,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text

_FACTOR_UNMATCHED = Refusal(
    "factor_unmatched",
    "lacks {name}, which {other} has. Name the same factors in both.",
    "{other}에 있는 {name}이(가) {field}에는 없습니다. 양쪽에 같은 요인을 입력하십시오.",
)
_OR_ANOTHER = Text("Give it, or {others}.", "값을 입력하거나, 그 대신 {others}을(를) 입력하십시오.")
_UNLESS_ALL_EQUITY = Text(
    "Give its rate or spread, unless all capital is equity.",
    "전액 자기자본이 아니라면 타인자본의 이자율이나 가산금리를 입력하십시오.",
)
_BY_MODEL = Text(
    "The {model} model adds its premium to it. Add it.",
    '"{model}" 모형은 이 값에 프리미엄을 더합니다. 값을 입력하십시오.',
)
_OR_DEBT_RATE = Text("Add it, or give debt.rate.", "값을 입력하거나 debt.rate를 입력하십시오.")
_OR_PROJECT_PREMIUM = Text("Or use project_premium.", "또는 project_premium에 입력하십시오.")
_SOME_EQUITY = Text(
    "That relevers the beta without bound. Send some equity.",
    "자기자본이 없으면 베타가 한없이 커집니다. 0보다 큰 값을 입력하십시오.",
)
Sensitivity = Annotated[float, within(-100, 100), Shown("number")]
# Under 100, so that a debt ratio typed as 100 or 200 (percent) is refused with a hint.
Gearing = Annotated[float, Fraction(0, 100, below=True), Shown("number")]
NamedRates = Annotated[dict[Label, Rate], Field(min_length=1, max_length=20)]
_MODEL = about_term(
    glossary.MODEL, Text("How the cost of equity is found.", "자기자본비용을 구하는 방법입니다.")
)
_MARKET_NAMES = {"market", "mkt", "mktrf", "rmrf", "marketpremium", "시장", "시장요인", "시장초과수익률"}


def is_market(factor: str) -> bool:
    return "".join(filter(str.isalnum, factor)).lower() in _MARKET_NAMES


def in_order(names: Iterable[str]) -> list[str]:
    """The market first and the rest by name, for nothing may depend on the order of an object's keys."""
    return sorted(names, key=lambda name: (not is_market(name), name))


def exactly_one(model: Model, *names: str) -> Iterator[Rule]:
    given = [name for name in names if getattr(model, name) is not None]
    others = names[1:]
    yield Rule(
        bool(given),
        names[0],
        lambda: REQUIRED(mend=_OR_ANOTHER.fill(others=Text(" or ".join(others), " 또는 ".join(others)))),
    )
    yield Rule(len(given) == 1, given[-1], lambda: CANNOT_GO_WITH(other=given[0]))


class GivenEquity(Model):
    model: Annotated[Literal["given"], _MODEL]
    rate: Annotated[
        Rate,
        about_term(
            glossary.COST_OF_EQUITY,
            Text("The yearly return that shareholders require.", "출자자가 요구하는 연 수익률입니다."),
        ),
    ]


class CapmEquity(Model):
    model: Annotated[Literal["capm"], _MODEL]
    market_premium: Annotated[
        Rate,
        about(
            "Market premium",
            "시장위험프리미엄",
            Text(
                "The market's yearly return over the risk-free rate.",
                "시장수익률에서 무위험이자율을 뺀 연율입니다.",
            ),
        ),
    ]
    beta: Annotated[
        Sensitivity | None,
        about_term(glossary.EQUITY_BETA, Text("Used as it is.", "조정하지 않고 그대로 씁니다.")),
    ] = None
    asset_beta: Annotated[
        Sensitivity | None,
        about_term(
            glossary.ASSET_BETA,
            Text("Relevered to the project's gearing.", "사업의 부채비율에 맞게 조정합니다."),
        ),
    ] = None
    observed_beta: Annotated[
        Sensitivity | None,
        about(
            "Observed beta",
            "비교기업 베타",
            Text(
                "A like firm's. Unlevered at its gearing, then relevered.",
                "비교기업의 부채 효과를 뺀 뒤 사업의 부채비율에 맞게 조정합니다.",
            ),
        ),
    ] = None
    observed_debt_to_equity: Annotated[
        Gearing | None,
        about("That firm's debt to equity", "비교기업 부채비율", Text("2 is 200%.", "2는 200%입니다.")),
    ] = None
    observed_tax_rate: Annotated[
        Share | None,
        about(
            "That firm's tax rate",
            "비교기업 법인세율",
            Text("By default, `tax_rate`.", "비우면 사업의 법인세율을 씁니다."),
        ),
    ] = None
    systematic_risk_share: Annotated[
        Share,
        about(
            "Share of systematic risk",
            "체계적 위험 이전 비율",
            Text("The part that the private side bears.", "체계적 위험 중 민간이 부담하는 비율입니다."),
        ),
    ] = 1.0

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "beta", "asset_beta", "observed_beta")
        if self.observed_beta is not None:
            geared = self.observed_debt_to_equity is not None
            yield Rule(
                geared, "observed_debt_to_equity", lambda: REQUIRED_WITH(other="observed_beta", mend=ADD_IT)
            )
            return
        for name in ("observed_debt_to_equity", "observed_tax_rate"):
            yield Rule(getattr(self, name) is None, name, lambda: MEANINGLESS_WITHOUT(other="observed_beta"))


class FamaFrenchEquity(Model):
    """`betas` and `premiums` are as factor-regression returns them."""

    model: Annotated[Literal["fama_french"], _MODEL]
    betas: Annotated[
        dict[Label, Sensitivity],
        Field(min_length=1, max_length=20),
        about(
            "Betas",
            "요인별 베타",
            Text(
                "By factor, such as market, smb and hml.",
                "시장, 규모(SMB), 가치(HML) 등 요인별로 입력합니다.",
            ),
        ),
    ]
    premiums: Annotated[
        NamedRates,
        about(
            "Premiums",
            "요인별 프리미엄",
            Text("Yearly, for the same factors.", "베타와 같은 요인의 연 프리미엄입니다."),
        ),
    ]

    def rules(self) -> Iterator[Rule]:
        for name in sorted(self.betas.keys() ^ self.premiums.keys()):
            lacking, other = ("premiums", "betas") if name in self.betas else ("betas", "premiums")
            yield Rule(False, lacking, partial(_FACTOR_UNMATCHED, name=show(name), other=other))


class GordonEquity(Model):
    model: Annotated[Literal["gordon"], _MODEL]
    dividend_yield: Annotated[
        float,
        Fraction(0, 1, above=True, yearly=True),
        about_term(
            glossary.DIVIDEND_YIELD,
            Text("Next year's dividend over today's price.", "내년 배당금을 현재 주가로 나눈 값입니다."),
        ),
    ]
    growth: Annotated[
        Rate,
        about_term(glossary.DIVIDEND_GROWTH, Text("A year, for ever.", "영구히 이어지는 연 성장률입니다.")),
    ]


class BuildUpEquity(Model):
    model: Annotated[Literal["build_up"], _MODEL]
    premiums: Annotated[
        NamedRates,
        about(
            "Premiums",
            "위험별 프리미엄",
            Text("By any names you choose.", "위험의 이름은 자유롭게 정합니다."),
        ),
    ]
    termination_option: Annotated[
        float,
        Fraction(0, 1, yearly=True),
        about_term(
            glossary.TERMINATION_OPTION,
            Text(
                "Its yearly worth to the investor, taken off.",
                "투자자가 얻는 연 가치이며, 프리미엄에서 뺍니다.",
            ),
        ),
    ] = 0.0


class DebtCost(Model):
    rate: Annotated[
        Rate | None, about_term(glossary.COST_OF_DEBT, Text("Before tax.", "세전 이자율입니다."))
    ] = None
    spread: Annotated[
        Rate | None,
        about_term(
            glossary.SPREAD,
            Text("Over the base rate, in place of `rate`.", "기준이자율에 더합니다. 이자율 대신 입력합니다."),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "rate", "spread")


Inflation = Annotated[
    Rate | None,
    about_term(
        glossary.INFLATION,
        Text(
            "Gives the real rate too. Leave it out if your rates are already real.",
            "입력하면 실질 할인율도 구합니다. 이율이 이미 실질이면 비우십시오.",
        ),
    ),
]


class CostOfCapital(Request):
    risk_free_rate: Annotated[
        Rate | None,
        about_term(
            glossary.RISK_FREE_RATE,
            Text(
                "Needed where a premium or spread is added to it.",
                "프리미엄이나 가산금리를 더하는 모형에 필요합니다.",
            ),
        ),
    ] = None
    liquidity_premium: Annotated[
        Rate,
        about_term(
            glossary.LIQUIDITY_PREMIUM,
            Text(
                "With the risk-free rate, makes the base rate.", "무위험이자율에 더해 기준이자율을 만듭니다."
            ),
        ),
    ] = 0.0
    equity: Annotated[
        GivenEquity | CapmEquity | FamaFrenchEquity | GordonEquity | BuildUpEquity,
        Field(discriminator="model"),
        about_term(
            glossary.EQUITY,
            Text(
                "The model of the cost of equity, and its inputs.",
                "자기자본비용을 구할 모형과 그 입력값입니다.",
            ),
        ),
    ]
    debt: Annotated[
        DebtCost | None,
        about_term(
            glossary.DEBT, Text("Not needed if all capital is equity.", "전액 자기자본이면 비워도 됩니다.")
        ),
    ] = None
    equity_ratio: Annotated[
        Share | None, about_term(glossary.EQUITY_RATIO, Text("Of all capital.", "총자본 대비 비율입니다."))
    ] = None
    debt_to_equity: Annotated[
        Gearing | None,
        about(
            "Debt to equity",
            "부채비율",
            Text("In place of `equity_ratio`. 2 is 200%.", "자기자본비율 대신 입력합니다. 2는 200%입니다."),
        ),
    ] = None
    tax_rate: Annotated[
        Share,
        about_term(
            glossary.TAX_RATE,
            Text(
                "It lowers the cost of debt, and relevers a beta.",
                "타인자본비용의 절세 효과와 베타 조정에 씁니다.",
            ),
        ),
    ] = 0.0
    public_equity_share: Annotated[
        Share,
        about(
            "Public share of equity",
            "공공 지분율",
            Text(
                "This part of the equity is costed at zero.", "자기자본 중 이 비율만큼은 비용을 0으로 봅니다."
            ),
        ),
    ] = 0.0
    project_premium: Annotated[
        Rate, about_term(glossary.PROJECT_PREMIUM, Text("Added to the WACC.", "가중평균자본비용에 더합니다."))
    ] = 0.0
    inflation: Inflation = None

    def rules(self) -> Iterator[Rule]:
        yield from exactly_one(self, "equity_ratio", "debt_to_equity")
        if self.debt is None:
            yield Rule(self.is_all_equity(), "debt", lambda: REQUIRED(mend=_UNLESS_ALL_EQUITY))
        if self.risk_free_rate is None:
            own = isinstance(self.equity, GivenEquity | GordonEquity)
            yield Rule(own, "risk_free_rate", lambda: REQUIRED(mend=_BY_MODEL.fill(model=self.equity.model)))
            by_rate = self.debt is None or self.debt.spread is None
            yield Rule(
                by_rate, "risk_free_rate", lambda: REQUIRED_WITH(other="debt.spread", mend=_OR_DEBT_RATE)
            )
            yield Rule(
                self.liquidity_premium == 0,
                "liquidity_premium",
                lambda: MEANINGLESS_WITHOUT(other="risk_free_rate") + _OR_PROJECT_PREMIUM,
            )
        if isinstance(self.equity, CapmEquity) and self.equity.beta is None and self.equity_ratio is not None:
            yield Rule(
                self.equity_ratio >= 1e-6,
                "equity_ratio",
                lambda: OUT_OF_RANGE(value=show(self.equity_ratio), mend=_SOME_EQUITY),
            )

    def is_all_equity(self) -> bool:
        return self.debt_to_equity == 0 if self.equity_ratio is None else self.equity_ratio == 1

"""A termination payment's rule, as a request gives it."""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Model, Rule, one_or_series, same_length
from app.schema.fields.types import Flag, Multiple, OneOrSeries, Rate, Share, about, about_term
from app.schema.words import glossary
from app.schema.words.general_refusals import ADD_IT, REQUIRED_WITH
from app.schema.words.text import CaseWarning, Text
from engine.project.termination import Bases, TerminationRule

_BY_YEAR = Text("One share, or one for each operating year.", "비율 하나 또는 운영 연차별 비율을 입력합니다.")
_UNUSED = Text(
    "{name} changes nothing, since {share} is 0.", "{name}: {share}이(가) 0이어서 결과에 영향이 없습니다."
)
_HOLDS_SHORTFALLS = Text(
    "The termination payment repays shortfalls that shareholders have covered, so it rises as the project fails.",
    "해지시지급금에 출자자가 메운 부족액이 포함되어, 사업이 부진할수록 지급액이 늘어납니다.",
)
HOLDS_SHORTFALLS = CaseWarning("payment_holds_shortfalls", _HOLDS_SHORTFALLS)


def _share(en: str, ko: str, meaning_en: str, meaning_ko: str) -> Any:
    return about(en, ko, Text(meaning_en, meaning_ko) + _BY_YEAR, phase="operation")


class PaymentRule(Model):
    """What the government pays at termination: shares of the debts, the book value and equity, less the cash."""

    senior_debt_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of senior debt",
            "선순위 차입금 지급비율",
            "Of what is outstanding.",
            "선순위 차입금 잔액 중 지급하는 비율입니다.",
        ),
    ] = 0.0
    subordinated_debt_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of subordinated debt",
            "후순위 차입금 지급비율",
            "Of what is outstanding, with its arrears.",
            "미지급금을 포함한 후순위 차입금 잔액 중 지급하는 비율입니다.",
        ),
    ] = 0.0
    book_value_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of book value",
            "상각잔액 지급비율",
            "Of the private investment not yet written off.",
            "민간투자비의 상각잔액 중 지급하는 비율입니다.",
        ),
    ] = 0.0
    book_includes_financing: Annotated[
        Flag,
        about(
            "Book value includes financing",
            "상각잔액에 금융비용 포함",
            Text(
                "Whether it starts from total project cost, or from private spending without interest and fees.",
                "총민간투자비를 상각할지, 건설이자와 금융수수료를 뺀 민간 지출을 상각할지 정합니다.",
            ),
        ),
    ] = True
    declining_rate: Annotated[
        Share | None,
        about(
            "Declining-balance rate",
            "정률 상각률",
            Text(
                "Written off each year. By default, book value falls evenly.",
                "해마다 잔액에서 상각하는 비율입니다. 비워 두면 정액법입니다.",
            ),
        ),
    ] = None
    equity_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of equity",
            "미회수 자기자본 지급비율",
            "Of what shareholders have paid in, less what they have been paid.",
            "출자자가 낸 금액에서 받은 금액을 뺀 잔액 중 지급하는 비율입니다.",
        ),
    ] = 0.0
    equity_return: Annotated[
        Rate,
        about(
            "Return on equity repaid",
            "자기자본 보상수익률",
            Text(
                "Nominal. Equity flows are compounded at it.",
                "출자자의 현금흐름에 복리로 붙이는 명목 수익률입니다.",
            ),
        ),
    ] = 0.0
    cash_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of cash deducted",
            "보유 현금 차감비율",
            "Of the cash and reserves that the company keeps, less tax owed.",
            "사업시행자가 보유한 현금과 적립금(미납 법인세 제외) 중 차감하는 비율입니다.",
        ),
    ] = 0.0

    def _shares(self) -> dict[str, float | list[float]]:
        """By the name of the base that each is a share of."""
        return {name.removesuffix("_share"): value for name, value in self if name.endswith("_share")}

    def fits(self, path: str, years: int) -> Iterator[Rule]:
        """`path` is where the rule stands in a request whose project has these operating `years`."""
        for base, shares in self._shares().items():
            if isinstance(shares, list):
                yield same_length(f"{path}.{base}_share", shares, "project.operating_cost", years)

    def build(self, years: int) -> TerminationRule:
        shares, each = self._shares(), np.ones(years)
        rate = getattr(self, "discount_rate", None)
        return TerminationRule(
            shares=Bases(**{base: one_or_series(shares.get(base, 0.0)) * each for base in vars(Bases())}),
            book_includes_financing=self.book_includes_financing,
            declining_rate=self.declining_rate,
            equity_return=self.equity_return,
            discount_rate=0.0 if rate is None else rate,
        )

    def unused(self) -> list[CaseWarning]:
        serves = {
            "book_includes_financing": "book_value_share",
            "declining_rate": "book_value_share",
            "equity_return": "equity_share",
            "discount_rate": "future_cash_share",
        }
        return [
            CaseWarning("unused_input", _UNUSED.fill(name=name, share=serves[name]))
            for name, value in self
            if name in serves
            and value != type(self).model_fields[name].default
            and not np.any(getattr(self, serves[name]))
        ]


class RuleWithFutureCash(PaymentRule):
    """A rule that may also pay for the cash that the company would have earned."""

    future_cash_share: Annotated[
        OneOrSeries[Multiple],
        _share(
            "Share of future cash",
            "미래 기대수익 지급비율",
            "Of the present value of later years' operating cash, less lifecycle cost.",
            "남은 기간의 영업현금흐름(대수선비 차감)의 현재가치 중 지급하는 비율입니다.",
        ),
    ] = 0.0
    discount_rate: Annotated[
        NominalDiscountRate | None,
        about_term(
            glossary.DISCOUNT_RATE,
            Text("Nominal, for future cash.", "미래 기대수익을 할인하는 명목 할인율입니다."),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.discount_rate is None:
            yield Rule(
                one_or_series(self.future_cash_share) == 0,
                "discount_rate",
                lambda: REQUIRED_WITH(other="future_cash_share", mend=ADD_IT),
            )

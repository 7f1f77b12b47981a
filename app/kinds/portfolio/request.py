"""A portfolio as a request gives it: its items on one calendar, and a ceiling on their payments."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from app.kinds.portfolio.items import Commitment, Item, PortfolioConcession, PortfolioContract, label_of
from app.kinds.project.request import Project
from app.kinds.shared.fields import DiscountRateField
from app.schema.fields.model import Rule, no_longer, same_length, series, units_differ
from app.schema.fields.types import (
    NonNegative,
    OneOrSeries,
    Rate,
    Share,
    Shown,
    Whole,
    Year,
    about,
    about_term,
    limited,
)
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    CANNOT_GO_WITH,
    MEANINGLESS_WITHOUT,
    OUT_OF_RANGE,
    REQUIRED,
    REQUIRED_WITH,
    UNITS_DIFFER,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from engine.arrays import Floats

LISTS = ("contracts", "concessions", "commitments")
LABELS = {"ministry": "ministries", "group": "groups"}  # an item's field, and the result's table by it
ROUNDING = 1e-12  # payments that add up to the ceiling do not pass it
_LONGEST_CALENDAR = 1_200
_MOST_PART_YEARS = 4_000  # each keeps a sketch of its percentiles

_CALENDAR_TOO_LONG = Refusal(
    "calendar_too_long",
    "make the calendar from {first} to {last} too long. Check each first_year.",
    "{field}의 기간이 {first}년부터 {last}년까지로 너무 깁니다. 각 협약의 운영 개시연도를 확인하십시오.",
)
_TOO_MANY_PARTS = Refusal(
    "too_many_groups",
    "fall into groups and ministries that span {count:,} years between them, over the limit of {most:,}. Use "
    "fewer names of groups and ministries.",
    "{field}의 시설 유형별·부처별 기간을 모두 더하면 {count:,}년으로 한도 {most:,}년을 넘습니다. 시설 유형과 부처의 "
    "가짓수를 줄이십시오.",
)
_ANY_LIST = Text(
    "Give at least one item in contracts, commitments or concessions.",
    "contracts, commitments, concessions 중 하나에 사업을 한 건 이상 입력하십시오.",
)
_TWO_UNCERTAIN = Text(
    "Two or more items have uncertain demand. Send how closely they move together, from 0 to 1.",
    "수요가 불확실한 사업이 둘 이상입니다. 수요가 함께 움직이는 정도를 0에서 1 사이로 입력하십시오.",
)
_NEAR_THE_CALENDAR = Text(
    "That is after or long before the calendar from {first} to {last}. Send the year of the valuation.",
    "협약 기간({first}~{last}년)보다 늦거나 너무 이릅니다. 평가 시점의 연도를 입력하십시오.",
)
_THE_BASE = Text("Send the budget or GDP that it is a share of.", "비율을 곱할 예산이나 GDP를 입력하십시오.")


def projected_years(first_counted: int, base_year: int, from_year: int | None, length: int) -> range:
    """With no `from_year`, the years up to the base year are taken as past."""
    first = from_year or max(first_counted, base_year + 1)
    return range(first, first + length)


class Portfolio(Sampled):
    contracts: Annotated[
        list[PortfolioContract],
        Field(fail_fast=True),
        limited("max_contracts"),
        about(
            "Contracts",
            "협약",
            Text(
                "Each with its forecast, its scheme and its law of demand, or a stored case that holds them.",
                "협약별 추정 운영수입, 위험분담 방식, 수요 가정입니다. 저장된 분석에서 가져올 수도 있습니다.",
            ),
        ),
    ] = []  # noqa: RUF012
    commitments: Annotated[
        list[Commitment],
        Field(fail_fast=True),
        limited("max_contracts"),
        about(
            "Commitments",
            "확정 지급 사업",
            Text(
                "Payments that are certain, such as BTL leases. Each may be a stored lease or project.",
                "임대형(BTL) 사업처럼 지급액이 정해진 사업입니다. 저장된 분석에서 가져올 수도 있습니다.",
            ),
        ),
    ] = []  # noqa: RUF012
    concessions: Annotated[
        list[PortfolioConcession],
        Field(fail_fast=True),
        limited("max_contracts"),
        about(
            "Concessions",
            "재무모델 사업",
            Text(
                "Whole projects, run through default and termination. Each may be a stored appraisal or project.",
                "재무모델 전체를 부도와 해지까지 계산할 사업입니다. 저장된 종합평가나 재무모델에서 가져올 수도 있습니다.",
            ),
        ),
    ] = []  # noqa: RUF012
    correlation: Annotated[
        Share | None,
        about_term(
            glossary.CORRELATION,
            Text(
                "Between any two items' errors, and their shocks in a year. Needed where two are uncertain.",
                "두 사업의 수요가 함께 움직이는 정도입니다. 0%이면 서로 무관하고 100%이면 똑같이 움직입니다. 수요가 "
                "불확실한 사업이 둘 이상일 때 필요합니다.",
            ),
        ),
    ] = None
    discount_rate: DiscountRateField
    base_year: Annotated[
        Year | None,
        about(
            "Base year",
            "기준연도",
            Text(
                "Values are as of its end. By default, the year before the first that is counted.",
                "이 해 말의 가치로 환산합니다. 비워 두면 합산하는 첫해의 전년입니다.",
            ),
        ),
    ] = None
    from_year: Annotated[
        Year | None,
        about(
            "First year counted",
            "추계 시작연도",
            Text(
                "Earlier amounts are left out of every total, and no concession fails before it.",
                "이보다 앞선 해의 금액은 모든 합계에서 빼고, 그때까지는 부도가 없었다고 봅니다.",
            ),
        ),
    ] = None
    projection_years: Annotated[
        int,
        Whole(1, 100),
        Shown("count"),
        about(
            "Years of the projection",
            "추계 기간(년)",
            Text(
                "Of the table by ministry and type of facility. The PPP Act asks for ten or more.",
                "부처별·시설 유형별 추계표에 담을 연수입니다. 민간투자법은 10년 이상을 요구합니다.",
            ),
        ),
    ] = 10
    yearly_ceiling: Annotated[
        OneOrSeries[NonNegative] | None,
        about(
            "Yearly ceiling",
            "연간 지급 한도",
            Text(
                "On all that is paid in a year, before clawback: one amount, or one for each calendar year.",
                "환수 전 연간 지급 총액의 한도입니다. 금액 하나 또는 연도별 금액을 입력합니다.",
            ),
        ),
    ] = None
    ceiling_share: Annotated[
        Share | None,
        about(
            "Ceiling as a share",
            "한도 비율",
            Text(
                "Of ceiling_base, in place of yearly_ceiling.",
                "한도를 금액 대신 예산이나 GDP에 대한 비율로 정할 때 입력합니다.",
            ),
        ),
    ] = None
    ceiling_base: Annotated[
        OneOrSeries[NonNegative] | None,
        about(
            "Base of the ceiling",
            "한도 기준액",
            Text(
                "The budget or GDP, nominal: of the first year counted, or of each year from then on.",
                "예산이나 GDP(경상가격)입니다. 합산하는 첫해의 금액 하나 또는 그해부터의 연도별 금액을 입력합니다.",
            ),
        ),
    ] = None
    ceiling_base_growth: Annotated[
        Rate | None,
        about(
            "Growth of the base",
            "한도 기준액 증가율",
            Text("A year, after the last amount given.", "입력한 마지막 금액 이후의 연간 증가율입니다."),
        ),
    ] = None

    @classmethod
    def spoken_of(cls, data: object) -> list[type[BaseModel]]:
        return [Project]

    def rules(self) -> Iterator[Rule]:
        yield Rule(bool(self.items()), "contracts", lambda: REQUIRED(mend=_ANY_LIST))
        unit = self.common_unit()
        if odd := next((pair for pair in self._units() if units_differ(pair[1], unit)), None):
            yield Rule(False, odd[0], lambda: UNITS_DIFFER(value=show(odd[1]), other=show(unit)))
        yield Rule(
            self.correlation is not None or len(self.uncertain()) < 2,
            "correlation",
            lambda: REQUIRED(mend=_TWO_UNCERTAIN),
        )
        yield from self._calendar_rules()
        yield from self._ceiling_rules()

    def _calendar_rules(self) -> Iterator[Rule]:
        whole, listed = self.span(), next(name for name in LISTS if getattr(self, name))
        ends = {"first": whole[0], "last": whole[-1]}
        yield Rule(len(whole) <= _LONGEST_CALENDAR, listed, lambda: _CALENDAR_TOO_LONG(**ends))
        mend = _NEAR_THE_CALENDAR.fill(**ends)
        for name, year in (("from_year", self.from_year), ("base_year", self.base_year)):
            if year is not None and not whole[0] - 200 <= year <= whole[-1]:
                yield Rule(False, name, partial(OUT_OF_RANGE, value=year, mend=mend))
        count = sum(map(len, self.uncertain_parts().values()))
        yield Rule(
            count <= _MOST_PART_YEARS, listed, lambda: _TOO_MANY_PARTS(count=count, most=_MOST_PART_YEARS)
        )

    def _ceiling_rules(self) -> Iterator[Rule]:
        calendar = self.calendar()
        years = Text("the calendar from {first} to {last}", "협약 기간({first}~{last}년)").fill(
            first=calendar[0], last=calendar[-1]
        )
        if isinstance(self.yearly_ceiling, list):
            yield same_length("yearly_ceiling", self.yearly_ceiling, years, len(calendar))
        if self.ceiling_share is None:
            for name in ("ceiling_base", "ceiling_base_growth"):
                yield Rule(
                    getattr(self, name) is None, name, lambda: MEANINGLESS_WITHOUT(other="ceiling_share")
                )
            return
        yield Rule(
            self.yearly_ceiling is None, "ceiling_share", lambda: CANNOT_GO_WITH(other="yearly_ceiling")
        )
        yield Rule(
            self.ceiling_base is not None,
            "ceiling_base",
            lambda: REQUIRED_WITH(other="ceiling_share", mend=_THE_BASE),
        )
        yield no_longer("ceiling_base", self.ceiling_base, years, len(calendar))

    def items(self) -> list[Item]:
        return [*self.contracts, *self.concessions, *self.commitments]

    def holdings(self) -> list[PortfolioContract | PortfolioConcession]:
        """The items that are simulated, in the order of their draws."""
        return [*self.contracts, *self.concessions]

    def uncertain(self) -> list[PortfolioContract | PortfolioConcession]:
        return [item for item in self.holdings() if item.is_uncertain]

    def _units(self) -> Iterator[tuple[str, str | None]]:
        for name in LISTS:
            for index, item in enumerate(getattr(self, name)):
                yield f"{name}.{index}.unit", item.unit
                if name == "concessions":
                    yield f"{name}.{index}.project.unit", item.project.unit

    def common_unit(self) -> str | None:
        return self.unit or next((unit for _, unit in self._units() if unit), None)

    def span(self) -> range:
        """Of all its items, with the years before `from_year`."""
        spans = [item.span() for item in self.items()]
        return range(min(span.start for span in spans), max(span.stop for span in spans))

    def calendar(self) -> range:
        """The years that are counted."""
        whole = self.span()
        return range(self.from_year or whole.start, whole.stop)

    def base_year_used(self) -> int:
        return self.calendar()[0] - 1 if self.base_year is None else self.base_year

    def projection(self) -> range:
        return projected_years(
            self.calendar()[0], self.base_year_used(), self.from_year, self.projection_years
        )

    def labels(self) -> list[str]:
        """Those of `LABELS` that some item has."""
        return [field for field in LABELS if any(label_of(item, field) for item in self.items())]

    def uncertain_parts(self) -> dict[tuple[str, str | None], range]:
        """For each ministry and group, the counted operating years of its contracts and concessions."""
        first, parts = self.calendar()[0], dict[tuple[str, str | None], range]()
        for field in self.labels():
            for item in self.holdings():
                if own := range(max(item.first_year, first), item.span().stop):
                    known = parts.get(key := (field, label_of(item, field)), own)
                    parts[key] = range(min(own.start, known.start), max(own.stop, known.stop))
        return parts

    def ceilings(self) -> Floats | None:
        """For each year of the calendar."""
        years, share = len(self.calendar()), self.ceiling_share
        given = self.yearly_ceiling if share is None else self.ceiling_base
        if given is None:
            return None
        known = series(given if isinstance(given, list) else [given])
        later = known[-1] * (1 + (self.ceiling_base_growth or 0.0)) ** np.arange(1, years - len(known) + 1)
        return np.append(known, later) * (1 if share is None else share)

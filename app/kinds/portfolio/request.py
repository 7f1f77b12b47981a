"""A portfolio as a request gives it: contracts on one calendar."""

from collections.abc import Iterator
from typing import Annotated

from app.kinds.demand.valuation import ExposedContract
from app.kinds.shared.fields import DiscountRateField
from app.schema.fields.model import FromCase, Rule, same_length, units_differ
from app.schema.fields.types import (
    Items,
    Label,
    NonNegative,
    OneOrSeries,
    Share,
    Year,
    about,
    about_term,
    limited,
)
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import OUT_OF_RANGE, UNITS_DIFFER
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text

_LONGEST_CALENDAR = 1_200

_CALENDAR_TOO_LONG = Refusal(
    "calendar_too_long",
    "make the calendar from {first} to {last} too long. Check each first_year.",
    "{field}의 기간이 {first}년부터 {last}년까지로 너무 깁니다. 각 협약의 운영 개시연도를 확인하십시오.",
)


class PortfolioContract(ExposedContract):
    from_case = FromCase("StoredContract", ("name", "first_year", "demand"))

    name: Annotated[
        Label | None,
        about_term(
            glossary.NAME, Text("What to call it in the results.", "결과에 표시할 협약의 이름입니다.")
        ),
    ] = None
    first_year: Annotated[
        Year,
        about_term(
            glossary.FIRST_OPERATING_YEAR,
            Text("The calendar year of the first revenue.", "운영수입이 처음 생기는 해입니다."),
        ),
    ]
    unit: Annotated[
        Label | None,
        about_term(
            glossary.UNIT, Text("Must be that of the other contracts.", "다른 협약의 단위와 같아야 합니다.")
        ),
    ] = None
    source_case: Annotated[
        Label | None,
        about(
            "Source case",
            "원본 분석",
            Text(
                "Where this contract was copied from. It is not read again.",
                "이 협약을 가져온 분석입니다. 기록용이며 다시 읽지 않습니다.",
            ),
        ),
    ] = None


class Portfolio(Sampled):
    contracts: Annotated[
        Items[PortfolioContract],
        limited("max_contracts"),
        about(
            "Contracts",
            "협약",
            Text(
                "Each with its forecast, its scheme and its law of demand, or a stored case that holds them.",
                "협약별 추정 운영수입, 위험분담 방식, 수요 가정입니다. 저장된 분석에서 가져올 수도 있습니다.",
            ),
        ),
    ]
    correlation: Annotated[
        Share,
        about_term(
            glossary.CORRELATION,
            Text(
                "Between any two contracts' errors, and their shocks in a year.",
                "두 협약의 수요가 함께 움직이는 정도입니다. 0%이면 서로 무관하고 100%이면 똑같이 움직입니다.",
            ),
        ),
    ]
    discount_rate: DiscountRateField
    base_year: Annotated[
        Year | None,
        about(
            "Base year",
            "기준연도",
            Text(
                "Values are as of its end. By default, the year before the earliest revenue.",
                "이 해 말의 가치로 환산합니다. 비워 두면 가장 이른 운영 개시연도의 전년입니다.",
            ),
        ),
    ] = None
    yearly_ceiling: Annotated[
        OneOrSeries[NonNegative] | None,
        about(
            "Yearly ceiling",
            "연간 지급 한도",
            Text(
                "On guarantee payments: one amount, or one for each calendar year.",
                "위험분담금 지급액의 한도입니다. 금액 하나 또는 연도별 금액을 입력합니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        unit = self.common_unit()
        if odd := next(
            (pair for pair in enumerate(self.contracts) if units_differ(pair[1].unit, unit)), None
        ):
            index, contract = odd
            yield Rule(
                False,
                f"contracts.{index}.unit",
                lambda: UNITS_DIFFER(value=show(contract.unit), other=show(unit)),
            )
        calendar = self.calendar()
        span = {"first": calendar[0], "last": calendar[-1]}
        yield Rule(len(calendar) <= _LONGEST_CALENDAR, "contracts", lambda: _CALENDAR_TOO_LONG(**span))
        mend = Text(
            "That is after or long before the calendar from {first} to {last}. Send the year of the valuation.",
            "협약 기간({first}~{last}년)보다 늦거나 너무 이릅니다. 평가 시점의 연도를 입력하십시오.",
        )
        yield Rule(
            calendar[0] - 200 <= self.base_year_used() <= calendar[-1],
            "base_year",
            lambda: OUT_OF_RANGE(value=self.base_year, mend=mend.fill(**span)),
        )
        if isinstance(self.yearly_ceiling, list):
            years = Text("the calendar from {first} to {last}", "협약 기간({first}~{last}년)").fill(**span)
            yield same_length("yearly_ceiling", self.yearly_ceiling, years, len(calendar))

    def common_unit(self) -> str | None:
        return self.unit or next((contract.unit for contract in self.contracts if contract.unit), None)

    def calendar(self) -> range:
        ends = (contract.first_year + len(contract.revenue) for contract in self.contracts)
        return range(min(contract.first_year for contract in self.contracts), max(ends))

    def base_year_used(self) -> int:
        return self.calendar()[0] - 1 if self.base_year is None else self.base_year

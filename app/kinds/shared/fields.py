"""Fields that several kinds have alike. Where only the title is shared, it is in the glossary."""

from typing import Annotated

from app.schema.declaring.results import Percent, YearLabel
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.types import Rate, Share, Volatility, Years, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text

CalendarYear = Annotated[YearLabel, about_term(glossary.YEAR)]
DiscountRateField = Annotated[
    NominalDiscountRate,
    about_term(glossary.DISCOUNT_RATE, Text("Nominal, a year.", "연간 명목 할인율입니다.")),
]
EquityRatioField = Annotated[Share, about_term(glossary.EQUITY_RATIO)]
InterestRateField = Annotated[Rate, about_term(glossary.INTEREST_RATE)]
VolatilityField = Annotated[Volatility, about_term(glossary.VOLATILITY)]
EquityRatioResult = Annotated[Percent, about_term(glossary.EQUITY_RATIO)]
LeadYears = Annotated[
    Years,
    about(
        "Lead years",
        "운영 개시까지 연수",
        Text(
            "From the valuation date to the start of operation.",
            "평가 기준일부터 운영 개시까지의 기간입니다.",
        ),
    ),
]

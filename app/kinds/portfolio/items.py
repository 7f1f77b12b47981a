"""What a portfolio holds: guarantees, payments that are certain, and whole concessions."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from app.kinds.demand.valuation import ExposedContract
from app.kinds.shared.concession import Concession
from app.schema.fields.model import FromCase, Model, Rule
from app.schema.fields.types import Label, NonNegative, Series, Year, about, about_term
from app.schema.words import glossary
from app.schema.words.general_refusals import REQUIRED
from app.schema.words.text import Text

MINISTRY = Text("Ministry", "소관 부처")
GROUP = Text("Type of facility", "시설 유형")
PAYMENTS = Text("Payments", "정부지급금")
_ON_THE_CALENDAR = Text(
    "It places the concession on the calendar. Send the year of its first revenue.",
    "연도별로 합산하려면 필요합니다. 운영을 시작하는 연도를 입력하십시오.",
)

Name = Annotated[
    Label | None,
    about_term(
        glossary.NAME,
        Text("What to call it in the results.", "결과에 표시할 사업의 이름입니다."),
    ),
]
Group = Annotated[
    Label | None,
    about_term(
        GROUP,
        Text(
            "Such as schools or sewers, or any other group. Items of one name are totalled.",
            "학교, 하수관로 등의 구분입니다. 이름이 같은 사업끼리 합산합니다.",
        ),
        aliases=(
            "시설종류",
            "대상시설",
            "대상시설별",
            "시설구분",
            "시설분야",
            "사업유형",
            "사업분야",
            "분야",
            "facility type",
        ),
    ),
]
Ministry = Annotated[
    Label | None,
    about_term(
        MINISTRY,
        Text(
            "Whose budget pays. Items of one name are totalled.",
            "예산을 부담하는 부처나 주무관청입니다. 이름이 같은 사업끼리 합산합니다.",
        ),
        aliases=(
            "부처",
            "부처명",
            "주무부처",
            "주무관청",
            "소관",
            "소관기관",
            "중앙관서",
            "중앙관서명",
            "department",
        ),
    ),
]
Unit = Annotated[
    Label | None,
    about_term(glossary.UNIT, Text("Must be that of the other items.", "다른 사업의 단위와 같아야 합니다.")),
]
SourceCase = Annotated[
    Label | None,
    about(
        "Source case",
        "원본 분석",
        Text(
            "Where this was copied from. It is not read again.",
            "이 사업을 가져온 분석입니다. 기록용이며 다시 읽지 않습니다.",
        ),
    ),
]


class PortfolioContract(ExposedContract):
    from_case = FromCase("StoredContract", ("name", "first_year", "demand", "group", "ministry"))

    name: Name = None
    first_year: Annotated[
        Year,
        about_term(
            glossary.FIRST_OPERATING_YEAR,
            Text("The calendar year of the first revenue.", "운영수입이 처음 생기는 해입니다."),
        ),
    ]
    unit: Unit = None
    source_case: SourceCase = None
    group: Group = None
    ministry: Ministry = None

    def span(self) -> range:
        return range(self.first_year, self.first_year + len(self.revenue))


class Commitment(Model):
    """Payments that do not depend on demand, such as those of a BTL lease."""

    from_case = FromCase("StoredCommitment", ("name", "first_year", "group", "ministry"))

    name: Name = None
    first_year: Annotated[
        Year,
        about(
            "First year of payment",
            "지급 개시연도",
            Text("The calendar year of the first payment.", "정부지급금을 처음 지급하는 해입니다."),
        ),
    ]
    payments: Annotated[
        Series[NonNegative],
        about_term(
            PAYMENTS,
            Text(
                "Nominal, for each year: the lease and operating cost together.",
                "시설임대료와 운영비를 합한 연도별 금액(경상가격)입니다.",
            ),
            aliases=(
                "지급금",
                "지급액",
                "정부지급액",
                "연도별 정부지급금",
                "BTL 정부지급금",
                "government payments",
            ),
        ),
    ]
    group: Group = None
    ministry: Ministry = None
    unit: Unit = None
    source_case: SourceCase = None

    def span(self) -> range:
        return range(self.first_year, self.first_year + len(self.payments))


class PortfolioConcession(Concession):
    """Run as in an appraisal, on the portfolio's demand."""

    from_case = FromCase("StoredConcession", ("name", "demand", "insolvency", "group", "ministry"))

    name: Name = None
    group: Group = None
    ministry: Ministry = None
    unit: Unit = None
    source_case: SourceCase = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            self.project.first_year is not None, "project.first_year", lambda: REQUIRED(mend=_ON_THE_CALENDAR)
        )
        yield from super().rules()

    @property
    def first_year(self) -> int:
        return self.project.first_year or 0

    def span(self) -> range:
        """With its construction years."""
        project = self.project
        return range(
            self.first_year - len(project.construction_cost), self.first_year + project.operating_years
        )


Item = PortfolioContract | Commitment | PortfolioConcession


def names_of(items: Sequence[Item]) -> list[str]:
    """One that has none goes by its project's name, or by its place in its list."""
    given = (
        own.name or (own.project.name if isinstance(own, PortfolioConcession) else None) for own in items
    )
    return [name or f"#{number}" for number, name in enumerate(given, start=1)]


def label_of(item: Item, field: str) -> str | None:
    """Its `group` or `ministry`. Stray spaces make no second one."""
    return " ".join((getattr(item, field) or "").split()) or None

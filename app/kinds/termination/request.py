"""A project, the causes for which it may end early, and when."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from pydantic import Field

from app.kinds.shared.project_view import ProjectView
from app.kinds.shared.termination import RuleWithFutureCash
from app.schema.fields.model import Rule
from app.schema.fields.types import Items, Label, Share, Shown, about_term, within
from app.schema.words import glossary
from app.schema.words.general_refusals import OUT_OF_RANGE
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text

_MOST_CAUSES = 12
CAUSE = Text("Cause", "해지 사유")
CAUSES = Text("Causes of termination", "해지 사유별 지급 기준")
AFTER_YEARS = Text("Years of operation", "운영 경과 연수")

_NAME_TAKEN = Refusal(
    "cause_name_taken",
    "is {value}, which is empty or another cause's. Give each a name of its own.",
    "{field}에 입력한 {value}은(는) 비어 있거나 다른 사유와 겹칩니다. 사유마다 다른 이름을 입력하십시오.",
)
_WITHIN_THE_TERM = Text(
    "Count years from the start of operation: from 0 to {years}, or down to -{building} during construction.",
    "운영 개시부터 지난 연수를 0 이상 {years} 이하로 입력하십시오. 건설 중이면 -{building}까지의 음수입니다.",
)


class Cause(RuleWithFutureCash):
    """One way in which the contract ends early, and what is then paid."""

    name: Annotated[
        Label,
        about_term(
            CAUSE,
            Text(
                "Such as the company's default, the government's, or force majeure.",
                "사업시행자 귀책, 정부 귀책, 불가항력 등 결과에 표시할 이름입니다.",
            ),
        ),
    ]


class Termination(ProjectView):
    causes: Annotated[
        Items[Cause],
        Field(max_length=_MOST_CAUSES),
        about_term(
            CAUSES,
            Text(
                "Each with the shares that the contract pays for it.",
                "해지 사유마다 실시협약에서 정한 지급비율을 입력합니다.",
            ),
        ),
    ]
    after_years: Annotated[
        Annotated[float, within(), Shown("number")] | None,
        about_term(
            AFTER_YEARS,
            Text(
                "When the contract ends, such as 3.5. It is negative during construction. Every year's end is "
                "given in any case.",
                "해지 시점까지 운영한 연수로, 3.5와 같은 소수도 됩니다. 건설 중이면 음수입니다. 비워 두어도 연도별 "
                "금액은 계산합니다.",
            ),
        ),
    ] = None
    vat_rate: Annotated[
        Share,
        about_term(
            glossary.VAT_RATE, Text("Added to the payment.", "해지시지급금에 더하여 지급하는 세율입니다.")
        ),
    ] = 0.0

    def rules(self) -> Iterator[Rule]:
        building, years = len(self.project.construction_cost), self.project.operating_years
        if (when := self.after_years) is not None:
            yield Rule(
                (when >= -building) & (when <= years),
                "after_years",
                lambda: OUT_OF_RANGE(
                    value=show(when), mend=_WITHIN_THE_TERM.fill(years=years, building=building)
                ),
            )
        names = [cause.name.strip() for cause in self.causes]
        for index, (name, cause) in enumerate(zip(names, self.causes, strict=True)):
            taken = partial(_NAME_TAKEN, value=show(name))
            yield Rule(name not in ("", *names[:index]), f"causes.{index}.name", taken)
            yield from cause.fits(f"causes.{index}", years)

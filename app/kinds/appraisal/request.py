"""An appraisal as a request gives it: a proposal, the government's discount rate, and alternatives."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from app.kinds.appraisal.proposal import Proposal
from app.kinds.project.request import Project
from app.kinds.project.result import ProjectResult
from app.kinds.public_accounts.request import AccountingTerms
from app.kinds.shared.project_view import labelled_as_its_project
from app.schema.declaring.results import Json
from app.schema.fields.case_reference import Changes, in_order
from app.schema.fields.discount import DiscountRateOnBasis, RealDiscountRate
from app.schema.fields.model import Model, Rule, units_differ
from app.schema.fields.paths import changed, with_values
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.titles import Titles
from app.schema.fields.types import Context, Label, Shown, about, about_term, context_of, within
from app.schema.fields.validation import validate
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import UNITS_DIFFER
from app.schema.words.refusals import Fault, InputError, Refusal, join_path, show
from app.schema.words.text import Text

MOST_ALTERNATIVES = 20
ALTERNATIVE_NAME = Text("Alternative", "대안명")

_NO_INFLATION = Refusal(
    "real_rate_without_inflation",
    "is a real rate, but the project has no inflation to make it nominal with. Send project.inflation, or a "
    "nominal rate.",
    "{field}이(가) 실질 할인율인데 사업에 물가상승률이 없어 명목으로 바꿀 수 없습니다. project.inflation을 "
    "입력하거나 명목 할인율을 입력하십시오.",
)
_NOT_CHANGEABLE = Refusal(
    "not_changeable",
    "cannot differ between alternatives. Change a path under project, demand, insolvency or public, or "
    "agreed_return.",
    "{field}은(는) 대안마다 달리할 수 없습니다. project, demand, insolvency, public의 항목이나 agreed_return을 "
    "바꾸십시오.",
)
_NAME_TAKEN = Refusal(
    "alternative_name_taken",
    "is {value}, which is empty or another alternative's. Give each a name of its own.",
    "{field}에 입력한 {value}은(는) 비어 있거나 다른 대안과 겹칩니다. 대안마다 다른 이름을 입력하십시오.",
)
_IN_ALTERNATIVE = Text("This is in the alternative {name}.", "대안 {name}에서 생긴 문제입니다.")


class RealRate(Model):
    """A real rate, which is chained with the proposal's yearly inflation."""

    real_rate: Annotated[
        RealDiscountRate,
        about(
            "Real discount rate",
            "실질 할인율",
            Text(
                "The proposal's inflation is added to it, year by year.",
                "제안된 사업의 물가상승률을 해마다 반영하여 명목 할인율로 바꿉니다.",
            ),
        ),
    ]


def _real_if_named_so(given: object) -> object:
    named = reference_rates().get(given.strip().lower()) if isinstance(given, str) else None
    return {"real_rate": given} if named and named.basis == "real" else given


GovernmentRate = Annotated[
    Annotated[DiscountRateOnBasis, Tag("<nominal>")] | Annotated[RealRate, Tag("<real>")],
    Discriminator(lambda given: "<real>" if isinstance(given, dict | RealRate) else "<nominal>"),
    BeforeValidator(_real_if_named_so),
]


class Alternative(Model):
    also_holds = {"changes.project": Project}  # noqa: RUF012

    name: Annotated[
        Label,
        about_term(ALTERNATIVE_NAME, Text("What to call it in the results.", "비교표에 표시할 이름입니다.")),
    ]
    changes: Annotated[
        Changes,
        WithJsonSchema({"type": "object", "additionalProperties": True, "x-changes": True}),
        about(
            "Changes to the proposal",
            "제안에서 바꿀 내용",
            Text(
                'New values by dotted path, such as {"project.subsidy_ratio": 0.3}: under project, demand, '
                "insolvency or public, or agreed_return.",
                '{"project.subsidy_ratio": 0.3}과 같이 항목 경로별로 적은 새 값입니다. 사업, 수요, 부도와 해지, '
                "정부실행대안, 약정 사업수익률을 바꿀 수 있습니다.",
            ),
        ),
    ]

    def applied_to(self, proposal: Json, context: Context) -> Proposal:
        if fixed := [path for path in self.changes if path.partition(".")[0] not in Proposal.model_fields]:
            raise InputError((fixed[0],), _NOT_CHANGEABLE())
        return validate(Proposal, changed(proposal, in_order(self.changes)), context)


class Appraisal(Proposal, Sampled):
    model_config = ConfigDict(serialize_by_alias=True)

    discount_rate: Annotated[
        GovernmentRate,
        about_term(
            glossary.DISCOUNT_RATE,
            Text(
                "The government's, nominal. An official real rate's name is chained with the proposal's inflation.",
                "정부의 명목 할인율입니다. 실질 기준 할인율을 고르면 제안된 사업의 물가상승률을 반영합니다.",
            ),
        ),
    ]
    tariff: Annotated[
        Annotated[float, within(0, above=True), Shown("number")] | None,
        about_term(
            glossary.TARIFF,
            Text(
                "The price behind the forecast revenue, at a tariff_scale of 1. It shows the tariff needed as a price.",
                "추정 운영수입의 바탕이 된 사용료 단가(사용료 배율 1 기준)입니다. 필요 사용료를 금액으로 보여 줍니다.",
            ),
        ),
    ] = None
    alternatives: Annotated[
        list[Alternative],
        Field(max_length=MOST_ALTERNATIVES),
        about(
            "Alternatives",
            "대안",
            Text(
                "Other contracts or assumptions, each run on the same draws as the proposal.",
                "제안과 비교할 다른 협약 조건이나 가정입니다. 모두 제안과 같은 수요 경로로 계산합니다.",
            ),
        ),
    ] = []  # noqa: RUF012
    accounts: Annotated[
        AccountingTerms | None,
        about(
            "Terms of the public accounts",
            "재정·회계 영향의 가정",
            Text(
                "For the proposal's public accounts, which most projects get without them.",
                "제안이 정부의 재정수지와 부채에 미치는 영향을 계산하는 가정입니다. 대부분의 사업은 비워 두어도 됩니다.",
            ),
        ),
    ] = None
    rule_set: Annotated[
        Literal["kr-basic-plan-2026"] | None,
        Field(alias="rules"),  # every model has a method of that name
        about(
            "Rules to check",
            "점검 기준",
            Text(
                "Checks each alternative against these rules.",
                "제안과 각 대안이 이 기준에 맞는지 점검합니다.",
            ),
        ),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _labelled_as_its_project(cls, data: Any) -> Any:
        return labelled_as_its_project(data)

    @classmethod
    def spoken_of(cls, data: object) -> list[type[BaseModel]]:
        return [Project, ProjectResult]

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        if isinstance(self.discount_rate, RealRate):
            yield Rule((self.project.nominal().index != 1).any(), "discount_rate", _NO_INFLATION)
        if self.accounts:
            yield from (
                replace(rule, path=f"accounts.{rule.path}") for rule in self.accounts.fits(self.project)
            )
        names = [alternative.name.strip() for alternative in self.alternatives]
        for index, name in enumerate(names):
            taken = partial(_NAME_TAKEN, value=show(name))
            yield Rule(name not in ("", *names[:index]), f"alternatives.{index}.name", taken)

    @model_validator(mode="after")
    def _check_alternatives(self, info: ValidationInfo) -> Self:
        try:
            self.proposals(context_of(info))
        except InputError as error:
            raise PydanticCustomError(
                "faults", "an alternative is refused", {"faults": error.faults}
            ) from None
        return self

    def proposals(self, context: Context | None = None) -> list[Proposal]:
        """The proposal, and then each alternative with its changes made. Every project is in the appraisal's unit."""
        given = self.model_dump(mode="json", include=set(Proposal.model_fields))
        found = [validate(Proposal, given, Context())]
        for index, alternative in enumerate(self.alternatives):
            try:
                found.append(alternative.applied_to(given, context or Context()))
                if units_differ(unit := found[-1].project.unit, self.unit):
                    raise InputError("project.unit", UNITS_DIFFER(value=show(unit), other=show(self.unit)))
            except InputError as error:
                raise Titles([Proposal]).of_error(error).each(partial(_located, index, alternative)) from None
        return [
            with_values(proposal, {"project.unit": self.unit or proposal.project.unit}) for proposal in found
        ]


def _located(index: int, alternative: Alternative, fault: Fault) -> Fault:
    return replace(
        fault,
        keys=("alternatives", index, "changes", join_path(fault.keys)),
        reason=fault.reason + _IN_ALTERNATIVE.fill(name=show(alternative.name)),
    )


def project_of(stored_input: Json, alternative: int) -> Project:
    """The project of a stored appraisal's alternative, where 0 is the proposal. IndexError if there is none."""
    if alternative < 0:
        raise IndexError(alternative)
    return validate(Appraisal, stored_input, Context()).proposals()[alternative].project

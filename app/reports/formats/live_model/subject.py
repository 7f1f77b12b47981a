"""The project that a case holds, and what the service says of it."""

import json
from dataclasses import dataclass
from functools import cached_property

from app.catalog import kinds
from app.copying.parts import part_of
from app.copying.places import Place
from app.kinds.appraisal.request import project_of
from app.kinds.appraisal.result import PROJECT_FIGURES
from app.kinds.project.request import Project
from app.kinds.project.valuation import KIND
from app.schema.declaring.results import Json
from app.schema.words.refusals import InputError, Refusal, RefusedError
from app.schema.words.text import Text, same

_NO_PROJECT = Refusal(
    "no_project_in_case",
    "This case ({title}) holds no single project, so it has no live model. Ask for that of a project, or of a case "
    "that is built on one. Its own figures are in workbook.xlsx.",
    "이 {title} 건에는 하나로 특정되는 사업 재무모델이 없어 수식 재무모델을 만들 수 없습니다. 사업 재무모델이나 이를 "
    "바탕으로 한 건에서 내려받으십시오. 이 건의 수치는 엑셀 파일(workbook.xlsx)에 있습니다.",
)
_NO_ALTERNATIVE = Refusal(
    "unknown_alternative",
    "This case has no alternative {number}. {mend}",
    "이 건에는 {number}번 대안이 없습니다. {mend}",
)
_UP_TO = Text(
    "Send 0 for the proposal, or up to {last}.", "제안은 0, 대안은 {last}까지의 번호로 입력하십시오."
)
_ONLY_ONE = Text("It has one project: leave the parameter out.", "사업이 하나뿐이므로 대안 번호를 빼십시오.")
_REFUSED_TODAY = Refusal(
    "project_not_valued",
    "This version cannot value the case's project, so it has no live model. {why} Submit it again with that mended.",
    "현재 버전에서는 이 건의 사업을 계산할 수 없어 수식 재무모델을 만들 수 없습니다. {why} 고친 뒤 다시 제출하십시오.",
)


class NoModelError(RefusedError):
    pass


@dataclass(frozen=True)
class Subject:
    """`result` is today's. `stored` has whatever figures of the project the case keeps, from whichever version."""

    case: Json
    project: Project
    result: Json
    stored: Json
    alternative: str | None = None

    @cached_property
    def building(self) -> range:
        return range(len(self.project.construction_cost))

    @cached_property
    def operating(self) -> range:
        return range(self.building.stop, self.building.stop + self.project.operating_years)

    @cached_property
    def years(self) -> range:
        return range(self.operating.stop)

    @property
    def loans(self) -> range:
        return range(len(self.project.debt))

    @property
    def senior(self) -> list[int]:
        return [index for index in self.loans if not self.project.debt[index].subordinated]

    @property
    def subordinated(self) -> list[int]:
        return [index for index in self.loans if self.project.debt[index].subordinated]

    @property
    def name(self) -> Text:
        own = self.case["name"] or self.project.name
        named = same(own) if own else KIND.title
        return named + same(f"· {self.alternative}") if self.alternative else named

    def loan_title(self, index: int) -> Text:
        title, name = Text("Loan {n}", "차입금 {n}").fill(n=index + 1), self.project.debt[index].name
        return title + same(f"· {name}") if name else title


def project_in(case: Json) -> Json | None:
    """The request of the one project that a case holds. With none, it has no live model."""
    part = part_of(Place((), kinds()[case["kind"]].request, case["input"]), Project)
    return part.data if part and part.source is Project else None


def subject_of(case: Json, alternative: int = 0) -> Subject:
    """`case` is as the API shows it. It need have no result."""
    try:
        given, stored, name = _held_by(case, alternative)
        parsed = KIND.parse(given)
        return Subject(case, parsed.request, json.loads(KIND.run(parsed).result), stored, name)
    except InputError as error:
        raise NoModelError(_REFUSED_TODAY(why=error.words)) from None


def _held_by(case: Json, alternative: int) -> tuple[Json, Json, str | None]:
    """The project's request, its stored figures, and the alternative's name."""
    kind, given, result = kinds()[case["kind"]], case["input"], case["result"]
    if (held := project_in(case)) is None:
        raise NoModelError(_NO_PROJECT(title=kind.title))
    others = given["alternatives"] if kind.name == "appraisal" else []
    if alternative > len(others):
        mend = _UP_TO.fill(last=len(others)) if others else _ONLY_ONE
        raise NoModelError(_NO_ALTERNATIVE(number=alternative, mend=mend))
    if kind.name != "appraisal":
        return held, (result or {}) if kind is KIND else {}, None
    forecast = result["alternatives"][alternative]["forecast"] if result else {}
    return (
        project_of(given, alternative).model_dump(mode="json"),
        {name: forecast[name] for name in PROJECT_FIGURES if name in forecast},
        others[alternative - 1]["name"] if alternative else None,
    )

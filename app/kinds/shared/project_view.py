"""What the kinds share that look at one project from the government's side."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import model_validator

from app.kinds.project.request import Project
from app.kinds.project.valuation import timeline
from app.kinds.project.warnings import concerns_the_government, input_warnings, outcome_warnings
from app.kinds.project.year_words import named_year
from app.schema.declaring.results import Json
from app.schema.fields.model import Request
from app.schema.fields.paths import with_values
from app.schema.fields.types import about_term
from app.schema.words.text import CaseWarning, Text
from engine.project.model import Accounts

PROJECT = Text("Project", "사업")
PRICES = Text(
    "The project's amounts are on the basis that it states. Results are nominal, and are not discounted.",
    "사업의 금액은 입력한 가격 기준을 따릅니다. 결과는 경상가격이며 할인하지 않은 금액입니다.",
)


def labelled_as_its_project(data: Any) -> Any:
    """A request's data, with its project's name, reference and unit where it has none of its own."""
    if not isinstance(data, dict) or not isinstance(project := data.get("project"), dict):
        return data
    labels = {name: project.get(name) for name in ("name", "reference", "unit") if data.get(name) is None}
    return data | {name: label for name, label in labels.items() if isinstance(label, str)}


class ProjectView(Request):
    project: Annotated[
        Project,
        about_term(PROJECT, Text("A request of the kind project.", "사업 재무모델의 입력값입니다.")),
    ]

    @model_validator(mode="before")
    @classmethod
    def _labelled(cls, data: Any) -> Any:
        return labelled_as_its_project(data)

    def warnings_when_varied(self, paths: Iterable[str]) -> list[CaseWarning]:
        inner = [path.removeprefix("project.") for path in paths if path.startswith("project.")]
        return self.project.warnings_when_varied(inner)

    def project_warnings(self, accounts: Accounts) -> Iterator[CaseWarning]:
        project = with_values(self.project, {"unit": self.unit})
        years = timeline(project)[len(project.construction_cost) :]
        for warning in (*input_warnings(project, accounts), *outcome_warnings(project, accounts, years)):
            if concerns_the_government(project, warning):
                yield warning


def year_in_words(project: Json, year: int) -> Text:
    """`project` is the stored one, which says whether its years are those of the calendar."""
    return named_year(year, calendar=bool(project.get("first_year")))

"""What the page and the workbook both say about a case, in one language."""

import logging
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from app.catalog import examples, kinds
from app.reports.content.codes import CODES
from app.reports.content.outline import Outline
from app.reports.content.titles import Naming
from app.reports.content.values import Cell
from app.reports.content.words import WORDS
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.report import Bins, Figure, Report, figures_of, in_language
from app.schema.declaring.results import Json
from app.schema.fields.shapes import shapes_at
from app.schema.fields.titles import full_title
from app.schema.words.particles import with_particles
from app.schema.words.refusals import Keys, split_path
from app.schema.words.text import Language, Text

log = logging.getLogger("pppval")
_IN_HEADING = ("name", "reference", "unit")


@dataclass(frozen=True)
class Document:
    """`case` is as the API shows it."""

    case: Json
    language: Language

    def say(self, name: str, **values: object) -> str:
        return WORDS[name].fill(**values)[self.language]

    @property
    def kind(self) -> AnyKind:
        return kinds()[self.case["kind"]]

    @property
    def title(self) -> str:
        """A case of `serve --demo` is its example, whose title is known in both languages."""
        if example := examples().get(self.case["id"].removeprefix("demo-")):
            return example.title[self.language]
        return self.case["name"] or self.kind.title[self.language]

    @cached_property
    def _request(self) -> Naming:
        return Naming(self.kind, self.kind.request, self.case["input"])

    @property
    def unit(self) -> str | None:
        """The case's own, or else that of a request which it holds."""
        given = self.case["input"]
        units = (part.get("unit") for part in (given, *given.values()) if isinstance(part, dict))
        return next((unit for unit in units if unit and isinstance(unit, str)), None)

    @cached_property
    def inputs(self) -> Outline:
        given = {name: value for name, value in self.case["input"].items() if name not in _IN_HEADING}
        return Outline(self._request, given)

    @cached_property
    def results(self) -> Outline:
        charts = self.report.charts if self.report else ()
        forms = (chart.x.format for chart in charts if any(isinstance(layer, Bins) for layer in chart.layers))
        naming = Naming(self.kind, self.kind.result, self.case["input"], next(forms, "number"))
        return Outline(naming, self.case["result"] or {})

    @cached_property
    def report(self) -> Report | None:
        """None with no result, or with one from a version that lacks what today's report reads."""
        if self.case["result"] is None:
            return None
        try:
            return self.kind.report(self._with_defaults((), self.case["input"]), self.case["result"])
        except Exception:
            log.exception("report left out")
            return None

    def _with_defaults(self, keys: Keys, value: Any) -> Any:
        """A request field added since the case was stored has a default that changes nothing."""
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return [self._with_defaults((*keys, 0), item) for item in value]
        if not isinstance(value, dict):
            return value
        fields = (shape.get("properties", {}) for shape in self._request.shapes(keys))
        own: Json = next((found for found in fields if value.keys() <= found.keys()), {})
        defaults = {name: shape["default"] for name, shape in own.items() if "default" in shape}
        return defaults | {name: self._with_defaults((*keys, name), part) for name, part in value.items()}

    @property
    def headline(self) -> str:
        if self.report:
            return with_particles(self.report.headline[self.language])
        return self.say(
            self.case["status"], progress=self.case["progress"], version=self.case["engine_version"]
        )

    @property
    def error(self) -> str | None:
        return self.case["error"]["message"] if self.case["error"] else None

    @property
    def figures(self) -> list[tuple[str, str]]:
        found: list[Figure] = []
        for figure in self.report.figures if self.report else ():
            try:
                alone = Report(headline=Text("", ""), figures=[figure])
                (made,) = figures_of(alone, self.kind.result, self.case["result"], self.unit)
            except LookupError:  # a field added since the case was stored
                continue
            if isinstance(figure, str) and isinstance(made.value, str):
                made = Figure(
                    made.label,
                    self.results.naming.reader(split_path(figure))(made.value, {}).words or made.value,
                )
            found.append(made)
        return [
            (in_language(one.label, self.language), in_language(one.value, self.language)) for one in found
        ]

    @property
    def notes(self) -> list[str]:
        return [with_particles(note[self.language]) for note in self.report.notes] if self.report else []

    @property
    def warnings(self) -> list[str]:
        return [self._translated(warning, "message") for warning in self.case["warnings"]]

    def _translated(self, words: Json, name: str) -> str:
        korean = words.get(f"{name}_ko") if self.language == "ko" else None
        return with_particles(korean or words.get(name) or "")

    @property
    def heading(self) -> list[tuple[str, str]]:
        case = self.case
        moment = datetime.fromisoformat(case["finished_at"] or case["created_at"])
        facts = {
            "reference": case["reference"],
            "unit": self.unit,
            "date": f"{moment:%Y-%m-%d %H:%M} UTC",
            "status": None if case["status"] == "succeeded" else CODES[case["status"]][self.language],
        }
        return [(self.say(name), value) for name, value in facts.items() if value]

    @property
    def method(self) -> list[tuple[str, str]]:
        """As stored with the case. It is translated only while the kind still says the same."""
        stored, kind = self.case["method"], self.kind
        facts = {
            "question": kind.question[self.language],
            "model": kind.model[self.language] if stored["model"] == kind.model.en else stored["model"],
            "prices": kind.prices[self.language] if stored["prices"] == kind.prices.en else stored["prices"],
            "source": stored["source"],
        }
        if subject := self._request.subject:
            facts["subject"] = f"{subject.model[self.language]} {subject.prices[self.language]}"
            facts["subject_source"] = subject.source
        facts |= {"engine": f"pppval {self.case['engine_version']}", "case": self.case["id"]}
        return [(self.say(name), value.replace("`", "")) for name, value in facts.items()]

    @property
    def upload(self) -> "Upload | None":
        if not (read := self.case.get("upload")):
            return None
        file = [(self.say(name), read[name]) for name in ("sheet", "encoding") if read.get(name)]
        columns = [
            [
                self._field_title(column["field"]),
                column.get("header"),
                column.get("cells"),
                self._translated(column, "note"),
            ]
            for column in read.get("columns", ())
        ]
        skipped = [[part.get("cells"), self._translated(part, "reason")] for part in read.get("skipped", ())]
        return Upload(
            file, *([[Cell(text or None) for text in row] for row in rows] for rows in (columns, skipped))
        )

    def _field_title(self, path: str) -> str:
        keys = split_path(path)
        if not shapes_at(self.kind.request, keys):
            return path
        return f"{full_title(self.kind.request, keys)[self.language]} ({path})"


@dataclass(frozen=True)
class Upload:
    file: list[tuple[str, str]]
    columns: list[list[Cell]]
    skipped: list[list[Cell]]

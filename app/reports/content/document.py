"""What every format says about a case, in one language."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from functools import cached_property
from typing import Any

from app.catalog import examples, kinds
from app.reports.content.dust import without_dust
from app.reports.content.grids import fact_groups
from app.reports.content.notices import Notice, notices_of
from app.reports.content.outline import Fact, Outline
from app.reports.content.sentences import Sentences
from app.reports.content.thresholds import Thresholds, contracts_in, thresholds_of
from app.reports.content.titles import Naming
from app.reports.content.values import Cell
from app.reports.content.words import FAILURES, WORDS
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.report import Bins, Figure, Report, figures_of, in_language
from app.schema.declaring.results import Json, unit_of
from app.schema.fields.paths import value_at
from app.schema.fields.shapes import shapes_at
from app.schema.fields.titles import full_title
from app.schema.words.codes import CODES
from app.schema.words.refusals import InputError, Keys, split_path
from app.schema.words.text import Language, Text

log = logging.getLogger("pppval")
_IN_HEADING = ("name", "reference", "unit")
_MOST_SOURCES = 3
_SAMPLING = ("draws", "sampler", "seed")  # of all assumptions, these matter least to a reader


@dataclass(frozen=True)
class Document:
    """`case` is as the API shows it. With `earlier`, the report also says what differs from that case."""

    case: Json
    language: Language
    zone: tzinfo = UTC
    earlier: "Document | None" = None

    def say(self, name: str, **values: object) -> str:
        return WORDS[name].fill(**values)[self.language]

    @property
    def kind(self) -> AnyKind:
        return kinds()[self.case["kind"]]

    @property
    def title(self) -> str:
        """A case of `serve --demo` is its example, whose title is known in both languages."""
        example = examples().get(self.case["id"].removeprefix("demo-"))
        if example and self.case["name"] == example.title.en:
            return example.title[self.language]
        return self.case["name"] or self.kind.title[self.language]

    @cached_property
    def _request(self) -> Naming:
        return Naming(self.kind, self.kind.request, self.case["input"])

    @cached_property
    def unit(self) -> str | None:
        return unit_of(self.case["input"])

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
    def _reported(self) -> Json:
        """The result as sentences, figures and charts give it. Tables and exports keep it as stored."""
        return without_dust(
            self._request, Naming(self.kind, self.kind.result, self.case["input"]), self.case["result"]
        )

    @cached_property
    def report(self) -> Report | None:
        """None with no result, or with one from a version that lacks what today's report reads."""
        if self.case["result"] is None:
            return None
        try:
            return self.kind.report(self.given, self._reported)
        except Exception:
            log.exception("report left out")
            return None

    @cached_property
    def given(self) -> Json:
        given: Json = self._with_defaults((), self.case["input"])
        return given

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

    @cached_property
    def _sentences(self) -> Sentences:
        return Sentences(self.kind, self.case["input"], self.language)

    def sentence(self, words: Text) -> str:
        return self._sentences(words[self.language])

    def pair(self, figure: Figure) -> tuple[str, str]:
        return in_language(figure.label, self.language), in_language(figure.value, self.language)

    @property
    def headline(self) -> str:
        if self.report:
            return self.sentence(self.report.headline)
        return self.say(
            self.case["status"], progress=self.case["progress"], version=self.case["engine_version"]
        )

    @property
    def findings(self) -> list[tuple[str, str]]:
        """What follows the headline, each with its lead-in if it has one. For a failed case, the reason."""
        if error := self.case["error"]:
            korean = error.get("message_ko") or FAILURES.get(error["code"], FAILURES["internal_error"])
            return [("", self._sentences(korean if self.language == "ko" else error["message"]))]
        found = self.report.findings if self.report else ()
        pairs = (self.pair(one if isinstance(one, Figure) else Figure("", one)) for one in found)
        return [(lead, self._sentences(text)) for lead, text in pairs]

    def figures(self, chosen: Sequence[str | Figure] | None = None) -> list[tuple[str, str]]:
        """By default, the report's own."""
        if not self.report:
            return []
        found: list[Figure] = []
        for figure in self.report.figures if chosen is None else chosen:
            try:
                alone = replace(self.report, figures=[figure])
                (made,) = figures_of(alone, self.kind.result, self._reported, self.unit)
            except LookupError:  # a field added since the case was stored
                continue
            if isinstance(figure, str) and isinstance(made.value, str):
                made = Figure(
                    made.label,
                    self.results.naming.reader(split_path(figure))(made.value, {}).words or made.value,
                )
            found.append(made)
        return [self.pair(figure) for figure in found]

    def notes(self, chosen: Sequence[Text] | None = None) -> list[str]:
        """By default, the report's own. One on thresholds comes first, so that no brief is without it."""
        notes = (self.report.notes if self.report else ()) if chosen is None else chosen
        if found := self.thresholds:
            notes = [found.note(self.unit), *(note for note in notes if note != found.reading)]
        if self.report and self.case["engine_version"] == "1.0.0":
            notes = [*notes, WORDS["fewer_checks"]]
        return [self.sentence(note) for note in notes]

    @cached_property
    def thresholds(self) -> Thresholds | None:
        """None too if today's version refuses the stored input."""
        if not self.report:
            return None
        contracts = self.report.contracts or list(contracts_in(self.given))
        try:
            return thresholds_of(contracts, self.case["result"])
        except InputError:
            log.exception("thresholds left out")
            return None

    def assumptions(self, chosen: Sequence[str | Figure] | None = None) -> list[tuple[str, str]]:
        """By default, the input's single values. A path that is not set is left out."""

        def written(facts: list[Fact]) -> list[tuple[str, str]]:
            groups = fact_groups(facts, self.language, self.unit, exact=True)
            titles = [title for _, pairs in groups for title, _ in pairs]
            return [
                (
                    f"{group} · {title}" if group and (titles.count(title) > 1 or len(title) < 5) else title,
                    value,
                )
                for group, pairs in groups
                for title, value in pairs
            ]

        def at(path: str) -> list[tuple[str, str]]:
            """A series is given by its first and last values."""
            keys, value = split_path(path), value_at(self.given, path)
            title, is_list = full_title(self.kind.request, keys), isinstance(value, list)
            read = self._request.reader((*keys, 0) if is_list else keys)
            ends = dict.fromkeys(value[:1] + value[-1:] if is_list else [value])
            facts = [Fact(None, title, [read(end, {}) for end in ends if end is not None])]
            return (
                [(name, text.replace(" / ", " … ")) for name, text in written(facts)]
                if facts[0].cells
                else []
            )

        if chosen is None:
            sampling = [self._request.title((name,)) for name in _SAMPLING if name in self.given]
            facts = self.inputs.facts
            return written([fact for fact in facts if fact.title not in sampling]) + written(
                [fact for fact in facts if fact.title in sampling]
            )
        return [pair for one in chosen for pair in (at(one) if isinstance(one, str) else [self.pair(one)])]

    @cached_property
    def notices(self) -> list[Notice]:
        return notices_of(self.case["warnings"], self._sentences)

    def moment(self, text: str) -> str:
        local = datetime.fromisoformat(text).astimezone(self.zone)
        offset = local.isoformat()[-6:].replace("+00:00", "")
        return f"{local:%Y-%m-%d %H:%M} UTC{offset}"

    @property
    def date(self) -> str:
        return self.moment(self.case["finished_at"] or self.case["created_at"])

    @property
    def heading(self) -> list[tuple[str, str]]:
        case, sources = self.case, self.case.get("based_on") or []
        more = f" {self.say('and_more', count=len(sources) - _MOST_SOURCES)}" * (len(sources) > _MOST_SOURCES)
        facts = {
            "reference": case["reference"],
            "author": case.get("author"),
            "unit": self.unit,
            "date": self.date,
            "locked": case.get("locked_at") and self.moment(case["locked_at"]),
            "based_on": ", ".join(sources[:_MOST_SOURCES]) + more,
            "status": None if case["status"] == "succeeded" else CODES[case["status"]][self.language],
        }
        return [(self.say(name), value) for name, value in facts.items() if value]

    @property
    def method(self) -> list[tuple[str, str]]:
        stored, kind = self.case["method"], self.kind
        facts = {
            "question": self.sentence(kind.question),
            "model": self._as_stored(stored["model"], kind.model),
            "prices": self._as_stored(stored["prices"], kind.prices),
            "source": stored["source"],
        }
        if subject := self._request.subject:
            facts["subject"] = self.sentence(subject.model + subject.prices)
            facts["subject_source"] = subject.source
        facts |= {"engine": f"pppval {self.case['engine_version']}", "case": self.case["id"]}
        return [(self.say(name), value) for name, value in facts.items()]

    def _as_stored(self, stored: str, today: Text) -> str:
        """A case keeps its method in English alone. Where that has been reworded since, the Korean says so."""
        if stored == today.en or self.language == "en":
            return self.sentence(Text(stored, today.ko))
        return f"{self.sentence(today)} {self.say('reworded', version=self.case['engine_version'])}"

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
        tables = [
            ([self.say(name) for name in names], [[Cell(text or None) for text in row] for row in rows])
            for names, rows in (
                (("field", "header", "cells", "note"), columns),
                (("skipped", "reason"), skipped),
            )
            if rows
        ]
        return Upload(file, tables)

    def _translated(self, words: Json, name: str) -> str:
        korean = words.get(f"{name}_ko") if self.language == "ko" else None
        return self._sentences.stored(korean or words.get(name) or "")

    def _field_title(self, path: str) -> str:
        keys = split_path(path)
        if shapes_at(self.kind.request, keys):
            return full_title(self.kind.request, keys)[self.language]
        return self._sentences(f"`{path}`")


@dataclass(frozen=True)
class Upload:
    """Each table is its columns' titles and its rows."""

    file: list[tuple[str, str]]
    tables: list[tuple[list[str], list[list[Cell]]]]

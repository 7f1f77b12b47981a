"""What a case says about its file: which cells became which field, what was skipped, and what to check."""

from dataclasses import dataclass, field

from app.schema.declaring.results import Json
from app.schema.words.refusals import printable
from app.schema.words.text import CaseWarning, Text

_MOST_SKIPPED = 200


@dataclass
class UploadLog:
    sheet: str | None = None
    encoding: str | None = None
    sources: dict[str, tuple[str, str]] = field(default_factory=dict)  # a field's header and cells
    notes: dict[str, list[Text]] = field(default_factory=dict)
    skipped: list[tuple[str, Text]] = field(default_factory=list)
    warnings: list[CaseWarning] = field(default_factory=list)

    def note(self, path: str, words: Text, **values: object) -> None:
        self.notes.setdefault(path, []).append(words.fill(**values))

    def skip(self, cells: str, reason: Text, **values: object) -> None:
        self.skipped.append((cells, reason.fill(**values)))

    def warn(self, code: str, words: Text, **values: object) -> None:
        message = words.fill(**values)
        self.warnings.append(CaseWarning(code, Text(printable(message.en), printable(message.ko))))

    def as_json(self) -> Json:
        skipped = self.skipped[:_MOST_SKIPPED]
        if more := len(self.skipped) - len(skipped):
            rest = Text("And {count:,} more places.", "그 밖에 {count:,}곳이 더 있습니다.").fill(count=more)
            skipped.append(("…", rest))
        return {
            "sheet": self.sheet,
            "encoding": self.encoding,
            "columns": [
                {
                    "field": path,
                    "header": header[:200],
                    "cells": cells,
                    "note": " ".join(note.en for note in self.notes.get(path, ())) or None,
                    "note_ko": " ".join(note.ko for note in self.notes.get(path, ())) or None,
                }
                for path, (header, cells) in self.sources.items()
            ],
            "skipped": [{"cells": cells, "reason": why.en, "reason_ko": why.ko} for cells, why in skipped],
        }


def listed(names: list[str]) -> str:
    return ", ".join(name[:60] for name in names[:10]) + (", …" if len(names) > 10 else "")

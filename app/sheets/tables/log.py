"""What a case says about its file: which cells became which field, what was skipped, and what to check."""

from dataclasses import dataclass, field
from itertools import groupby

from app.schema.declaring.results import Json
from app.schema.words.refusals import printable
from app.schema.words.text import CaseWarning, Text
from app.sheets.files.grid import Sheet

_MOST_SKIPPED = 200


@dataclass(frozen=True)
class Source:
    header: str
    cells: str
    years: tuple[int, int] | None = None  # the first and last, where the periods are of the calendar


@dataclass
class UploadLog:
    sheet: str | None = None
    encoding: str | None = None
    sources: dict[str, Source] = field(default_factory=dict)  # by field
    notes: dict[str, list[Text]] = field(default_factory=dict)
    skipped: list[tuple[str, Text]] = field(default_factory=list)
    warnings: list[CaseWarning] = field(default_factory=list)

    def note(self, path: str, words: Text, /, **values: object) -> None:
        if (note := words.fill(**values)) not in self.notes.setdefault(path, []):
            self.notes[path].append(note)

    def skip(self, cells: str, reason: Text) -> None:
        self.skipped.append((cells, reason))

    def skip_rows(self, sheet: Sheet, reasons: dict[int, Text]) -> None:
        """Neighbours with one reason are listed together."""
        ordered = enumerate(sorted(reasons))
        for (_, reason), run in groupby(ordered, key=lambda pair: (pair[1] - pair[0], reasons[pair[1]])):
            rows = [row for _, row in run]
            width = max(1, *(len(sheet.rows[row]) for row in rows))
            self.skip(sheet.span(rows[0], rows[-1], 0, width - 1), reason)

    def warn(self, code: str, words: Text, /, **values: object) -> None:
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
                    "header": source.header[:200],
                    "cells": source.cells,
                    "first_period": source.years and source.years[0],
                    "last_period": source.years and source.years[1],
                    "note": " ".join(note.en for note in self.notes.get(path, ())) or None,
                    "note_ko": " ".join(note.ko for note in self.notes.get(path, ())) or None,
                }
                for path, source in self.sources.items()
            ],
            "skipped": [{"cells": cells, "reason": why.en, "reason_ko": why.ko} for cells, why in skipped],
        }


def listed(names: list[str]) -> str:
    return ", ".join(name[:60] for name in names[:10]) + (", …" if len(names) > 10 else "")

"""Counts a large file's rows and figures before any cell is made, so that one past a limit is refused at once.

A count refuses only what reading would. Whatever it cannot settle is read, and meets the same limits then.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.general_refusals import OVER_LIMIT
from app.schema.words.refusals import InputError
from app.schema.words.text import Text
from app.sheets.files.grid import most_cells, too_large

RowCount = tuple[int, int]  # how many of a row's cells hold figures, and how many hold words

# Fewer rows are soon read, and may be a table's lines, or months with their years between them.
FEW_ROWS = 10_000
_MOST_SUMMARIES = 100


def too_long(rows: int, limit: str, limits: Limits) -> InputError:
    size = Text("has {count:,} rows of values", "{count:,}행").fill(count=rows)
    mend = Text("Send fewer periods.", "기간을 줄여 올리십시오.")
    return InputError(
        "file", OVER_LIMIT(size=size, over=over_limit(limit, getattr(limits, limit)), mend=mend)
    )


@dataclass
class Tally:
    limits: Limits
    longest: str | None = None  # the limit on a series, where the whole of a sheet is to be its table
    figures: int = 0  # in the sheets counted so far

    def count(self, rows: Iterable[RowCount], *, is_only_sheet: bool) -> None:
        """A sheet is too long if its figures are one block of like rows, with at most a total after it.

        Figures before the block, however few, may be the table that is meant. So may columns that only the headers show.
        """
        block = filled = 0  # rows with figures: in the first run of like ones, and in all
        has_words, width, headers = False, 0, 0
        for (figures, words), run in groupby(rows):
            length = 0
            for _ in run if figures else ():
                length, self.figures = length + 1, self.figures + figures
                if self.figures > most_cells(self.limits):
                    raise too_large(Text("holds too many figures", "너무 많은 숫자"), self.limits)
            filled += length
            if not block:
                block, has_words, width = length, words > 0, figures + words
                headers = max(headers, words)
        if self.longest and is_only_sheet and filled - block <= 1 and headers <= width:
            most = getattr(self.limits, self.longest) + _MOST_SUMMARIES * has_words
            if block > max(most, FEW_ROWS):
                raise too_long(block, self.longest, self.limits)

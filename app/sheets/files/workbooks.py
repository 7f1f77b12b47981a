"""What reading any workbook takes, old or new: its choice of sheets, its texts and its merged cells."""

import re

from app.schema.words.general_refusals import UNKNOWN_CHOICE
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import Broken, Cell, letters, quoted

Merge = tuple[int, int, int, int]  # top, left, bottom and right

DAMAGED = Refusal(
    "damaged_workbook",
    "is damaged, has a password, or is no Excel workbook. Save it again as XLSX or CSV, with no password.",
    "{field}이(가) 손상되었거나 암호가 걸려 있거나 엑셀 통합 문서가 아닙니다. 암호 없이 XLSX나 CSV로 다시 저장하십시오.",
)
UNCALCULATED = Refusal(
    "uncalculated_formula",
    "{cell} holds a formula with no saved value. Open the workbook, recalculate and save it.",
    "{cell}의 수식에 계산된 값이 없습니다. 파일을 열어 다시 계산한 뒤 저장하십시오.",
)
ERROR_CELL = Refusal(
    "error_cell",
    "{cell} holds the error {detail}. Mend its formula, or type the value.",
    "{cell}에 {detail} 오류가 있습니다. 수식을 고치거나 값을 직접 입력하십시오.",
)
MERGED = Refusal(
    "merged_number",
    "{cell} is merged with {detail}. Unmerge them, and fill each cell.",
    "{cell}이 {detail} 셀과 병합되어 있습니다. 병합을 풀고 셀마다 값을 입력하십시오.",
)
_SHEET_COUNT = Refusal(
    "wrong_sheet_count",
    "has {count:,} worksheets. Send from 1 to {most:,}.",
    "{field}에 시트가 {count:,}개 있습니다. 1개 이상 {most:,}개 이하로 맞추십시오.",
)
_ONE_OF = Text("Send one of {names}.", "{names} 중 하나를 입력하십시오.")
_MOST_SHEETS = 1_000
_LONGEST_TEXT = 500  # past any field that takes text; one shared string may fill a million cells
_FIGURES = re.compile(r"[\d\s.,%()△-]+")


def chosen_sheets(names: list[str], only: str | None) -> list[str]:
    """A URL loses the spaces around a name, so those do not count."""
    if not 0 < len(names) <= _MOST_SHEETS:
        raise InputError("file", _SHEET_COUNT(count=len(names), most=_MOST_SHEETS))
    if only is None:
        return names
    if found := [name for name in names if name == only] or [name for name in names if name.strip() == only]:
        return found[:1]
    raise InputError("sheet", UNKNOWN_CHOICE(value=show(only), mend=_ONE_OF.fill(names=quoted(names, 20))))


def cell_text(text: str) -> str:
    return text.strip()[:_LONGEST_TEXT]


def indent_of(text: str, level: int = 0) -> int:
    """In spaces, whether they were typed or are a style's `level`."""
    return 2 * level + len(text[:40]) - len(text[:40].lstrip())


def spread_merged(rows: list[list[Cell]], merges: list[Merge]) -> None:
    """Merged words label every cell under them. A merged number cannot be shared out."""
    height, width = len(rows), len(rows[0]) if rows else 0
    room = height * width
    for top, left, bottom, right in merges:
        if top >= height or left >= width or (cell := rows[top][left]) == "":
            continue
        down, across = range(top, min(bottom + 1, height)), range(left, min(right + 1, width))
        if (room := room - len(down) * len(across)) < 0:
            raise ValueError("merged ranges overlap")
        is_words = isinstance(cell, str) and not _FIGURES.fullmatch(cell)
        spread = cell if is_words else Broken(MERGED, f"{letters(left)}{top + 1}")
        for row in down:
            rows[row][across.start : across.stop] = [spread] * len(across)
        rows[top][left] = cell

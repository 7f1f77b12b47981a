"""Sorts the rows of a register into projects, their parts and totals, so that each amount is counted once."""

import re
from bisect import bisect
from dataclasses import dataclass, field

import numpy as np

from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text, number
from app.sheets.notation.numbers import is_dash
from app.sheets.notation.periods import read_period
from app.sheets.tables.labels import is_summary, is_total, name_of
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import UploadLog
from app.sheets.tables.rows import HEADERS_AGAIN
from engine.arrays import Floats

_NO_NAME = Refusal(
    "row_without_name",
    "{cell} is empty, though its row has amounts. Type the project's name, or label a total as 합계.",
    "{cell}이 비어 있는데 같은 행에 금액이 있습니다. 사업명을 입력하고, 합계라면 '합계'라고 적으십시오.",
)
_PARTS_UNCLEAR = Refusal(
    "project_rows_unclear",
    "{cell} starts several rows for {name}, which {fault}. Keep one row with all its payments, or its lease "
    "and operating cost alone.",
    "{cell}부터 {name}의 행이 여럿인데 {fault}. 지급액 전체를 적은 한 행만, 또는 임대료와 운영비 행만 남기십시오.",
)
_OTHER_YEARS = Refusal(
    "second_register",
    "{cell} starts a second table, with other years. Put all projects under one row of years.",
    "{cell}부터 연도가 다른 표가 또 시작됩니다. 모든 사업을 연도 머리글 한 행 아래에 모으십시오.",
)
_NO_SUM = Text("do not add up to its total", "세부 항목의 합이 그 사업의 합계와 다릅니다")
_OVERLAP = Text("may overlap", "금액이 서로 겹칠 수 있습니다")
_TOTAL = Text("{header} is a total of other rows.", "{header} 행은 다른 행의 합계입니다.")
_NOTHING = Text("{header} has no amounts.", "{header} 행에 금액이 없습니다.")
_FILLED = Text(
    "Empty cells under {header} ({count} in all, the first at {cell}) were read as the one above. Where a project "
    "has none, type a dash.",
    "{header} 열에서 {cell} 등 빈 셀 {count}개를 위 칸과 같은 값으로 읽었습니다. 해당 사항이 없으면 '-'를 입력하십시오.",
)
_MAY_BE_TOTAL = Text(
    "{name} ({cell}) was read as a project, but may be a total of other rows. If it is, label it 소계.",
    "{name}({cell}) 행을 사업으로 읽었으나 다른 행의 합계일 수 있습니다. 합계라면 '소계'라고 적으십시오.",
)
_MAY_BE_PROJECT = Text(
    "{name} ({cell}) was left out as a total, but is not the sum of the rows next to it. If it is a project, "
    "name it without the word for a total.",
    "{name}({cell}) 행을 합계로 보아 제외했으나 인접한 행들의 합과 다릅니다. 사업이라면 합계를 뜻하는 말을 이름에서 빼십시오.",
)
_NOT_THE_SUM = Text(
    "The total in {cell} is {stated}, but the projects read make {found}. Check for a row that is left out or counted twice.",
    "{cell} 셀의 합계는 {stated}인데 읽은 사업의 합은 {found}입니다. 빠지거나 중복된 행이 없는지 확인하십시오.",
)
_MAY_BE_NO_PROJECT = Text(
    "{name} ({cell}) was read as a project, but may be a part of the row above, or no payment. If so, delete it.",
    "{name}({cell}) 행을 사업으로 읽었으나 위 행의 일부이거나 지급액이 아닐 수 있습니다. 그렇다면 행을 지우십시오.",
)
_NO_PROJECT = re.compile(
    r"(한도액?|예산액?|잔액|비[율중]|증감액?|\b(ceiling|budget|limit|headroom))$", re.IGNORECASE
)
_GRAND = re.compile(r"(총|합|총합|전체합)?계|총합|전체|(grand)?total|all(projects|contracts|schemes)")
_SUBTOTAL = re.compile(r".*[합소총]계|전체|총괄|(sub|grand)?total.*|.*total|all(projects|contracts|schemes)")
_MINISTRY = re.compile(r".{2,}[부청처]|.+위원회|(ministry|department)(of|for).+")
_COUNT = re.compile(r"\d+(건|개(사업)?|projects)")
_DITTO = re.compile(r"[〃\"”“″]|′′|''|상동|동상|ditto")
# The ways to split one payment. Parts of two ways hold the same money.
_SPLITS = [
    re.compile(
        r"(시설)?임대료|운영비용?|유지(관리|보수)비|부가(가치)?세|lease|rent|operatingcosts?|opex|vat"
    ),
    re.compile(r"국[고비]|지방비|시비|도비|군비|구비|시군비"),
]


@dataclass
class Project:
    words: dict[str, str]  # its name, and such of its other labels as it has
    rows: dict[str, Line] = field(default_factory=dict)  # by part, and "" for the whole
    is_total: bool = False

    @property
    def first(self) -> Line:
        return next(iter(self.rows.values()))

    @property
    def lines(self) -> list[Line]:
        """Those that add up to its payments."""
        filled = {part: line for part, line in self.rows.items() if line.role != "note"}
        return [line for part, line in filled.items() if part] or list(filled.values())

    @property
    def numbers(self) -> Floats:
        return sum((line.numbers for line in self.lines), np.zeros(len(self.first.rows)))


def _is_part(text: str) -> bool:
    return any(split.fullmatch(name_of(text)) for split in _SPLITS)


def _says_total(text: str) -> bool:
    """A bare 계 ends names too, such as 월계, so it counts only as a word."""
    return is_summary(text) or bool(_SUBTOTAL.fullmatch(name_of(text)) or re.search(r"[ (]계\b", text))


@dataclass
class ProjectRows:
    """The sheet is turned: each of the file's rows is a line, and `labels` gives the row of each field's words."""

    labels: dict[str, int]
    header: int
    log: UploadLog

    def sort(self, lines: list[Line]) -> tuple[list[Project], dict[Line, Text]]:
        """The projects, and why each other row is left out."""
        lines = [line for line in lines if line.column > self.header]
        repeated = {line: HEADERS_AGAIN for line in lines if self._repeats_headers(line)}
        lines = [line for line in lines if line not in repeated]
        gathered = self._gathered(lines) if lines else []
        projects = [own for own in gathered if not own.is_total]
        if not any(project.lines for project in projects):
            return [], {}
        for project in projects:
            self._check_parts(project)
        for name in sorted(self.labels.keys() - {"name"}, key=self.labels.__getitem__, reverse=True):
            self._fill_down(projects, name)
        projects = self._without_headings(projects)
        self._check_totals(gathered, projects)
        self._check_grand_total(gathered, projects)
        read = {line for project in projects for line in project.lines}
        return projects, repeated | {
            line: (_NOTHING if line.role == "note" else _TOTAL).fill(header=show(line.name))
            for line in lines
            if line not in read
        }

    def _repeats_headers(self, line: Line) -> bool:
        """As on each printed page. Its years are no amounts."""
        sheet, named_at = line.sheet, self.labels["name"]
        years = [read_period(sheet.text(row, line.column)) for row in line.rows]
        if years == [read_period(sheet.text(row, self.header)) for row in line.rows]:
            return True
        title = sheet.text(named_at, self.header) or sheet.text(named_at, max(self.header - 1, 0))
        if sheet.text(named_at, line.column) == title and any(own and own.calendar for own in years):
            raise sheet.refusal("file", named_at, line.column, _OTHER_YEARS)
        return False

    def _gathered(self, lines: list[Line]) -> list[Project]:
        sheet, named_at, found = lines[0].sheet, self.labels["name"], list[Project]()
        margin = [at for at in range(min(lines[0].rows, default=0)) if at not in self.labels.values()]
        splitting = [
            at
            for at in margin
            if any(
                _is_part(text := sheet.text(at, line.column)) or (at > named_at and is_total(text))
                for line in lines
            )
        ]
        stubs = [*self.labels.values(), *(at for at in margin if at < named_at and at not in splitting)]
        for line in lines:
            words = {name: sheet.text(at, line.column) for name, at in self.labels.items()}
            texts = [sheet.text(at, line.column) for at in splitting]
            if found and _is_part(words["name"]):
                texts, words["name"] = [words["name"], *texts], ""
            if found and _DITTO.fullmatch(words["name"]):
                words["name"] = found[-1].words["name"]
            part = " ".join(text for text in texts if text and not is_total(text))
            says_total = any(_says_total(sheet.text(at, line.column)) for at in stubs)
            last = found[-1] if found else None
            if (
                last
                and any(texts)
                and part not in last.rows
                and (last.is_total or not says_total)
                and all(
                    text in ("", last.words[name]) or _DITTO.fullmatch(text) for name, text in words.items()
                )
            ):
                last.rows[part] = line
            elif words["name"] or says_total or line.role == "note":
                found.append(Project(words, {part: line}, says_total))
            else:
                raise sheet.refusal("file", named_at, line.column, _NO_NAME)
        return found

    def _check_totals(self, gathered: list[Project], kept: list[Project]) -> None:
        """A name that only holds the word, as Total Care Hospital does, needs a sum to show it a total."""
        numbers, places = np.array([own.numbers for own in kept]), [own.first.column for own in kept]
        for own in gathered:
            name, line = own.words["name"], own.first
            if not (own.is_total and own.lines and _says_total(name)) or is_summary(name):
                continue
            at = bisect(places, line.column)
            if not any(
                _starts_with_sum(line, own.numbers, side) for side in (numbers[at:], numbers[:at][::-1])
            ):
                cell = line.sheet.cell(self.labels["name"], line.column)
                self.log.warn("possible_total", _MAY_BE_PROJECT, name=show(name), cell=cell)

    def _check_grand_total(self, gathered: list[Project], kept: list[Project]) -> None:
        """It shows a project that was dropped or counted twice. A word for a total that recurs marks subtotals."""
        totals = [own for own in gathered if own.is_total and own.lines]
        words = [name_of(own.words["name"] or "".join(own.words.values())) for own in totals]
        grand = [
            own
            for own, word in zip(totals, words, strict=True)
            if _GRAND.fullmatch(word) and words.count(word) == 1
        ]
        with np.errstate(all="ignore"):
            found = sum((own.numbers for own in kept), np.zeros(len(gathered[0].first.rows)))
            rounding = sum(line.rounding for own in (*kept, *grand) for line in own.lines)
            if grand and not any(agrees(own.numbers, found, rounding) for own in grand):
                stated, line = grand[-1].numbers, grand[-1].first
                at = int(np.argmax(np.nan_to_num(np.abs(stated - found))))
                cell = line.sheet.cell(line.rows[at], line.column)
                self.log.warn(
                    "total_differs",
                    _NOT_THE_SUM,
                    cell=cell,
                    stated=number(stated[at]),
                    found=number(found[at]),
                )

    def _check_parts(self, project: Project) -> None:
        whole, lines, first = project.rows.get(""), project.lines, project.first
        if lines and not project.words["name"]:
            raise first.sheet.refusal("file", self.labels["name"], first.column, _NO_NAME)
        if whole and whole.role != "note":
            rounding = sum(line.rounding for line in project.rows.values())
            fault = None if agrees(whole.numbers, project.numbers, rounding) else _NO_SUM
        else:
            parts = [name_of(part) for part, line in project.rows.items() if line in lines]
            is_one_way = any(all(map(split.fullmatch, parts)) for split in _SPLITS)
            fault = None if len(parts) < 2 or is_one_way else _OVERLAP
        if fault:
            name = show(project.words["name"])
            raise first.sheet.refusal(
                "file", self.labels["name"], first.column, _PARTS_UNCLEAR, name=name, fault=fault
            )

    def _fill_down(self, projects: list[Project], name: str) -> None:
        """A column that writes each label once means it for the rows below, until a label to its left changes.
        One that repeats its labels means nothing by an empty cell."""
        outer = [other for other, at in self.labels.items() if at < self.labels[name] and other != "name"]
        above, repeats, empty, within = "", False, list[tuple[Project, str]](), dict[str, str]()
        for project in projects:
            stated = {key: own for key in outer if (own := project.words[key]) and not _DITTO.fullmatch(own)}
            if _DITTO.fullmatch(text := project.words[name]):
                text = above
            else:
                repeats |= bool(text) and text == above and stated.items() <= within.items()
            if not stated.items() <= within.items():
                above, within = "", within | stated
            project.words[name] = "" if is_dash(text) else text
            if text:
                above = project.words[name]
            elif above and project.lines:
                empty.append((project, above))
        if empty and not repeats:
            for project, text in empty:
                project.words[name] = text
            first, at = empty[0][0].first, self.labels[name]
            header, cell = show(first.sheet.text(at, self.header) or name), first.sheet.cell(at, first.column)
            self.log.warn("labels_filled", _FILLED, header=header, count=len(empty), cell=cell)

    def _without_headings(self, projects: list[Project]) -> list[Project]:
        """Level payments add up by chance, so a sum makes a row a total only with a heading's name or an indent.
        A ministry that heads rows is theirs."""
        known = {name_of(text) for own in projects for key, text in own.words.items() if key != "name"} - {""}
        names = [name_of(project.words["name"]) for project in projects]
        is_label = [bool({own, own.removesuffix("계")} & known or _COUNT.fullmatch(own)) for own in names]
        is_ministry = ["ministry" not in self.labels and bool(_MINISTRY.fullmatch(own)) for own in names]
        # A heading is no part of another's sum.
        numbers = np.array([project.numbers for project in projects])
        numbers[np.logical_or(is_label, is_ministry)] = 0
        kept, read, ministry = list[Project](), set[Line](), ""
        for at, project in enumerate(projects):
            line, amounts = project.first, project.numbers
            if is_ministry[at] or is_label[at]:
                heads = not project.lines or _starts_with_sum(line, amounts, numbers[at + 1 :])
                if heads or _starts_with_sum(line, amounts, numbers[:at][::-1]):
                    if is_ministry[at]:
                        ministry = project.words["name"] if heads else ""
                    continue
            is_sum = line.is_proved and len(project.rows) == 1
            if not project.lines or (is_sum and line.parts[0].indent > line.indent):
                continue
            is_odd = np.ptp(amounts) > 0 or not all(project.words.values())
            if is_label[at] or (is_sum and is_odd):
                cell = line.sheet.cell(self.labels["name"], line.column)
                self.log.warn("possible_total", _MAY_BE_TOTAL, name=show(project.words["name"]), cell=cell)
            elif _NO_PROJECT.search(name := project.words["name"]) or (
                line.whole and not line.whole.is_proved and line.whole in read
            ):
                cell = line.sheet.cell(self.labels["name"], line.column)
                self.log.warn("possible_total", _MAY_BE_NO_PROJECT, name=show(name), cell=cell)
            read.add(line)
            project.words.setdefault("ministry", ministry)
            kept.append(project)
        return kept


def _starts_with_sum(line: Line, amounts: Floats, others: Floats) -> bool:
    """Whether the first few of `others` add up to `amounts`."""
    sums = others.cumsum(axis=0)
    if not len(sums):
        return False
    nearest = int(np.abs(sums - amounts).max(axis=1).argmin())
    return agrees(amounts, sums[nearest], line.rounding * (nearest + 2))

"""What a header means: a field by its name, title or alias, a part of one, or what the caller says it does."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Reason, Refusal, join_path, show
from app.schema.words.text import Text
from app.sheets.files.grid import Sheet, column_number, quoted
from app.sheets.notation.units import Unit, read_unit, split_header
from app.sheets.query.declared import is_numeric
from app.sheets.query.options import Query
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import in_each_language, is_total, name_of, squeezed, unnumbered, without_total
from app.sheets.upload.statement_lines import statement_line
from app.sheets.upload.targets import Target

_NO_SERIES = Refusal(
    "unknown_series",
    "names {count} series of this kind. {mend}",
    "{field}이(가) 가리키는 입력 항목이 {count}. {mend}",
)
_NO_HEADER = Refusal(
    "empty_header",
    "is empty. Give the header of its column.",
    "{field}이(가) 비어 있습니다. 읽을 항목의 머리글을 입력하십시오.",
)
_NOT_FOUND = Refusal(
    "header_not_found",
    "is {header}, which heads no values in the file. {mend}",
    "{field}에 입력한 {header}은(는) 파일에 없거나 값이 없는 항목입니다. {mend}",
)
_CHOSEN_TWICE = Refusal(
    "series_chosen_twice",
    "fills a series that {other} fills too. Keep one.",
    '{field}과(와) "{other}"이(가) 같은 항목을 채웁니다. 하나만 남기십시오.',
)
_NO_SUM = Refusal(
    "not_summable",
    "names a field that holds no numbers. Choose one line with column.{path}.",
    '{field}은(는) 숫자 항목이 아니어서 더할 수 없습니다. "column.{path}"(으)로 한 줄만 지정하십시오.',
)
_HEADED_TWICE = Refusal(
    "headed_twice",
    "is headed more than once: {lines}. Choose one with column.{path}={key}, or add them with sum.{path}={keys}.",
    '{field}에 해당하는 줄이 둘 이상입니다: {lines}. "column.{path}={key}"(으)로 하나를 고르거나 "sum.{path}={keys}"(으)로 더하십시오.',
)
_SIDES = {"cost": "outflows", "revenue": "inflows", "income": "inflows"}
YEAR = "year"  # `column.year` names the column of periods


@dataclass(frozen=True)
class Choice:
    """A line that the caller gave to a field. A (%) or (fraction) after it says how to read its numbers."""

    parameter: str
    target: Target | None  # None for the periods
    header: str
    unit: Unit | None = None
    negative: bool = False

    def column_in(self, sheet: Sheet) -> int | None:
        """If it is a column's letter or, where series run across, a row's number; with or without @."""
        name = self.header.removeprefix("@")
        if re.fullmatch("[1-9][0-9]{0,5}" if sheet.turned else "[A-Z]{1,3}", name):
            return int(name) - 1 if sheet.turned else column_number(name)
        return None

    @property
    def is_key(self) -> bool:
        return bool(re.fullmatch("@(?:[0-9]+|[A-Z]{1,3})", self.header))


class Meaning(NamedTuple):
    targets: tuple[Target, ...] = ()  # more than one if the header is ambiguous
    is_part: bool = False  # as 공사비 is of construction cost, though it may stand for the whole


class Headers:
    def __init__(self, targets: list[Target], query: Query | None = None) -> None:
        self.targets, query = targets, query or Query()
        self.named = next((target for target in targets if target.named), None)
        # In a project's statement every cost and income counts, whatever it is called.
        self.is_statement = any(target.phase == "construction" and target.wanted for target in targets)
        self._ranked: dict[str, list[tuple[int, Target]]] = {}
        self._meanings: dict[Heading, Meaning] = {}
        for target in targets:
            for name, rank in ({} if target.named else target.names()).items():
                self._ranked.setdefault(name, []).append((rank, target))
        self.choices = [self._choice("column", path, header) for path, header in query.columns.items()]
        for path, headers in query.sums.items():
            self.choices += [
                self._choice("sum", path, h.strip()) for h in headers.removesuffix(";").split(";")
            ]
        self._check_once()
        self._chosen = {squeezed(c.header) for c in self.choices if c.target and not c.is_key} - {""}

    def _choice(self, verb: str, path: str, header: str) -> Choice:
        parameter, is_year = f"{verb}.{path}", (verb, path) == ("column", YEAR)
        meant = [] if is_year else self._meant(path)
        if len(meant) != 1 and not is_year:
            paths = [target.pattern for target in meant or self.targets]
            count = Text("several", "여럿입니다") if meant else Text("no", "없습니다")
            raise InputError(
                parameter, _NO_SERIES(count=count, mend=suggestion("" if meant else path, paths))
            )
        if verb == "sum" and not is_numeric(meant[0].item):
            raise InputError(parameter, _NO_SUM(path=path))
        negative = verb == "sum" and header.startswith("-")
        if not (header := header[negative:].strip()):
            raise InputError(parameter, _NO_HEADER())
        name, bracket, rest = header.rpartition("(")
        unit = read_unit(rest) if bracket and name else None
        if unit is None or unit.is_money:
            name, unit = header, None
        return Choice(parameter, meant[0] if meant else None, name.strip(), unit, negative)

    def _check_once(self) -> None:
        parameters: dict[str, str] = {}
        for choice in self.choices:
            first = parameters.setdefault(choice.target.path if choice.target else "", choice.parameter)
            if first != choice.parameter:
                raise InputError(choice.parameter, _CHOSEN_TWICE(other=first))

    def _meant(self, header: str) -> list[Target]:
        if self.named:
            stem, _, name = header.removeprefix(self.named.prefix).partition(".")
            if name and squeezed(stem) == squeezed(join_path(self.named.keys)):
                return [self.named.member(name)]
        ranked = self._ranked.get(squeezed(header), [])
        best = min((rank for rank, _ in ranked), default=0)
        return [target for rank, target in ranked if rank == best]

    def targets_for(self, label: str, group: str) -> list[Target]:
        """By the fields' own names. More than one means that the header is ambiguous."""
        bare = split_header(label)[0]
        spellings = [f"{split_header(group)[0]} {bare}"] if group and squeezed(bare) else []
        spellings += [bare, label] if self.named else [label, bare]  # a series' own name takes no unit
        return next((meant for spelling in spellings if (meant := self._meant(spelling))), [])

    def meaning(self, heading: Heading) -> Meaning:
        if heading not in self._meanings:
            self._meanings[heading] = self._meaning(heading)
        return self._meanings[heading]

    def _meaning(self, heading: Heading) -> Meaning:
        label, group = heading.text, heading.group
        if is_total(label):
            whole = self.meaning(Heading(group, heading.groups[:-1])) if group else Meaning()
            return whole if all(target.is_money for target in whole.targets) else Meaning()
        meant = self.targets_for(label, group) or self.targets_for(unnumbered(label), unnumbered(group))
        usual = None if any(target.is_record for target in self.targets) else statement_line(label)
        usual_targets = (
            [t for t in self._meant(usual.field) if t.name == usual.field] if usual and usual.field else []
        )
        # 고정운영비 is a project's operating cost before it is a term of some scheme.
        if (
            meant
            and usual
            and usual.field not in (None, meant[0].name)
            and (usual_targets or not meant[0].wanted)
        ):
            titles = (meant[0].title.ko, meant[0].title.en) if meant[0].wanted else ()
            spellings = {label, label.rpartition(" (")[0]}  # a template adds the unit
            meant = meant if spellings & {meant[0].name, *titles} else []
        if not meant and not usual_targets and (usual is None or usual.sort in ("flows", "balance")):
            meant = [
                t for t in self.targets_for(without_total(name_of(label)), group) if t.is_money and t.wanted
            ]
        meant = meant or usual_targets
        if not meant and group and (side := _SIDES.get(name_of(label).removesuffix("s"))):
            meant = self._meant(f"{split_header(group)[0]} {side}")  # Costs under PSC
        if not meant and (halves := in_each_language(label)):
            first, second = (self.meaning(Heading(half, heading.groups)) for half in halves)
            return first if first.targets == second.targets else Meaning()
        return Meaning(tuple(meant), bool(usual and usual.sort == "part" and usual_targets))

    def knows(self, heading: Heading) -> bool:
        return bool(self.meaning(heading).targets or (self._chosen and self._chosen & {*_spellings(heading)}))


def _spellings(heading: Heading) -> list[str]:
    """From the most exact."""
    label = heading.text
    return [
        squeezed(label),
        squeezed(split_header(label)[0]),
        squeezed(f"{heading.group} {label}"),
        name_of(label),
    ]


def chosen_column(table: Table, choice: Choice) -> int:
    columns = [] if choice.is_key else _headed(table, choice.header)
    if len(columns) > 1:
        raise InputError(choice.parameter, headed_twice(table, choice.parameter.partition(".")[2], columns))
    column = columns[0] if columns else choice.column_in(table.sheet)
    if column is None or column not in table.filled:
        known = dict.fromkeys(header[:60] for own in table.filled if (header := table.header(own)))
        raise InputError(
            choice.parameter, _NOT_FOUND(header=show(choice.header), mend=suggestion(choice.header, known))
        )
    return column


def _headed(table: Table, header: str) -> list[int]:
    wanted, filled = squeezed(header), set(table.filled)
    headings = {column: heading for column, heading in table.headings.items() if column in filled}
    if exact := [column for column, heading in headings.items() if heading.text == header]:
        return exact
    spelled = {column: _spellings(heading) for column, heading in headings.items()}
    tries = (
        [column for column, own in spelled.items() if wanted and own[rank] == wanted] for rank in range(4)
    )
    return next(filter(None, tries), [])


def headed_twice(table: Table, path: str, columns: list[int]) -> Reason:
    sheet, columns = table.sheet, columns[:10]
    cells = [(quoted([table.header(column)]), sheet.cell(table.header_row, column)) for column in columns]
    lines = Text(
        ", ".join(f"{name} in {cell}" for name, cell in cells),
        ", ".join(f"{name}({cell})" for name, cell in cells),
    )
    return _HEADED_TWICE(
        lines=lines, path=path, key=sheet.key(columns[0]), keys=";".join(map(sheet.key, columns))
    )

"""Accounts for each line that fills no field: it is skipped for a reason, or it may belong to one and is refused."""

from dataclasses import dataclass

from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import Percentage, quoted
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import is_total, name_of
from app.sheets.tables.lines import Line, may_hold
from app.sheets.tables.log import UploadLog, listed
from app.sheets.tables.ties import made_of
from app.sheets.upload.headers import Headers
from app.sheets.upload.statement_lines import (
    is_charge,
    is_cost,
    is_investment,
    is_residual_value,
    reason_to_skip,
    resembles,
    rest_of_side,
    sort_of,
    speaks_of_charge,
)
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import Matching, Term

_MAY_BELONG = Refusal(
    "line_not_understood",
    "{cell} is {header}, {why}. To count it, send sum.{path}={with_it}; to leave it out, {without}.",
    '{cell}의 {header}은(는) {why}. 포함하려면 "sum.{path}={with_it}", 빼려면 "{without}"(으)로 지정하십시오.',
)
_ONE_OR_ALL = Refusal(
    "lines_without_total",
    "{cell} is {header}, {why}. To read one alone, send column.{path}={key}; to add them up, send sum.{path}={keys}.",
    '{cell}의 {header}은(는) {why}. 하나만 읽으려면 "column.{path}={key}", 모두 더하려면 "sum.{path}={keys}"(으)로 지정하십시오.',
)
_UNCLEAR_TOTAL = Refusal(
    "unclear_total",
    "{cell} is {header}, {why}. Correct the file, or say what to read: {first} or {second}.",
    '{cell}의 {header}은(는) {why}. 파일을 고치거나 "{first}" 또는 "{second}"(으)로 읽을 줄을 지정하십시오.',
)
_NOTHING_MATCHED = Refusal(
    "no_known_header",
    "has no header{where} that names a series to fill. {found}Use the headers {paths}, or name yours, as in column.{path}={header}.",
    '{field}{where}에서 입력 항목에 해당하는 머리글을 찾지 못했습니다. {found}머리글을 {paths}(으)로 바꾸거나 "column.{path}={header}"처럼 지정하십시오.',
)
EMPTY_LINES = Refusal(
    "no_values",
    "has no values under {headers}. Fill them in.",
    "{field}의 {headers} 항목에 값이 없습니다. 값을 입력하십시오.",
)
_IN_GROUP = Text(
    "one of several parts under {group}, with no total",
    "{group} 아래의 여러 항목 중 하나인데 합계가 없습니다",
)
_IN_TOTAL = Text(
    "which is not understood, yet adds up to {total} with lines that were read",
    "뜻을 알 수 없으나 읽은 항목들과 함께 {total}에 합산되어 있습니다",
)
_BY_NAME = Text(
    "which is not understood, and may belong to {path}", "뜻을 알 수 없으나 {path}에 속할 수 있습니다"
)
_NOT_THE_SUM = Text("which is not the sum of the lines before it", "앞선 항목들의 합과 다릅니다")
_MAY_HOLD = Text("which may or may not hold {part}", "{part}을(를) 포함한 금액인지 알 수 없습니다")
_FAR_MORE = Text(
    "which is over twice the parts of construction cost that were found",
    "파일에서 찾은 건설비 세부 항목 합의 두 배를 넘습니다",
)
_EMPTY = Text("{header} has no values.", "{header} 항목에 값이 없습니다.")
_WORDS = Text("{header} holds no numbers.", "{header} 항목에는 숫자가 없습니다.")
_APART = Text("{header} stands apart, above the table.", "{header} 항목은 표 위에 따로 적힌 값입니다.")
_PART = Text(
    "{header} is part of {whole}, which was read.", "{header} 항목은 읽은 항목 {whole}에 포함되어 있습니다."
)
_TOTAL = Text("{header} is a total of other lines.", "{header} 항목은 다른 항목들의 합계입니다.")
_SUMMARY = Text("{header} is computed from other lines.", "{header} 항목은 다른 항목으로 계산한 값입니다.")
_GAVE_WAY = Text("{header} gave way to a parameter.", "{header} 항목 대신 매개변수로 지정한 값을 썼습니다.")
_REPEATS = Text("{header} gives again what other lines do.", "{header} 항목은 읽은 항목과 겹치는 내용입니다.")
_NOT_NAMED = Text("{header} was not among the lines named.", "{header} 항목은 읽도록 지정하지 않았습니다.")
_REFUSED = Text("{header} needs a decision: see the errors.", "{header} 항목은 어떻게 읽을지 정해야 합니다.")
_UNKNOWN = Text("{header} names no field.", "{header} 항목에 해당하는 입력이 없습니다.")
_UNHEADED = Text("No header.", "머리글이 없습니다.")
_STRANGERS = Text(
    "These columns of numbers name no field, and were not used: {names}. To use one, send column.FIELD=Header.",
    '다음 숫자 열은 해당하는 입력 항목이 없어 쓰지 않았습니다: {names}. 쓰려면 "column.항목=머리글"을 지정하십시오.',
)


@dataclass
class UnreadLines:
    table: Table
    lines: list[Line]
    headers: Headers
    matching: Matching
    given: set[str]
    only_chosen: bool
    period_group: str  # a header that reaches over the periods too is a title, and groups nothing

    def __post_init__(self) -> None:
        terms = self.matching.terms
        self.read = {term.line: term for term in reversed(terms) if not term.negative}
        self.figures = set(self.table.figures)
        self.used = {term.line for term in terms}
        self.settled = self.given | {term.target.path for term in terms if term.chosen}
        self.holders = {whole: term for line, term in self.read.items() for whole in line.wholes()}
        self.strangers: list[Line] = []  # not understood, and not left out by the caller
        # By name, the fields added up from parts with no total, to which any unknown line may belong.
        closed = {
            term.target.name
            for line, term in self.read.items()
            if not self.headers.meaning(line.heading).is_part or speaks_of_charge(line.header)
        }
        self.open = {t.target.name: t.target for t in self.read.values() if t.target.name not in closed}

    def account(self, log: UploadLog) -> dict[Line, Text]:
        """Why each unread line is skipped. What cannot be is added to the matching's problems."""
        reasons, strangers, figures = {}, [], self.figures
        if not self.only_chosen:
            self._check_variable_cost()
            self._check_investment()
        for before, line in zip([None, *self.lines], self.lines, strict=False):
            if line in self.used:
                continue
            reason = self._reason(line) or self._refuse_if_it_may_belong(line, before)
            if reason is None:
                reason = _UNKNOWN if line.header else _UNHEADED
                strangers += [line.name] if line.column in figures else []
                target = self._suspected(line)[0]
                if line.column in figures and not (target and target.path in self.settled):
                    self.strangers.append(line)
            whole = next((whole.name for whole in line.wholes() if whole in self.used), "")
            reasons[line] = reason.fill(header=show(line.name), whole=show(whole))
        if strangers and not self.headers.choices:
            log.warn("columns_skipped", _STRANGERS, names=quoted(strangers))
        if not self.matching.terms and not self.matching.problems:
            self.matching.problems.append(self._nothing_matched(figures))
        return reasons

    def _reason(self, line: Line) -> Text | None:
        targets = self.headers.meaning(line.heading).targets
        if line in self.matching.refused or any(whole in self.matching.refused for whole in line.wholes()):
            return _REFUSED
        if line.is_apart:
            return _APART
        if line.role == "note":
            return _WORDS if line.has_values else _EMPTY
        if any(whole in self.used for whole in line.wholes()):
            return _PART
        if line.role == "summary":
            return _SUMMARY
        if line.is_proved and (line in self.holders or is_total(line.header)):
            return _TOTAL
        if self.only_chosen:
            return _NOT_NAMED
        if targets:
            return _GAVE_WAY if any(target.path in self.settled for target in targets) else _REPEATS
        if self.headers.is_statement:
            return _SUMMARY if sort_of(line.header) == "flows" else self._understood(line)
        return None

    def _understood(self, line: Line) -> Text | None:
        """Beside side income alone, a line headed 통행료 is likelier the bulk of revenue than a tariff."""
        return None if is_charge(line.header) and "revenue" in self.open else reason_to_skip(line.header)

    def _refuse_if_it_may_belong(self, line: Line, before: Line | None) -> Text | None:
        if not line.numbers.any() or isinstance(line.sheet.at(line.rows[0], line.column), Percentage):
            return None
        if self._understood(line):  # understood, though this kind has no use for it
            return None
        if is_total(line.header):
            term = self.read.get(before) if before else None
            if not term or term.chosen or not self.headers.meaning(term.line.heading).is_part:
                return None
            path = term.target.path
            options = {"first": f"column.{path}={line.key}", "second": self._as_read(term.target)}
            return self._refuse(line, path, _UNCLEAR_TOTAL, why=_NOT_THE_SUM, **options)
        if line.says_total and len(made_of(line.numbers, line.rounding, list(self.read)) or ()) > 1:
            return _TOTAL  # of lines that were read, though they do not stand next to it
        target, why = self._suspected(line)
        if target is None and (target := self._continued_by(line, before)):
            why = _BY_NAME.fill(path=target.path)
        if (
            target is None
            or target.path in self.settled
            or any(whole.role == "summary" and not whole.is_proved for whole in line.wholes())
        ):
            return None
        fellows = self.matching.of(target.path) or [
            Term(target, other)
            for other in self.lines[:200]
            if other is not line and other.heading.group == line.heading.group != "" and other.role != "note"
        ]
        if not self.matching.of(target.path) and fellows:  # they may be scenarios as well as parts
            keys = ";".join(
                term.line.key for term in sorted([*fellows, Term(target, line)], key=lambda t: t.line.column)
            )
            self.settled.add(target.path)
            self.matching.refused.update(term.line for term in fellows)
            return self._refuse(
                line, target.path, _ONE_OR_ALL, why=why, path=target.path, key=line.key, keys=keys
            )
        # A residual value is often written as a cost below zero.
        turned = target.name == "inflows" and line.total < 0 and is_residual_value(line.header)
        with_it = ";".join(_keys([*fellows, Term(target, line, turned)]))
        without = f"sum.{target.path}={';'.join(_keys(fellows))}" if fellows else "only=named"
        return self._refuse(
            line, target.path, _MAY_BELONG, why=why, path=target.path, with_it=with_it, without=without
        )

    def _suspected(self, line: Line) -> tuple[Target | None, Text]:
        group = line.heading.group
        above = self.headers.meaning(Heading(group)).targets if group not in ("", self.period_group) else ()
        if len(above) == 1 and above[0].is_money and not self._is_read_whole(above[0]):
            return above[0], _IN_GROUP.fill(group=show(group))
        whole = next((whole for whole in line.wholes() if whole in self.holders and whole.is_proved), None)
        name = "revenue" if is_charge(line.header) else resembles(line.header)
        like = next((t for t in self.headers.targets if t.name == name and t.wanted), None)
        if whole:
            term = self.holders[whole]
            if self.headers.is_statement or self.headers.meaning(term.line.heading).is_part:
                return self._spent_on(line) or like or term.target, _IN_TOTAL.fill(total=show(whole.name))
        for own, term in self.read.items() if (side := rest_of_side(line.header)) else ():
            if term.target.name == side and not own.says_total and not own.is_proved:
                return term.target, _BY_NAME.fill(path=term.target.path)
        for own, term in self.read.items() if is_cost(line.header) and not line.whole else ():
            if term.target.name == "outflows" and not own.says_total and not may_hold(own, line):
                return term.target, _BY_NAME.fill(path=term.target.path)
        if self.headers.is_statement and like and not line.is_proved:
            target = self._spent_on(line) or like
            return target, _BY_NAME.fill(path=target.path)
        if (
            self.headers.is_statement
            and not line.whole
            and not line.is_proved
            and (unfinished := self._open_to(line))
        ):
            return unfinished, _BY_NAME.fill(path=unfinished.path)
        return None, _BY_NAME

    def _continued_by(self, line: Line, before: Line | None) -> Target | None:
        """Construction, if a line of its years alone directly follows one that is no total, as Contingency does."""
        term = self.read.get(before) if before else None
        if not term or term.line.says_total or term.line.is_proved or line.whole or line.is_proved:
            return None
        is_amount = bool(line.header) and line.column in self.figures and abs(line.numbers).max() > 1
        return term.target if is_amount and self._spent_on(line) is term.target else None

    def _open_to(self, line: Line) -> Target | None:
        """Of the fields with no total in this line's phase, the one whose parts stand nearest."""
        if not line.header or line.column not in self.figures:
            return None
        phase = "construction" if self._spent_on(line) else "operation"
        parts = [t for t in self.read.values() if t.target.name in self.open and t.target.phase == phase]
        return min(parts, key=lambda term: abs(term.line.column - line.column)).target if parts else None

    def _is_read_whole(self, target: Target) -> bool:
        return any(
            not self.headers.meaning(term.line.heading).is_part for term in self.matching.of(target.path)
        )

    def _spent_on(self, line: Line) -> Target | None:
        """Construction, if the line has amounts in its years alone, or ends before any operating amount."""
        building = [term for term in self.read.values() if term.target.phase == "construction"]
        if not building:
            return None
        operating = [t.line.numbers for t in self.read.values() if t.target.is_money and t not in building]
        opening = min((at for own in operating for at in own.nonzero()[0][:1]), default=0)
        idle = sum(abs(term.line.numbers) for term in building) == 0
        return None if line.numbers[opening:].any() and line.numbers[idle].any() else building[0].target

    def _check_variable_cost(self) -> None:
        """A line called the total of operating cost, beside a variable cost that nothing ties to it."""
        by_name = {term.target.name: term for term in self.read.values()}
        total, part = by_name.get("operating_cost"), by_name.get("variable_cost")
        if not total or not part or total.chosen or not total.line.says_total or total.line.is_proved:
            return
        is_fixed = name_of(total.line.heading.group + total.line.header).count("고정") or "fixed" in name_of(
            total.line.header
        )
        if (
            not is_fixed
            and total.line not in part.line.wholes()
            and not any(w in part.line.wholes() for w in total.line.wholes())
        ):
            path, key = total.target.path, total.line.key
            options = {"first": f"column.{path}={key}", "second": f"sum.{path}={key};-{part.line.key}"}
            self._refuse(
                total.line, path, _UNCLEAR_TOTAL, why=_MAY_HOLD.fill(part=show(part.line.name)), **options
            )

    def _check_investment(self) -> None:
        """Prices and interest do not double a cost, so the parts shown are not all of it."""
        target = self.open.get("construction_cost")
        if not target or target.path in self.settled:
            return
        found = sum(abs(term.line.total) for term in self.matching.of(target.path))
        for line in self.lines:
            if is_investment(line.header) and abs(line.total) > 2 * found and not line.is_proved:
                options = {"first": f"column.{target.path}={line.key}", "second": self._as_read(target)}
                self._refuse(line, target.path, _UNCLEAR_TOTAL, why=_FAR_MORE, **options)
                return

    def _as_read(self, target: Target) -> str:
        return f"sum.{target.path}={';'.join(_keys(self.matching.of(target.path)))}"

    def _refuse(self, line: Line, path: str, sort: Refusal, /, **facts: object) -> Text:
        row = max(0, self.table.header_row)
        self.matching.problems.append(
            line.sheet.refusal(path, row, line.column, sort, header=show(line.name), **facts)
        )
        return _REFUSED

    def _nothing_matched(self, figures: set[int]) -> InputError:
        if empty := [
            line.header for line in self.lines if not line.has_values and self.headers.knows(line.heading)
        ]:
            return InputError("file", EMPTY_LINES(headers=quoted(empty)))
        found, name = [line.name for line in self.lines if line.column in figures], self.table.sheet.name
        paths = [target.pattern for target in self.headers.targets]
        headed = Text("Its numbers are headed {names}. ", "숫자가 있는 항목은 {names}입니다. ")
        return InputError(
            "file",
            _NOTHING_MATCHED(
                where=Text(f" in sheet {show(name).en}", f"의 {show(name).ko} 시트") if name else "",
                found=headed.fill(names=quoted(found)) if found else "",
                paths=listed(paths),
                path=paths[0],
                header=next(filter(is_total, found), found[0])[:60] if found else Text("Header", "머리글"),
            ),
        )


def log_skipped(table: Table, reasons: dict[Line, Text], log: UploadLog) -> None:
    top, filled = max(table.header_row, 0), set(table.filled)
    for line, reason in reasons.items():
        last = len(table.sheet.rows) - 1 if line.column in filled else top
        log.skip(table.sheet.span(top, last, line.column), reason)


def _keys(terms: list[Term]) -> list[str]:
    return ["-" * term.negative + term.line.key for term in terms]

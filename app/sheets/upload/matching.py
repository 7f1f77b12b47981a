"""Decides which lines fill which field."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import quoted
from app.sheets.notation.units import Unit, split_header
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import is_derived, is_total
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import UploadLog, listed
from app.sheets.tables.titles import Basis
from app.sheets.upload.headers import Choice, Headers
from app.sheets.upload.statement_lines import (
    FIELDS_WITHIN,
    NET,
    SIDES,
    are_capital_and_running_cost,
    is_free_cash_flow,
    is_other_revenue,
    is_private_cost,
    is_revenue,
    names_takings,
    resembles,
    side_of,
    sort_of,
)
from app.sheets.upload.targets import Target
from app.sheets.upload.totals import Totals, share_a_total

_AMBIGUOUS = Refusal(
    "ambiguous_header",
    "{cell} is {header}, which could mean {paths}. Head it with one, or send column.{path}={key}.",
    '{cell}의 {header}이(가) "{paths}" 중 어느 것인지 알 수 없습니다. 머리글을 그중 하나로 바꾸거나 "column.{path}={key}"(으)로 지정하십시오.',
)
_DERIVED = Refusal(
    "derived_line",
    "{cell} is marked {mark}, but this field takes each period's own amount, undiscounted. Add that line; or, to read this one as it stands, send column.{path}={key}.",
    '{cell}에 {mark} 표시가 있으나 이 항목에는 기간별 할인 전 금액이 필요합니다. 그 줄을 추가하거나, 그대로 읽으려면 "column.{path}={key}"(으)로 지정하십시오.',
)
_OTHER_TIMELINE = Refusal(
    "series_of_two_timelines",
    "{cell} is {header}, read as {path}, whose years are not the periods of {other}. Send one of the two in `request`, or name this column with column.FIELD.",
    '{cell}의 {header}을(를) {path}(으)로 읽었으나 {other}과(와) 기간 단위가 다릅니다. 한쪽은 파일과 따로 입력하거나 "column.항목"으로 이 줄을 지정하십시오.',
)
_AFTER_SUBSIDY = Refusal(
    "cost_after_subsidy",
    "{cell} is {header}, which is after the subsidy, but this field is before it. Add the subsidy's line, as in sum.{path}={key};{subsidy}.",
    '{cell}의 {header}은(는) 건설보조금을 뺀 금액인데 이 항목에는 빼기 전 금액이 필요합니다. "sum.{path}={key};{subsidy}"처럼 건설보조금 줄을 더하십시오.',
)
_INFERRED = Text(
    "Every other column of numbers was taken as one of {path}: {names}. To choose, send column.{path}.NAME=Header.",
    '나머지 숫자 열을 모두 {path} 항목으로 읽었습니다: {names}. 직접 고르려면 "column.{path}.이름=머리글"을 지정하십시오.',
)
_ONLY_SERIES = Text(
    "Taken because it is the only series in the file.", "파일에 있는 유일한 자료여서 사용했습니다."
)
_ADDED = Text(
    "{path} was read as {formula}. No total in the file confirms that, so check it.",
    "{path}을(를) {formula}(으)로 읽었습니다. 파일에 이를 검증할 합계가 없으니 확인하십시오.",
)
_UNKNOWN_PARTS = Text(
    "{path} was read from the total {header}, which also holds {names}. Check that they belong to it.",
    "{path}(으)로 읽은 합계 {header}에는 {names}도 들어 있습니다. 이 항목에 속하는 금액인지 확인하십시오.",
)
_NET_DIFFERS = Text(
    "{net} is not {inflows} less {outflows}. The net flow was read, and the other two were not.",
    "{net}이(가) {inflows}에서 {outflows}을(를) 뺀 값과 다릅니다. 순현금흐름만 읽었습니다.",
)
_COSTS = {"construction_cost", "operating_cost"}


@dataclass(frozen=True)
class Term:
    """A line that a field is made of, alone or in a sum."""

    target: Target
    line: Line
    negative: bool = False
    unit: Unit | None = None  # as the caller gave it
    chosen: bool = False  # by the caller


@dataclass
class Matching:
    terms: list[Term] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)  # a field with one has no terms
    unproved: list[Text] = field(default_factory=list)  # sums that no total confirms
    refused: set[Line] = field(default_factory=set)  # the lines that those are about

    def of(self, path: str) -> list[Term]:
        return [term for term in self.terms if term.target.path == path]


def formula_of(terms: list[Term], *, quote: bool = False) -> str:
    names = [
        (f"{t.line.heading.group} " if is_total(t.line.header) else "").lstrip() + t.line.name for t in terms
    ]
    signed = [
        f"{'−' if term.negative else '+'} {show(name).en if quote else name}"
        for term, name in zip(terms[:20], names, strict=False)
    ]
    return (
        " ".join(signed).removeprefix("+ ")
        if len(terms) > 1 or terms[0].negative or quote
        else names[0] * bool(terms[0].line.header)
    )


@dataclass
class Matcher:
    table: Table
    lines: list[Line]
    headers: Headers
    given: set[str]  # the paths that parameters set
    basis: Basis
    log: UploadLog
    is_subsidised: bool = False  # by the request
    found: Matching = field(default_factory=Matching)

    def match(self, chosen: list[tuple[Choice, int]], *, only_chosen: bool) -> Matching:
        by_column = {line.column: line for line in self.lines}
        self.found.terms = [
            Term(choice.target, by_column[column], choice.negative, choice.unit, chosen=True)
            for choice, column in chosen
            if choice.target and column in by_column
        ]
        if not only_chosen:
            self._recognise()
            self._infer()
        self._check_one_timeline()
        return self.found

    def _refuse(self, line: Line, path: str, sort: Refusal, /, **facts: object) -> None:
        row = max(0, self.table.header_row)
        self.found.problems.append(line.sheet.refusal(path, row, line.column, sort, key=line.key, **facts))
        self.found.refused.add(line)

    def _named(self) -> dict[str, tuple[Target, list[Line]]]:
        """By path, the lines that name each field which is not settled yet."""
        taken = {term.line for term in self.found.terms if not term.negative}
        settled = {term.target.path for term in self.found.terms} | self.given
        named: dict[str, tuple[Target, list[Line]]] = {}
        free = [line for line in self.lines if line.has_values and not line.is_apart and line not in taken]
        for line in free:
            meant = [t for t in self.headers.meaning(line.heading).targets if t.path not in settled]
            if len(meant) > 1:
                paths = listed([target.path for target in meant])
                self._refuse(
                    line, "file", _AMBIGUOUS, header=show(line.header), paths=paths, path=meant[0].path
                )
            elif (
                meant
                and not self._is_inside_a_choice(line, meant[0], taken)
                and not self._is_of_building(line)
            ):
                named.setdefault(meant[0].path, (meant[0], []))[1].append(line)
        groups: dict[str, list[Line]] = {}
        for line in self.lines:
            groups.setdefault(line.heading.group, []).extend([line] if line.role != "note" else [])
        for group, members in groups.items():  # a field's header over one line, such as 금액, names that line
            meant = list(self.headers.meaning(Heading(group)).targets) if group else []
            if (
                len(members) == len(meant) == 1
                and meant[0].path not in {*settled, *named}
                and members[0].role == "unknown"
                and members[0] not in taken
                and not sort_of(members[0].header)
            ):
                named[meant[0].path] = meant[0], members
        building = [t for t in self.headers.targets if t.name == "construction_cost" and t.wanted]
        if len(building) == 1 and building[0].path not in settled:
            target, parts = named.pop(building[0].path, (building[0], []))
            named |= (
                {target.path: (target, own)} if (own := self._with_private_cost(target, parts, free)) else {}
            )
        for target, own in named.values():  # at nominal prices, the rise in prices is spent too
            if self.basis == "nominal" and target.phase == "construction":
                own += [line for line in free if sort_of(line.header) == "escalation"]
            if target.name == "revenue" and all(self.headers.meaning(line.heading).is_part for line in own):
                own += [line for line in free if is_other_revenue(line.header) and not line.whole]
        return named

    def _with_private_cost(self, target: Target, named: list[Line], free: list[Line]) -> list[Line]:
        """With no subsidy, what the private partner builds for is the whole cost, and outranks some of its parts."""
        own = [line for line in free if is_private_cost(line.header) and line.numbers.any()]
        if (
            not own
            or not all(self.headers.meaning(line.heading).is_part for line in named)
            or sum(abs(line.total) for line in named) > 0.999 * abs(own[0].total)
        ):
            return named
        subsidy = next(
            (line for line in free if sort_of(line.header) == "subsidy" and line.numbers.any()), None
        )
        if not subsidy and not self.is_subsidised:
            return [*own, *named]
        turned = subsidy and subsidy.total * own[0].total < 0
        key = "-" * bool(turned) + subsidy.key if subsidy else "건설보조금"
        self._refuse(
            own[0], target.path, _AFTER_SUBSIDY, header=show(own[0].name), path=target.path, subsidy=key
        )
        return []

    def _is_of_building(self, line: Line) -> bool:
        """Levies and insurance are usual parts of operating cost, but not where they add up to construction cost."""
        own = self.headers.meaning(line.heading)
        wholes = [self.headers.meaning(whole.heading).targets for whole in line.wholes() if whole.is_proved]
        is_built = any(target.phase == "construction" for targets in wholes for target in targets)
        return is_built and own.is_part and own.targets[0].phase != "construction"

    def _is_inside_a_choice(self, line: Line, target: Target, taken: set[Line]) -> bool:
        """A total that the caller chose is read whole, so its parts must not count again."""
        if any(term.line is line for term in self.found.terms):
            return False  # the caller took it off
        holders = [
            term.target.name for term in self.found.terms if term.line in taken and term.line in line.wholes()
        ]
        return any(target.name in FIELDS_WITHIN.get(name, ()) for name in holders)

    def _recognise(self) -> None:
        totals, picked = Totals(self.table, self.headers, self.basis), []
        for target, named in self._named().values():
            try:
                picked.append((target, totals.lines_for(target, named)))
            except InputError as problem:
                self.found.problems.append(problem)
                self.found.refused.update(named)
        picked = self._net_or_sides(picked)
        read_as = {term.line: term.target.name for term in self.found.terms if not term.negative}
        read_as |= {line: target.name for target, lines in picked for line in lines}
        for target, lines in picked:
            marks = [mark for mark in lines[0].qualifiers if is_derived(mark)]
            if marks and target.is_money and not is_derived(" ".join(target.item.get("x-aliases", ()))):
                self._refuse(lines[0], target.path, _DERIVED, mark=show(marks[0]), path=target.path)
                continue
            taken_off = [part for line in lines for part in totals.to_take_off(target, line, read_as)]
            terms = [Term(target, line) for line in lines] + [Term(target, part, True) for part in taken_off]
            self.found.terms += terms
            self._warn_if_unproved(target, lines, taken_off, terms)

    def _warn_if_unproved(
        self, target: Target, lines: list[Line], taken_off: list[Line], terms: list[Term]
    ) -> None:
        if (len(lines) > 1 and not share_a_total(lines)) or any(
            p.whole and not p.whole.is_proved for p in taken_off
        ):
            self.found.unproved.append(_ADDED.fill(path=target.path, formula=formula_of(terms, quote=True)))
        for line in lines:
            strangers = [
                p.name
                for p in line.parts
                if not self.headers.knows(p.heading)
                and not sort_of(p.header)
                and not p.parts
                and p.numbers.any()
            ]
            if strangers and not self.headers.knows(line.heading):
                self.log.warn(
                    "lines_added",
                    _UNKNOWN_PARTS,
                    path=target.path,
                    header=show(line.name),
                    names=quoted(strangers),
                )

    def _net_or_sides(self, picked: list[tuple[Target, list[Line]]]) -> list[tuple[Target, list[Line]]]:
        """A request takes a net flow or its two sides. The sides say more, where they prove the net."""
        own = {
            target.name: lines[0]
            for target, lines in picked
            if len(lines) == 1 and lines[0].role != "summary"
        }
        chosen = {term.target.name for term in self.found.terms}
        dropped: tuple[str, ...] = ()
        if chosen >= set(SIDES):
            dropped = (NET,)
        elif NET in own or NET in chosen:
            dropped = SIDES
        if own.keys() >= {NET, *SIDES}:
            net, inflows, outflows = (own[name] for name in (NET, *SIDES))
            rounding = net.rounding + inflows.rounding + outflows.rounding
            if agrees(net.numbers, inflows.numbers - np.abs(outflows.numbers), rounding):
                dropped = (NET,)
            else:
                names = {
                    "net": show(net.name),
                    "inflows": show(inflows.name),
                    "outflows": show(outflows.name),
                }
                self.log.warn("total_differs", _NET_DIFFERS, **names)
        elif own.keys() >= set(SIDES) and NET not in chosen:
            dropped = (NET,)
        return [(target, lines) for target, lines in picked if target.name not in dropped]

    def _infer(self) -> None:
        """What has no header of its own: a kind's only series, or series that go by any name."""
        terms, headers = self.found.terms, self.headers
        taken, figures = {term.line for term in terms}, set(self.table.figures)
        unknown = [
            line
            for line in self.lines
            if line.column in figures
            and line.role != "note"
            and line not in taken
            and not headers.meaning(line.heading).targets
        ]
        unknown = [line for line in unknown if not is_total(line.header)] or unknown
        if named := headers.named:
            paths = [term.target.path for term in terms] + list(self.given)
            is_history = not any(term.target.is_money for term in terms)
            if is_history and not any(path.startswith(f"{named.path}.") for path in paths):
                self._name_after_headers(named, unknown)
            return
        self._infer_flows(unknown)
        self._infer_revenue(unknown)
        series = [target for target in headers.targets if not target.is_date]
        if (
            len(series) == len(unknown) == 1
            and series[0].required
            and not self.found.of(series[0].path)
            and not self.found.problems
        ):
            self.log.note(series[0].path, _ONLY_SERIES)
            terms.append(Term(series[0], unknown[0]))

    def _infer_flows(self, unknown: list[Line]) -> None:
        """A cash flow under a statement's names. Its sides are taken only where they leave no line over."""
        targets = {
            t.name: t for t in self.headers.targets if t.name in (NET, *SIDES) and t.path not in self.given
        }
        if self.found.problems or not targets.keys() >= set(SIDES):
            return
        inflows, outflows = SIDES
        found = {term.target.name for term in self.found.terms}
        net = [
            line
            for line in unknown
            if is_free_cash_flow(line.header) and not any(map(is_derived, line.qualifiers))
        ]
        if not found and len(net) == 1 and NET in targets:
            self.found.terms.append(Term(targets[NET], net[0]))
            return
        named = {side: self._lines_of_side(side) for side in SIDES if side not in found}
        if NET not in found and all(len(own) == 1 for own in named.values()):
            self.found.terms += [Term(targets[side], own[0]) for side, own in named.items()]
            return
        lines = [line for line in unknown if line.role != "summary"]
        revenue = [line for line in lines if is_revenue(line.header) and inflows not in found][:1]
        costs = [line for line in lines if line not in revenue]
        sides = {side: own for side, own in ((inflows, revenue), (outflows, costs)) if own}
        if (
            sorted([*found, *sides]) != sorted(SIDES)
            or any(line.whole or line.parts for line in lines)
            or (costs and not are_capital_and_running_cost([line.header for line in costs]))
            or any(line.total * other.total < 0 for line, other in combinations(costs, 2))
        ):
            return
        for side, own in sides.items():
            terms = [Term(targets[side], line) for line in own]
            self.found.terms += terms
            self._warn_if_unproved(targets[side], own, [], terms)

    def _infer_revenue(self, unknown: list[Line]) -> None:
        """A project's only income, under a name of its own, beside both of its costs."""
        found = {term.target.name for term in self.found.terms}
        revenue = [t for t in self.headers.targets if t.name == "revenue" and t.path not in self.given]
        if not revenue or found & {"revenue", "availability_payment"} or not found >= _COSTS:
            return
        incomes = [
            line for line in unknown if resembles(line.header) == "revenue" and not sort_of(line.header)
        ]
        incomes = [line for line in incomes if line.role != "summary" and line.numbers.any()]
        if len(incomes) == 1 and names_takings(incomes[0].header) and not incomes[0].parts:
            self.found.terms.append(term := Term(revenue[0], incomes[0]))
            self.found.unproved.append(
                _ADDED.fill(path=term.target.path, formula=formula_of([term], quote=True))
            )

    def _lines_of_side(self, side: str) -> list[Line]:
        """Headed as a cash book heads it. Beside the field's own header, such a line may be only a part."""
        taken = {term.line for term in self.found.terms}
        own = [
            line
            for line in self.lines
            if side_of(line.heading.group if is_total(line.header) else line.header) == side
            and line.role not in ("note", "summary")
            and line not in taken
        ]
        return [line for line in own if not any(whole in own for whole in line.wholes())]

    def _name_after_headers(self, named: Target, lines: list[Line]) -> None:
        if not lines or not all(line.header for line in lines):
            return
        by_name: dict[str, list[Line]] = {}
        for line in lines:
            name = split_header(line.header)[0] if line.header.endswith(("%", "%)")) else line.header
            by_name.setdefault(name, []).append(line)
        self.log.warn("columns_inferred", _INFERRED, path=named.path, names=listed(list(by_name)))
        totals = Totals(self.table, self.headers, self.basis)
        for name, own in by_name.items():
            self.found.terms.append(Term(named.member(name), totals.lines_for(named.member(name), own)[0]))

    def _check_one_timeline(self) -> None:
        by_pace = {bool(term.target.pace): term for term in self.found.terms}
        if len(by_pace) > 1:
            yearly, paced = by_pace[False], by_pace[True]
            facts = {
                "header": show(yearly.line.header),
                "path": yearly.target.path,
                "other": paced.target.path,
            }
            self._refuse(yearly.line, "file", _OTHER_TIMELINE, **facts)

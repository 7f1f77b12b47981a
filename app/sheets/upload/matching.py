"""Decides which lines fill which field, by the caller's choice and by their headers."""

from dataclasses import dataclass, field

import numpy as np

from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import quoted
from app.sheets.tables.finding import Heading, Table
from app.sheets.tables.labels import is_derived
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import UploadLog, listed
from app.sheets.tables.titles import Basis
from app.sheets.upload.headers import Choice, Headers
from app.sheets.upload.inference import Inference
from app.sheets.upload.statement_lines import (
    FIELDS_WITHIN,
    NET,
    SIDES,
    is_other_revenue,
    is_private_cost,
    sort_of,
)
from app.sheets.upload.targets import Target
from app.sheets.upload.terms import Matching, Term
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
_UNKNOWN_PARTS = Text(
    "{path} was read from the total {header}, which also holds {names}. Check that they belong to it.",
    "{path}(으)로 읽은 합계 {header}에는 {names}도 들어 있습니다. 이 항목에 속하는 금액인지 확인하십시오.",
)
_NET_DIFFERS = Text(
    "{net} is not {inflows} less {outflows}. The net flow was read, and the other two were not.",
    "{net}이(가) {inflows}에서 {outflows}을(를) 뺀 값과 다릅니다. 순현금흐름만 읽었습니다.",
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
    held: set[str] = field(
        default_factory=set
    )  # the paths that the request has, which only a header replaces
    found: Matching = field(default_factory=Matching)

    def match(self, chosen: list[tuple[Choice, int]], *, only_chosen: bool) -> Matching:
        by_column = {line.column: line for line in self.lines}
        self.found.terms = [
            Term(choice.target, by_column[column], choice.negative, choice.unit, chosen=True)
            for choice, column in chosen
            if choice.target and column in by_column
        ]
        if not only_chosen:
            totals = Totals(self.table, self.headers, self.basis)
            self._recognise(totals)
            Inference(
                self.table, self.lines, self.headers, totals, self.given, self.held, self.found, self.log
            ).infer()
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

    def _recognise(self, totals: Totals) -> None:
        picked = []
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
            self.found.doubt(terms)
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

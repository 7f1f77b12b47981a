"""Checks the reading against what the file itself states: totals, an NPV, a net cash flow and a subsidy."""

import re

import numpy as np

from app.schema.words.refusals import show
from app.schema.words.text import Text, number, percent
from app.sheets.files.grid import Sheet, is_number, loose_number, quoted
from app.sheets.notation.units import split_header
from app.sheets.tables.labels import is_derived, is_total, name_of
from app.sheets.tables.lines import Line, agrees
from app.sheets.tables.log import Source, listed
from app.sheets.tables.rows import Rows
from app.sheets.tables.ties import can_search, made_of
from app.sheets.upload.draft import Draft
from app.sheets.upload.statement_lines import NET, is_net_cash_flow, is_outflow, sort_of
from app.sheets.upload.terms import Term
from app.sheets.upload.values import Series
from engine.arrays import Floats
from engine.cashflow.discounting import discount_factors

_AGREES = Text("Agrees with {label} in {cell}.", "{cell} 셀의 {label}과(와) 일치합니다.")
_DIFFERS = Text(
    "{cell} gives {label} of {header} as {stated}, but the values read make {found}. Check for a missing period or a stale formula.",
    "{cell} 셀에 적힌 {header}의 {label}은(는) {stated}인데 읽은 값으로는 {found}입니다. 빠진 기간이나 갱신되지 않은 수식이 없는지 확인하십시오.",
)
_FROM_PERIOD_ONE = Text(
    "The NPV in {cell} discounts the first flow by a period, but here it was taken to fall today. To do as the file does, send {path}=1.",
    '{cell} 셀의 순현재가치는 첫 현금흐름부터 한 기간 할인했으나 여기서는 현재 시점의 흐름으로 보았습니다. 파일과 같게 하려면 "{path}=1"을 지정하십시오.',
)
_NET_DIFFERS = Text(
    "{header} is {stated} in {cell}, but the lines read make {found}. Check for a line that was left out or read twice.",
    "{cell} 셀의 {header}은(는) {stated}인데 읽은 항목으로는 {found}입니다. 빠지거나 중복된 항목이 없는지 확인하십시오.",
)
_SUBSIDY_DIFFERS = Text(
    "{header} is {found} of construction cost in the file, but {path} is {given}, which was used.",
    "파일의 {header}은(는) 건설비의 {found}이지만 입력한 {path} {given}을(를) 썼습니다.",
)
_SUBSIDY_UNEVEN = Text(
    "{header} is {found} of construction cost in all, but not in each year. The model pays that share every year.",
    "{header}은(는) 합계로는 건설비의 {found}이지만 연도별 비율은 다릅니다. 모형은 매년 같은 비율로 계산합니다.",
)
_OTHER_SUBSIDY = Text(
    "{header}, from {cell}, differs from {read}, and was not counted. If it is a further subsidy, add the two in one line.",
    "{cell} 셀부터의 {header}은(는) {read}과(와) 금액이 다르며 반영하지 않았습니다. 별도의 보조금이라면 한 줄로 합치십시오.",
)
_SUBSIDY_SHARE = Text("Its share of construction cost: {found}.", "건설비에 대한 비율은 {found}입니다.")
_NPV = re.compile(r"npv.*|순현재가치.*|순현가.*|netpresentvalue.*")
_RATE = re.compile(r"([0-9]{1,2}(?:\.[0-9]+)?) ?%")
_DISCOUNT_RATE = re.compile(r"discountrate|(사회적|재무적|적용)?할인율")
_BESIDE_THE_READ = ("subsidy", "support", "lease", "escalation", "computed", "financing")
_MOST_SUMMARIES, _NEAR = 20, 100


def check_totals(draft: Draft, terms: list[Term], rows: Rows) -> None:
    """A line passes if any total stated for it is that of all its values. Lone subtotals prove nothing."""
    totals = [(row, label) for row, label in rows.summaries.items() if is_total(label)][:_MOST_SUMMARIES]
    for term in terms if totals else ():
        line, sheet = term.line, term.line.sheet
        stated = [
            (row, label, loose_number(sheet.at(row, line.column), line.mark))
            for row, label in totals
            if is_number(sheet.at(row, line.column))
        ]
        if not stated or not term.target.is_money:
            continue
        rounding = max(line.rounding * (len(line.rows) + 1), 0.5)
        proofs = [own for own in stated if agrees(own[2], line.total, rounding)]
        row, label, total = (proofs or stated)[0]
        facts = {"label": show(label), "cell": sheet.cell(row, line.column)}
        if proofs:
            draft.log.note(term.target.path, _AGREES, **facts)
        elif len(stated) == 1 and not name_of(label).startswith(("소", "sub")):
            draft.log.warn(
                "total_differs",
                _DIFFERS,
                header=show(line.name),
                stated=number(total),
                found=number(line.total),
                **facts,
            )


def _single_figures(sheet: Sheet, name: re.Pattern[str]) -> dict[tuple[int, int], str]:
    """By its place, the label of each lone number that stands to the right of such a label, as in a panel."""
    down, right = (1, 0) if sheet.turned else (0, 1)
    return {
        (row + down, column + right): label
        for row, cells in enumerate(sheet.rows[:_NEAR])
        for column, label in enumerate(cells[:_NEAR])
        if isinstance(label, str)
        and is_number(sheet.at(row + down, column + right))
        and not is_number(sheet.at(row + 2 * down, column + 2 * right))
        and name.fullmatch(name_of(label))
    }


def check_npv(draft: Draft, table: list[Series], rows: Rows) -> None:
    """At the rate in its label or on the sheet. Without one it may be at any, so only agreement means anything."""
    labelled = [(row, label) for row, label in rows.summaries.items() if _NPV.fullmatch(name_of(label))]
    for series in [series for series in table if series.target.name == NET and len(series.terms) == 1]:
        line, target, flows = series.terms[0].line, series.target, np.array(draft.held(series.target.keys))
        if draft.held(target.pace) not in (None, 1) or draft.held(draft.beside(target, "dates")):
            continue
        places = {(row, line.column): label for row, label in labelled}
        places |= _single_figures(line.sheet, _NPV)
        rates = {loose_number(line.sheet.at(*at)) for at in _single_figures(line.sheet, _DISCOUNT_RATE)}
        on_sheet = rates.pop() if len(rates) == 1 and 0 < min(rates) < 1 else None
        for (row, column), label in list(places.items())[:_MOST_SUMMARIES]:
            in_label, cell = _RATE.search(label), line.sheet.at(row, column)
            own_rate = float(in_label[1]) / 100 if in_label else on_sheet
            rate = draft.held(draft.beside(target, "rate")) if own_rate is None else own_rate
            if not is_number(cell) or not isinstance(rate, float) or not 0 <= rate < 1:
                continue
            with np.errstate(all="ignore"):
                found = float(flows @ discount_factors(rate, np.arange(len(flows), dtype=float)))
            stated, rounding = loose_number(cell, line.mark), 0.5 + line.rounding * len(flows)
            facts, offset = (
                {"label": show(label), "cell": line.sheet.cell(row, column)},
                draft.beside(target, "first_period"),
            )
            if agrees(stated, found, rounding):
                draft.log.note(target.path, _AGREES, **facts)
            elif agrees(stated, found / (1 + rate), rounding):
                if offset and draft.held(offset) is None:
                    draft.log.warn("first_period_assumed", _FROM_PERIOD_ONE, path=draft.path(offset), **facts)
            elif own_rate is not None and (column == line.column or len(places) == 1):  # or another line's
                draft.log.warn(
                    "total_differs",
                    _DIFFERS,
                    header=show(line.name),
                    stated=number(stated),
                    found=number(found),
                    **facts,
                )


def _amounts(series: Series) -> Floats:
    return np.array([value or 0.0 for value in series.values])


def check_net(draft: Draft, table: list[Series], lines: list[Line], strangers: list[Line]) -> bool:
    """Whether a project's net cash flow is the lines read, with or without lines such as tax that the model computes."""
    home = next((series.target.keys[:-1] for series in table if series.target.phase == "construction"), None)
    amounts = [series for series in table if series.target.is_money and series.target.keys[:-1] == home]
    bases = {own.basis for series in amounts for term in series.terms for own in term.line.bases}
    nets = [
        line
        for line in lines
        if is_net_cash_flow(line.header)
        and line.numbers.any()
        and not any(map(is_derived, [line.header, *line.qualifiers]))
        and {own.basis for own in line.bases} <= bases
    ][:_MOST_SUMMARIES]
    if not nets or len(amounts) < 3:
        return False
    others = [line for line in lines if sort_of(line.header) in _BESIDE_THE_READ and line.numbers.any()]
    rounding = sum(term.line.rounding for series in amounts for term in series.terms)
    with np.errstate(all="ignore"):
        found = np.sum([_amounts(s) * (-1 if is_outflow(s.target.name) else 1) for s in amounts], axis=0)
    for net in nets:
        if made_of(net.numbers, net.rounding + rounding, others, found) is not None:
            name = show(net.name)
            label = Text(f"{name.en}, with the other lines,", f"{name.ko}(다른 항목 포함)")
            cells = net.sheet.span(min(net.rows), max(net.rows), net.column)
            draft.log.note(amounts[0].target.path, _AGREES, label=label, cell=cells)
            return True
    net = nets[0]
    # Where a line that was not understood makes up the difference, the warning of that line says more.
    if can_search(others) and not (
        strangers and made_of(net.numbers, net.rounding + rounding, others + strangers, found)
    ):
        with np.errstate(all="ignore"):
            found += sum(np.abs(line.numbers) for line in _subsidies(lines))
            at = int(np.argmax(np.nan_to_num(np.abs(net.numbers - found))))
        facts = {"header": show(net.name), "cell": net.sheet.cell(net.rows[at], net.column)}
        draft.log.warn(
            "total_differs", _NET_DIFFERS, stated=number(net.numbers[at]), found=number(found[at]), **facts
        )
    return False


def _subsidies(lines: list[Line]) -> list[Line]:
    """Each once: not the parts of another, nor the same line again in a second statement."""
    own = [line for line in lines if sort_of(line.header) == "subsidy" and line.numbers.any()]
    own = [
        line for line in own if line.role != "summary" and not any(whole in own for whole in line.wholes())
    ]
    # Only brackets tell the state's share from the city's.
    marks = {tuple(split_header(line.header)[1]) for line in own}
    are_shares = len(marks) == len(own) and () not in marks and not any(line.bases for line in own)
    return own if are_shares else own[:1]


def settle_subsidy(draft: Draft, table: list[Series], lines: list[Line]) -> dict[Line, str]:
    """For a project's table. Gives the lines that set the subsidy's share, each with that field's path."""
    building = next((series for series in table if series.target.phase == "construction"), None)
    keys = building and draft.beside(building.target, "subsidy_ratio")
    if not building or not keys or not (own := _subsidies(lines)):
        return {}
    cost = _amounts(building)
    with np.errstate(all="ignore"):
        paid = np.sum([np.abs(each.numbers) for each in own], axis=0)
        share = float(paid.sum() / cost.sum())
    _warn_of_other_subsidies(draft, lines, own)
    rounding = sum(each.rounding for each in (*own, *(term.line for term in building.terms)))
    # The roundest share that gives the file's amounts is the one that was agreed.
    share = next(
        (near for near in (round(share, d) for d in range(2, 7)) if agrees(paid, near * cost, rounding)),
        share,
    )
    path, given = draft.path(keys), draft.held(keys)
    facts = {"header": quoted([each.name for each in own]), "found": percent(share), "path": path}
    if given is not None:
        if isinstance(given, int | float) and not abs(given - share) < 5e-4:
            draft.log.warn("subsidy_differs", _SUBSIDY_DIFFERS, given=percent(given), **facts)
        return {}
    draft.set(keys, share if np.isfinite(share) else None)
    spans = [each.sheet.span(min(each.rows), max(each.rows), each.column) for each in own]
    draft.log.sources[path] = Source(" + ".join(each.header for each in own), listed(spans))
    draft.log.note(path, _SUBSIDY_SHARE, **facts)
    if not agrees(paid, share * cost, rounding):
        draft.log.warn("subsidy_differs", _SUBSIDY_UNEVEN, **facts)
    return dict.fromkeys(own, path)


def _warn_of_other_subsidies(draft: Draft, lines: list[Line], read: list[Line]) -> None:
    for line in lines:
        if sort_of(line.header) == "subsidy" and line.role != "summary" and line not in read:
            is_part = any(whole in read for whole in line.wholes())
            if not is_part and not line.bases and made_of(line.numbers, line.rounding, read) is None:
                facts = {"header": show(line.name), "cell": line.sheet.cell(line.rows[0], line.column)}
                draft.log.warn("subsidy_differs", _OTHER_SUBSIDY, read=show(read[0].name), **facts)
                return

"""Whether the accounts add up, the inputs can be, the pasted values still hold and the results are the service's."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from app.kinds.shared.contract import BtoA, Mrg
from app.reports.formats.live_model.rows import Row, Sheet, added, result_title
from app.reports.formats.live_model.sheets.returns import FIGURES, ONE_IRR, form_of
from app.reports.formats.live_model.subject import Subject
from app.schema.words.text import UNDEFINED, Language, Text
from pppval import __version__

_CHECK = Text("Check", "점검 결과")
_SAME_INPUTS = Text(
    "The service's figures are pasted, and hold for the inputs as downloaded. Once an input is changed they are not "
    "compared.",
    "서비스의 수치는 내려받은 시점의 입력값에 대한 것으로, 값으로 붙여 넣었습니다. 입력값을 바꾸면 비교하지 않습니다.",
)
_OTHER_VERSION = Text(
    "Version {stored} valued this case, and its stored result is never rewritten. This workbook follows version "
    "{today}. Where the two differ, the case's report shows the stored figure.",
    "이 건은 {stored} 버전으로 계산했으며 저장된 결과는 바뀌지 않습니다. 이 파일은 {today} 버전의 계산을 따릅니다. 둘이 "
    "다른 항목은 보고서에 저장된 수치가 나옵니다.",
)
_RECORD = Text(
    "A record for these checks alone: the model reads none of it. A yearly input is recorded as a checksum.",
    "점검에만 쓰는 기록이며 모형 계산에는 쓰지 않습니다. 연도별 입력값은 검사합으로 기록합니다.",
)
# Sculpting ignores the top-up. It feels the waterfall only through interest on deposits or on arrears.
_APART_FROM_SCULPTING = ("first_year", "discount_rate", "guaranteed_dscr")
_OF_THE_WATERFALL = ("reserve_months", "dividends_lock_up_dscr", "dividends_from_profit_only")


def _holds(condition: str, otherwise: str = "FAILED") -> str:
    return f"IFERROR(IF({condition}, OK, {otherwise}), {otherwise})"


def _largest(*rows: str) -> str:
    return f"MAX({', '.join(f'MAX(whole({row})), -MIN(whole({row}))' for row in rows)})"


def _check(sheet: Sheet, name: str, label: Text, formula: str, *beside: Row) -> None:
    name = f"check_{name}"
    sheet.add(Row(name=name, label=label, form="status", formula=formula, defined_name=name), *beside)


def checks(subject: Subject, given: Sequence[Row], language: Language) -> Sheet:
    sheet, stored = Sheet(Text("Checks", "점검"), range(0), dated=False), _stored_figures(subject)
    listed = "down(check_balance_sheet, check_service)"
    overall = "IF(check_stored == DIFFERS, DIFFERS, OK)" if stored else "OK"
    sheet.heading(Text("Summary", "점검 요약"), _CHECK, Text("Largest gap", "최대 차이"))
    _check(
        sheet,
        "all",
        Text("All checks", "전체 점검"),
        f"IF(COUNTIF({listed}, FAILED) > 0, FAILED, IF(COUNTIF({listed}, STALE) > 0, STALE, {overall}))",
    )
    _accounts(sheet, subject)
    terms = list(_terms(subject))
    valid = f"COUNTIF(down(valid_{given[0].name}, check_{terms[-1][0]}), FAILED) == 0"
    _check(sheet, "inputs", Text("The inputs are possible", "입력값이 허용 범위 안에 있음"), _holds(valid))
    if subject.project.is_sculpted:
        _check(
            sheet,
            "sculpting",
            Text("The pasted repayments still follow the cash", "붙여 넣은 상환비율이 현재 입력값과 맞음"),
            _holds(_is_fresh(subject), "STALE"),
        )
    compared = f"COUNTIF(down(agrees_{FIGURES[0]}, agrees_{FIGURES[-1]}), OK) == {len(FIGURES)}"
    _check(
        sheet,
        "service",
        Text("The results equal the service's", "결과가 서비스의 계산과 일치"),
        _if_unchanged(_holds(compared)),
    )
    if stored:
        kept = f"COUNTIF(down(kept_{stored[0]}, kept_{stored[-1]}), OK) == {len(stored)}"
        _check(
            sheet,
            "stored",
            Text("The results equal those stored with the case", "결과가 이 건에 저장된 결과와 일치"),
            _if_unchanged(_holds(kept, "DIFFERS")),
        )
    _check(sheet, "one_irr", ONE_IRR, "one_irr")
    sheet.single(
        "changes",
        Text("Inputs changed since the download", "내려받은 뒤 바뀐 입력값 수"),
        f"SUM(down(changed_{given[0].name}, changed_{given[-1].name}))",
        "count",
        defined_name="inputs_changed",
    )
    _against_the_service(sheet, subject, stored, language)
    _record(sheet, given)
    sheet.heading(Text("Inputs that must agree", "입력값 사이의 조건"), _CHECK)
    for name, label, condition in terms:
        _check(sheet, name, label, _holds(condition))
    return sheet


def _if_unchanged(formula: str) -> str:
    return f"IF(changes > 0, NOT_COMPARED, {formula})"


def _stored_figures(subject: Subject) -> list[str]:
    return [name for name in FIGURES if name in subject.stored]


def _accounts(sheet: Sheet, subject: Subject) -> None:
    loans = added("ABS(last(closing_#))", subject.loans)
    left = " + ".join(
        f"ABS(last({row}))" for row in ("debt_reserve", "lifecycle_reserve", "cash_held", "tax_owed")
    )
    for name, label, gap in (
        (
            "balance_sheet",
            Text("The balance sheet balances", "재무상태표의 차변과 대변이 일치"),
            _largest("balance_gap"),
        ),
        (
            "sources_and_uses",
            Text("Sources equal uses", "자금의 조달과 사용이 일치"),
            _largest("funding_gap"),
        ),
        (
            "cash",
            Text("No cash appears or vanishes", "현금의 유입과 유출이 일치"),
            _largest("cash_gap", "flow_gap"),
        ),
        ("loans", Text("The loans end at zero", "차입금이 모두 상환됨"), loans),
        (
            "reserves",
            Text("Reserves, cash and tax owed end at zero", "적립금·유보 현금·미지급 법인세가 0으로 끝남"),
            left,
        ),
        ("arrears", Text("No subordinated arrears are left", "후순위 미지급금이 남지 않음"), "last(arrears)"),
    ):
        # Arrears at the end are the project's failing, and no error of the model.
        status = _holds(f"gap_{name} <= tolerance * size", "UNPAID" if name == "arrears" else "FAILED")
        _check(
            sheet,
            name,
            label,
            status,
            Row(name=f"gap_{name}", label=label, form="money", formula=gap, step=0),
        )


def _is_fresh(subject: Subject) -> str:
    apart = [*_APART_FROM_SCULPTING, *(["demand_ratio"] if subject.project.sculpt_to == "forecast" else [])]
    always, at_times = (
        " + ".join(f"changed_input_{name}" for name in names) for names in (apart, _OF_THE_WATERFALL)
    )
    return (
        f"changes == {always} + IF(OR(input_deposit_rate != 0, input_defer_subordinated != 0), 0, {at_times})"
    )


def _terms(subject: Subject) -> Iterator[tuple[str, Text, str]]:
    """The rules between inputs by which the service refuses a request."""
    project, scheme = subject.project, subject.project.scheme
    brackets = [f"input_tax_brackets_{k}" for k in range(len(project.tax_brackets))]
    rates = ", ".join(["input_tax_rate", *(f"{bracket}_rate" for bracket in brackets)])
    yield (
        "top_up_taxed",
        Text("With a guaranteed DSCR, tax is under 100%", "부채상환비율 보장 시 세율이 100% 미만"),
        f"OR(input_guaranteed_dscr == 0, MAX({rates}) < 1)",
    )
    if len(brackets) > 1:
        yield (
            "brackets",
            Text("The tax brackets ascend", "누진세율 구간이 오름차순"),
            _ascend([f"{one}_above" for one in brackets]),
        )
    if isinstance(scheme, Mrg):
        yield (
            "cap",
            Text("No cap is under its floor", "환수 기준비율이 보장비율 이상"),
            "SUM(whole(crossed)) == 0",
        )
    if isinstance(scheme, BtoA) and not scheme.terms:
        yield (
            "clawback",
            Text("A clawback ratio has its threshold", "환수비율이 있으면 환수기준금도 있음"),
            "OR(input_scheme_clawback_ratio == 0, COUNT(whole(input_scheme_clawback_threshold)) > 0)",
        )
    if project.debt:
        yield (
            "loan_shares",
            Text("The loans' shares sum to 100%", "차입 비중의 합이 100%"),
            "ABS(loan_shares - 1) <= tolerance",
        )
    for n, loan in enumerate(project.debt):
        given = f"input_debt_{n}"
        if loan.repayment in ("scheduled", "sculpted"):
            label = Text("Loan {n}: the shares repaid sum to 100%", "차입금 {n}: 원금 상환비율의 합이 100%")
            condition = f"ABS(first(left_{n}) - 1) <= tolerance"
        else:
            label = Text(
                "Loan {n}: grace < tenor ≤ operating years", "차입금 {n}: 거치기간 < 대출기간 ≤ 운영기간"
            )
            condition = f"AND({given}_grace_years < {given}_tenor, {given}_tenor <= operating_years)"
        yield f"debt_{n}_repayment", label.fill(n=n + 1), condition
        if isinstance(loan.rate, list) and len(loan.rate) > 1:
            label = Text(
                "Loan {n}: the rates' equity ratios ascend", "차입금 {n}: 금리별 자기자본비율이 오름차순"
            )
            points = [f"{given}_rate_{k}_equity_ratio" for k in range(len(loan.rate))]
            yield f"debt_{n}_rates", label.fill(n=n + 1), _ascend(points)


def _ascend(names: Sequence[str]) -> str:
    return f"AND({', '.join(f'{lower} < {higher}' for lower, higher in pairwise(names))})"


def _against_the_service(sheet: Sheet, subject: Subject, stored: Sequence[str], language: Language) -> None:
    version = subject.case["engine_version"]
    columns = [
        _CHECK,
        Text("This workbook", "이 파일"),
        Text("Service {v}", "서비스 {v}").fill(v=__version__),
    ]
    if stored:
        columns += [Text("Stored, {v}", "저장값 {v}").fill(v=version), _CHECK]
    sheet.heading(Text("Against the service", "서비스 결과와의 대조"), *columns)
    sheet.note(_SAME_INPUTS)
    if stored and version != __version__:
        sheet.note(_OTHER_VERSION.fill(stored=version, today=__version__))
    for name in FIGURES:
        label, form = result_title(name), form_of(name)
        cell = partial(Row, label=label, form=form)

        def status(other: str, otherwise: str, own: str = f"own_{name}", form: str = form) -> str:
            near = (
                f"ABS({own} - {other}) <= tolerance * MAX(ABS({other}), {'size' if form == 'money' else 1})"
            )
            return _if_unchanged(
                _holds(f"IF(COUNT({own}, {other}) == 2, {near}, {own} == {other})", otherwise)
            )

        def pasted(result: dict[str, float | None], name: str = name) -> list[float | str]:
            return [UNDEFINED[language] if (figure := result[name]) is None else figure]

        line = [
            cell(name=f"agrees_{name}", form="status", formula=status(f"service_{name}", "FAILED")),
            cell(name=f"own_{name}", formula=f"result_{name}", step=0),
            cell(name=f"service_{name}", given=pasted(subject.result), role="pasted", step=1),
        ]
        if name in stored:
            line += [
                cell(name=f"stored_{name}", given=pasted(subject.stored), role="pasted", step=2),
                cell(name=f"kept_{name}", form="status", formula=status(f"stored_{name}", "DIFFERS"), step=3),
            ]
        sheet.add(*line)


def _record(sheet: Sheet, given: Sequence[Row]) -> None:
    sheet.heading(
        Text("Each input: in range, and unchanged if fixed", "입력값별 점검: 허용 범위, 고정값 유지"),
        _CHECK,
        Text("Now", "현재 값"),
        Text("As downloaded", "내려받은 값"),
        Text("Changed", "변경 여부"),
    )
    sheet.note(_RECORD)
    for row in given:
        name, cells = row.name, f"whole({row.name})"
        now, then = f"now_{name}", f"then_{name}"
        if row.span:
            # The count tells an empty cell from a zero.
            reading = f"SUMPRODUCT({cells}, whole(weight, {name})) + COUNTA({cells})"
            same = f"ABS({now} - {then}) <= dust * (ABS({then}) + MAX({cells}) - MIN({cells}))"
        else:
            reading, same = f"IF(COUNTA({name}) > 0, {name}, NONE)", f"{now} == {then}"
        cell = partial(Row, label=row.label, form="number" if row.span else row.form)
        valid = f"changed_{name} == 0" if row.role == "fixed" else _in_range(row)
        sheet.add(
            cell(name=f"valid_{name}", form="status", formula=_holds(valid)),
            cell(name=now, formula=reading, step=0),
            cell(name=then, formula=now, role="pasted", step=1),
            cell(name=f"changed_{name}", form="flag", formula=f"IFERROR(IF({same}, 0, 1), 1)", step=2),
        )


def _in_range(row: Row) -> str:
    assert row.bounds
    cells = f"whole({row.name})"
    conditions = [
        f"COUNT({cells}) == COUNTA({cells})",
        f"MIN({cells}) >= {row.bounds.low}",
        f"MAX({cells}) <= {row.bounds.high}",
    ]
    if row.bounds.whole:
        conditions.append(f"INT({row.name}) == {row.name}")
    within = f"AND({', '.join(conditions)})"
    return f"OR(COUNTA({cells}) == 0, {within})" if row.optional else f"AND(COUNTA({cells}) > 0, {within})"

"""What the government owes if a concession ends early, for each cause and in each year."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.kinds.project import valuation as project_kind
from app.kinds.shared.project_view import PRICES
from app.kinds.termination.payments import Payments, largest
from app.kinds.termination.report import report
from app.kinds.termination.request import Termination
from app.kinds.termination.result import TerminationResult
from app.kinds.termination.warnings import cause_warnings
from app.schema.declaring.kind import Kind, Measures, Work
from app.schema.declaring.results import Json, Outcome, rows
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.project.model import Accounts

_CELLS_A_YEAR = 12  # of one cause


def _most_by_year(found: Sequence[Payments]) -> Floats:
    return np.asarray(np.max(np.broadcast_arrays(*(one.amounts[..., 1:] for one in found)), axis=0))


def _at_the_time(request: Termination, payments: Payments) -> Json:
    if request.after_years is None:
        return dict.fromkeys(("payment", "vat", "payment_with_vat", "parts"))
    paid = float(payments.at(request.after_years))
    return {
        "payment": paid,
        "vat": paid * request.vat_rate,
        "payment_with_vat": paid * (1 + request.vat_rate),
        "parts": payments.parts_at(request.after_years),
    }


def _warnings(request: Termination, found: Sequence[Payments], accounts: Accounts) -> Iterator[CaseWarning]:
    """One that holds for several causes names them all."""
    holders: dict[CaseWarning, list[str]] = {}
    for cause, payments in zip(request.causes, found, strict=True):
        for warning in cause_warnings(cause, payments, accounts, request.unit):
            holders.setdefault(warning, []).append(f"“{cause.name}”")
    for warning, names in holders.items():
        whose = Text("Under {names}:", "해지 사유 {names}:").fill(names=", ".join(names))
        yield CaseWarning(warning.code, whose + warning.message)
    yield from request.project_warnings(accounts)


def value(request: Termination) -> Outcome[TerminationResult]:
    accounts, years = request.project.accounts(), project_kind.timeline(request.project)
    found = [Payments.of(cause, accounts) for cause in request.causes]
    most, claims = _most_by_year(found), vars(found[0].bases)
    causes: list[Json] = [
        {"name": cause.name} | _at_the_time(request, payments) | payments.schedule(years, request.vat_rate)
        for cause, payments in zip(request.causes, found, strict=True)
    ]
    table = rows(
        year=years,
        after_years=found[0].ends[1:],
        **{name: claims[name][1:] for name in ("senior_debt", "subordinated_debt", "cash")},
        largest_payment=most,
    )
    result = TerminationResult.model_validate(largest(most, years) | {"causes": causes, "years": table})
    return Outcome(result, list(_warnings(request, found, accounts)))


def measure(request: Termination) -> Measures:
    accounts, when = request.project.accounts(), request.after_years
    found = [Payments.of(cause, accounts) for cause in request.causes]

    def by_cause(values: Sequence[Floats]) -> Floats:
        return np.stack(np.broadcast_arrays(*values), axis=-1)

    most, paid = _most_by_year(found), by_cause([one.at(np.nan if when is None else when) for one in found])
    return {
        "largest_payment": most.max(axis=-1),
        "years.*.largest_payment": most,
        "causes.*.largest_payment": by_cause([one.amounts.max(axis=-1) for one in found]),
        "causes.*.payment": paid,
        "causes.*.vat": paid * request.vat_rate,
        "causes.*.payment_with_vat": paid * (1 + request.vat_rate),
    }


def work(request: Termination) -> Work:
    own, causes = project_kind.work(request.project), len(request.causes)
    return Work(own.effort + _CELLS_A_YEAR * own.width * causes, f"project.{own.path}", own.width * causes)


KIND = Kind(
    name="termination",
    title=Text("Termination payments", "해지시지급금 산정"),
    question=Text(
        "What does the government owe if the contract ends early?",
        "실시협약이 중도에 해지되면 정부는 얼마를 지급해야 하는가?",
    ),
    model=Text(
        "For each cause, shares of the debt, book value, unrecovered equity and future cash in the project's "
        "financial model, less a share of the company's cash.",
        "해지 사유마다 재무모델의 차입금, 상각잔액, 미회수 자기자본, 미래 기대수익에 지급비율을 곱해 더하고, "
        "사업시행자의 보유 현금을 차감합니다.",
    ),
    source="The heads of compensation in the World Bank's Guidance on PPP Contractual Provisions, chapter 4, and "
    "HM Treasury's Standardisation of PF2 Contracts, chapter 23",
    prices=PRICES,
    request=Termination,
    result=TerminationResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)

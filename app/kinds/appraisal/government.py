"""The proposal's termination payments and public accounts, on the forecast."""

from dataclasses import replace

import numpy as np

from app.kinds.appraisal.request import Appraisal
from app.kinds.project.valuation import timeline
from app.kinds.public_accounts.books import ProjectBooks
from app.kinds.public_accounts.request import AccountingTerms
from app.kinds.termination.payments import Payments
from app.schema.declaring.results import Json
from app.schema.words.text import CaseWarning, Text
from engine.project.model import Close, run_years

_IN_THE_ACCOUNTS = Text("In the proposal's public accounts:", "제안의 재정·회계 영향:")


def governments_side(request: Appraisal, close: Close) -> tuple[Json, list[CaseWarning]]:
    """The result's `termination` and `accounts`, each None if its input is lacking."""
    project, accounts, terms = request.project, run_years(close), request.accounts or AccountingTerms()
    found: Json = {"termination": None, "accounts": None}
    if request.insolvency:
        found["termination"] = Payments.of(request.insolvency.termination, accounts).schedule(
            timeline(project)
        )
    if not all(np.all(rule.holds) for rule in terms.fits(project)):
        return found, []
    books = ProjectBooks.of(terms, project, accounts)
    warnings = [replace(one, message=_IN_THE_ACCOUNTS + one.message) for one in books.warnings(request.unit)]
    return found | {"accounts": books.result()}, warnings

"""How a stored request serves in place of another sort, as a `demand` case does for a portfolio's contract."""

from collections.abc import Callable
from dataclasses import dataclass

from app.analyses.subject import Analysis
from app.kinds import btl_payment
from app.kinds.appraisal.request import Appraisal
from app.kinds.portfolio.items import Commitment
from app.kinds.project.request import Project
from app.kinds.public_accounts.request import PublicAccounts
from app.kinds.shared.concession import Concession
from app.kinds.shared.contract import Contract
from app.kinds.termination.request import Termination
from app.schema.declaring.results import Json
from app.schema.fields.model import Model
from app.schema.fields.types import Context
from app.schema.fields.validation import validate

# What else a project has the government pay. A contract has no field for these, so their loss is warned of.
_BESIDE_A_SCHEME = ("lease", "availability_payment", "guaranteed_dscr")
_BESIDE_A_LEASE = ("subsidy_ratio", "scheme", "guaranteed_dscr")  # and likewise for a commitment


@dataclass(frozen=True)
class Conversion:
    """From any subclass of `source` to any of `target`. Of what `convert` gives, the target keeps its own fields.

    `needs` are fields that the caller must give if the target has them and the source does not, since their
    defaults would decide the answer unseen. `derived` are those that `convert` adds, and that no target misses.
    """

    source: type[Model]
    target: type[Model]
    convert: Callable[[Json], Json] = dict
    needs: tuple[str, ...] = ()
    derived: tuple[str, ...] = ()


def _contract_of_project(data: Json) -> Json:
    """A contract's amounts are nominal, and its terms have no project to take their defaults from."""
    project = validate(Project, data, Context())
    close, scheme = project.close(), data.get("scheme")
    if scheme and (terms := scheme.get("terms")):
        own = {
            "private_investment": close.basis.private_investment.item(),
            "fixed_cost": close.basis.fixed_cost.tolist(),
        }
        scheme = scheme | {
            "terms": terms | {name: value for name, value in own.items() if terms.get(name) is None}
        }
    kept = ("name", "reference", "unit", "first_year", *_BESIDE_A_SCHEME)
    return {name: data.get(name) for name in kept} | {
        "demand_ratio": None if project.demand_ratio == 1 else project.demand_ratio,
        "revenue": close.prices.revenue.tolist(),
        "variable_cost": close.prices.variable_cost.tolist() if project.variable_cost else None,
        "scheme": scheme,
        "lead_years": len(project.construction_cost),
    }


def _contract_of_concession(data: Json) -> Json:
    rate = data.get("discount_rate")
    contract = _contract_of_project(data["project"])
    own = {
        name: data[name] for name in ("name", "reference", "unit", "demand", "insolvency") if data.get(name)
    }
    rates = (
        {"discount_rate.real_rate": rate["real_rate"]} if isinstance(rate, dict) else {"discount_rate": rate}
    )
    lost = {f"project.{name}": contract.pop(name) for name in _BESIDE_A_SCHEME}
    return contract | own | rates | lost


def _commitment_of_lease(data: Json) -> Json:
    """All that the government pays: the lease, the operating cost and any VAT."""
    years = btl_payment.value(validate(btl_payment.BtlPayment, data, Context())).result.years
    labels = {name: data.get(name) for name in ("name", "unit", "first_year")}
    return labels | {"payments": [year.payment for year in years]}


def _commitment_of_project(data: Json) -> Json:
    """The lease and the availability payment, after deductions. One that has neither has no `payments`."""
    payments = validate(Project, data, Context()).close().payments
    kept = ("name", "unit", "first_year", *_BESIDE_A_LEASE)
    return {name: data.get(name) for name in kept} | {
        "payments": payments.tolist() if payments.any() else None
    }


def _commitment_of_concession(data: Json) -> Json:
    commitment = _commitment_of_project(data["project"])
    lost = {f"project.{name}": commitment.pop(name) or None for name in _BESIDE_A_LEASE}
    return commitment | {name: data[name] for name in ("name", "unit", "insolvency") if data.get(name)} | lost


def _project_and_labels(data: Json) -> Json:
    return {name: data.get(name) for name in ("name", "reference", "unit", "project")}


def _termination_of_concession(data: Json) -> Json:
    """The cause is named in both languages, since a name is never translated."""
    terms = data.get("insolvency")
    causes = [terms["termination"] | {"name": "사업시행자 부도 (default)"}] if terms else None
    return _project_and_labels(data) | {"causes": causes}


def _accounts_of_appraisal(data: Json) -> Json:
    return _project_and_labels(data) | dict(data.get("accounts") or {})


CONVERSIONS = [
    Conversion(Concession, Termination, _termination_of_concession, needs=("causes",)),
    Conversion(Appraisal, PublicAccounts, _accounts_of_appraisal),
    Conversion(Contract, Contract, needs=("demand",)),
    Conversion(Concession, Concession),
    Conversion(Analysis, Analysis),
    Conversion(Project, Contract, _contract_of_project, needs=("demand",), derived=("lead_years",)),
    Conversion(Concession, Contract, _contract_of_concession, needs=("demand",), derived=("lead_years",)),
    Conversion(btl_payment.BtlPayment, Commitment, _commitment_of_lease, needs=("first_year",)),
    Conversion(Project, Commitment, _commitment_of_project, needs=("payments", "first_year")),
    Conversion(Concession, Commitment, _commitment_of_concession, needs=("payments", "first_year")),
]

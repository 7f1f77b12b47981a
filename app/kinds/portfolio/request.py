"""A portfolio as a request gives it: contracts written out, or taken from stored cases."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from app.kinds.demand import DemandLaw, ExposedContract
from app.kinds.shared.fields import DiscountRateField
from app.schema.declaring.kind import StoredCases
from app.schema.declaring.results import Json
from app.schema.fields.limits import Limits
from app.schema.fields.model import Model, Rule, same_length
from app.schema.fields.types import (
    Context,
    Items,
    Label,
    NonNegative,
    OneOrSeries,
    Share,
    Year,
    about,
    about_term,
    limited,
)
from app.schema.fields.validation import validate
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.refusals import InputError, show

_LONGEST_CALENDAR = 1_200
_NAME = about_term(glossary.NAME)
_FIRST_YEAR = about_term(glossary.FIRST_OPERATING_YEAR, "The calendar year of the first revenue.")


class PortfolioContract(ExposedContract):
    name: Annotated[Label | None, _NAME] = None
    first_year: Annotated[Year, _FIRST_YEAR]
    unit: Annotated[Label | None, about_term(glossary.UNIT, "Must be that of the other contracts.")] = None
    source_case: Annotated[
        Label | None,
        about("Source case", "원본 분석", "Where this contract was copied from. It is not read again."),
    ] = None


class StoredContract(Model):
    """The contract of one of your cases. It is copied into this case's input, with any changes given here."""

    case: Annotated[Label, about("Case", "분석 ID", "The id of a demand or risk-sharing case.")]
    name: Annotated[Label | None, _NAME] = None
    first_year: Annotated[Year | None, _FIRST_YEAR] = None
    demand: Annotated[DemandLaw | None, about_term(glossary.DEMAND, "Needed for a risk-sharing case.")] = None


def _written_out(contract: object) -> object:
    if isinstance(contract, dict) and "case" in contract:
        raise ValueError(
            "names a stored case, which only the service can read. Post it there, or write it out."
        )
    return contract


AnyContract = Annotated[
    PortfolioContract,
    BeforeValidator(_written_out, json_schema_input_type=PortfolioContract | StoredContract),
]


class Portfolio(Sampled):
    contracts: Annotated[Items[AnyContract], limited("max_contracts"), about("Contracts", "협약")]
    correlation: Annotated[
        Share,
        about_term(glossary.CORRELATION, "Between any two contracts' errors, and their shocks in a year."),
    ]
    discount_rate: DiscountRateField
    base_year: Annotated[
        Year | None, about("Base year", "기준연도", "By default, the year before the earliest revenue.")
    ] = None
    yearly_ceiling: Annotated[
        OneOrSeries[NonNegative] | None,
        about(
            "Yearly ceiling",
            "연간 지급 한도",
            "On guarantee payments: one amount, or one for each calendar year.",
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        for index, contract in enumerate(self.contracts):
            if contract.unit:
                yield Rule(
                    contract.unit == self.common_unit(),
                    f"contracts.{index}.unit",
                    f"is {show(contract.unit)}, but other amounts are in {show(self.common_unit())}. "
                    "Convert them to one unit.",
                )
        calendar = self.calendar()
        span = f"the calendar from {calendar[0]} to {calendar[-1]}"
        yield Rule(
            len(calendar) <= _LONGEST_CALENDAR, "contracts", f"make {span} too long. Check each first_year."
        )
        yield Rule(
            calendar[0] - 200 <= self.base_year_used() <= calendar[-1],
            "base_year",
            f"is {self.base_year}, outside or long before {span}. Send the year of the valuation.",
        )
        if isinstance(self.yearly_ceiling, list):
            yield same_length("yearly_ceiling", self.yearly_ceiling, span, len(calendar))

    def common_unit(self) -> str | None:
        return self.unit or next((contract.unit for contract in self.contracts if contract.unit), None)

    def calendar(self) -> range:
        ends = (contract.first_year + len(contract.revenue) for contract in self.contracts)
        return range(min(contract.first_year for contract in self.contracts), max(ends))

    def base_year_used(self) -> int:
        return self.calendar()[0] - 1 if self.base_year is None else self.base_year


def with_stored_contracts(data: Any, stored: StoredCases, limits: Limits) -> Any:
    """Copies are kept, so that the case stands on its own when its sources are deleted."""
    contracts = data.get("contracts") if isinstance(data, dict) else None
    if not isinstance(contracts, list) or len(contracts) > limits.max_contracts:
        return data
    copies = []
    for index, contract in enumerate(contracts):
        try:
            copies.append(
                _copied(contract, stored) if isinstance(contract, dict) and "case" in contract else contract
            )
        except InputError as error:
            raise error.under(f"contracts.{index}") from None
    return data | {"contracts": copies}


def _copied(given: Json, stored: StoredCases) -> Json:
    changes = validate(StoredContract, given, Context())
    kind, source = stored(changes.case) or (None, {})
    if kind is None:
        raise InputError(
            "case", f"is {show(changes.case)}, which is none of your cases. GET /v1/cases lists them."
        )
    if kind not in ("demand", "risk-sharing"):
        raise InputError("case", f"is a {kind} case. Name a demand or risk-sharing case.")
    if kind == "risk-sharing" and changes.demand is None:
        raise InputError("demand", "is required, since a risk-sharing case has no law of demand. Add one.")
    kept = {name: source[name] for name in PortfolioContract.model_fields if source.get(name) is not None}
    own = {name: value for name, value in given.items() if name != "case" and value is not None}
    return kept | own | {"source_case": changes.case}

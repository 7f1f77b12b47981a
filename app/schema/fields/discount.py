"""Discount rates, by the prices of the amounts they discount. Each also takes a reference rate's name.

A name becomes its number as it is read, so a stored case never changes with the list of rates.
"""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Literal

from pydantic import GetJsonSchemaHandler, ValidationInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from app.schema.fields.reference_rates import Basis, ReferenceRate, reference_rates
from app.schema.fields.types import Fraction, about_term, context_of
from app.schema.words import glossary
from app.schema.words.refusals import show
from app.schema.words.text import CaseWarning, Text

_NAME = re.compile(r"([A-Za-z][A-Za-z0-9-]{1,60})(?:@([0-9]{1,4}))?")
_BASIS_OF: dict[str, Basis] = {"nominal": "nominal", "constant": "real"}
_BASIS_WORDS = {"real": Text("real", "실질"), "nominal": Text("nominal", "명목")}


def _named(given: object) -> tuple[ReferenceRate, int | None] | None:
    """The rate that `given` names, and the period after its @. None if it is no name at all."""
    if not isinstance(given, str) or not (match := _NAME.fullmatch(given.strip())):
        return None
    if (found := reference_rates().get(match[1].lower())) is None:
        near = "".join(f"Did you mean {name}? " for name in get_close_matches(match[1], reference_rates(), 1))
        raise ValueError(
            f'is {show(given)}, which names no reference rate. {near}Send 0.045, "4.5%", '
            "or a name from GET /v1/reference/rates."
        )
    return found, None if match[2] is None else int(match[2])


def basis_of_name(given: object) -> Basis | None:
    """Of the reference rate that `given` names, if it names one."""
    found = reference_rates().get(given.strip().lower()) if isinstance(given, str) else None
    return found.basis if found else None


def _check_basis(rate: ReferenceRate, fixed: Basis | None, info: ValidationInfo) -> None:
    what = f"is {show(rate.name)}, a {rate.basis} rate of {rate.rate:.2%}"
    suits = "constant" if rate.basis == "real" else "nominal"
    needed = fixed or _BASIS_OF.get(str(context_of(info).prices))
    if needed is None:
        raise ValueError(
            f'{what}, and the request does not say what its amounts are. Add "prices": "{suits}" if they are '
            f"at {suits} prices."
        )
    if needed != rate.basis:
        amounts, sign = ("nominal", "×") if needed == "nominal" else ("at constant prices", "÷")
        restate = "" if fixed else f', or restate the amounts and send "prices": "{suits}"'
        raise ValueError(
            f"{what}, but the amounts it would discount are {amounts}. Send the {needed} rate, "
            f"{1 + rate.rate:g} {sign} (1 + inflation) − 1, or a {needed} rate's name{restate}."
        )


def _dated(rate: ReferenceRate, field: str | None, used: Text) -> CaseWarning:
    words = Text(
        "{field} is {name}: {used}, {basis}, dated {date}. {purpose}. Source: {source}. Reference rates are "
        "not live: check that this one still applies.",
        "{field}에 기준 할인율 {name}을(를) 적용했습니다: {basis} {used}, {date} 기준, {purpose}. 기준 할인율은 "
        "자동으로 갱신되지 않으므로 지금도 유효한지 확인하십시오.",
    )
    if rate.caveat and rate.caveat_ko:
        words += Text(rate.caveat, rate.caveat_ko)
    facts = vars(rate) | {"basis": _BASIS_WORDS[rate.basis], "purpose": Text(rate.purpose, rate.purpose_ko)}
    return CaseWarning("dated_rate", words.fill(field=field, used=used, **facts))


@dataclass(frozen=True)
class _Discount(Fraction):
    """A yearly rate or the name of one. With no `basis`, the request's own `prices` decides it."""

    basis: Basis | None = None
    either_basis: bool = False  # the request converts it, having asked `basis_of_name`

    def read(self, given: object, info: ValidationInfo) -> float:
        if (named := _named(given)) is None:
            return super().read(given, info)
        rate, first_operating = named
        if rate.later_rate is not None:
            raise ValueError(
                f"is {show(given)}, which changes after {rate.after_operating_years} operating years, and this "
                f"field takes one rate. Send it as the whole `rate` of a cashflow, or send {rate.rate:g} if "
                "operation ends by then."
            )
        if first_operating is not None:
            raise ValueError(f"is {show(given)}, but that rate has no steps. Send {show(rate.name)}.")
        _check_basis(rate, rate.basis if self.either_basis else self.basis, info)
        used = f"{rate.rate:.2%}"
        context_of(info).warnings.append(_dated(rate, info.field_name, Text(used, used)))
        return rate.rate

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        shape = super().__get_pydantic_json_schema__(schema, handler)
        pattern = f"{shape['pattern']}|^{_NAME.pattern}$"
        return shape | {"pattern": pattern, "x-reference-rates": self.basis or "stated"}


def named_steps(given: object, info: ValidationInfo) -> object:
    """For a field that takes steps, after `periods_per_year`: a stepped rate's name becomes its steps.

    The official step is counted in operating years, so the name carries the first operating period: name@6.
    """
    rate, first_operating = _named(given) or (None, None)
    if rate is None or rate.after_operating_years is None:
        return given
    if first_operating is None:
        raise ValueError(
            f"is {show(given)}, which changes after {rate.after_operating_years} operating years. Add the "
            f'period of the first operating flow: "{rate.name}@6" if that is period 6.'
        )
    _check_basis(rate, None, info)
    through = first_operating - 1 + rate.after_operating_years * info.data.get("periods_per_year", 1)
    used = Text(
        "{rate:.2%} through period {through}, then {later:.2%}",
        "{rate:.2%}({through}기까지), 이후 {later:.2%}",
    ).fill(rate=rate.rate, through=through, later=rate.later_rate)
    context_of(info).warnings.append(_dated(rate, info.field_name, used))
    return [{"through_period": through, "rate": rate.rate}, {"rate": rate.later_rate}]


NominalDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True, basis="nominal")]
DiscountRateOnBasis = Annotated[float, _Discount(-1, 1, above=True, yearly=True, either_basis=True)]
RealDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True, basis="real")]
StatedDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True)]

Prices = Annotated[
    Literal["nominal", "constant"] | None,
    about_term(
        glossary.PRICES,
        "Whether the amounts are nominal or at constant prices. Needed when a rate is given by name.",
    ),
]

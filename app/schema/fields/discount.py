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
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import Refusal, RefusedValueError, show
from app.schema.words.text import CaseWarning, Text

_NAME = re.compile(r"([A-Za-z][A-Za-z0-9-]{1,60})(?:@([0-9]{1,4}))?")
_BASIS_OF: dict[str, Basis] = {"nominal": "nominal", "constant": "real"}
_BASIS_WORDS = {"real": Text("real", "실질"), "nominal": Text("nominal", "명목")}
_AMOUNTS = {"real": Text("at constant prices", "불변가격"), "nominal": Text("nominal", "경상가격")}
_NUMBER_OR_NAME = Text(
    'Send 0.045, "4.5%", or a name from GET /v1/reference/rates.',
    '0.045나 "4.5%"와 같은 값, 또는 기준 할인율 목록에 있는 이름을 입력하십시오.',
)
_RESTATE = Text(
    'Or restate the amounts and send "prices": "{suits}".',
    '또는 금액을 환산하고 가격 기준을 "{suits}"(으)로 바꾸십시오.',
)

_UNKNOWN_RATE = Refusal(
    "unknown_rate",
    "is {value}, which names no reference rate. {mend}",
    "{field}에 입력한 {value}(이)라는 기준 할인율은 없습니다. {mend}",
)
_PRICES_UNSTATED = Refusal(
    "prices_unstated",
    "is {name}, a {basis} rate of {rate:.2%}, and the request does not say what its amounts are. Add "
    '"prices": "{suits}" if they are {amounts}.',
    "{field}에 입력한 {name}은(는) {basis} 할인율 {rate:.2%}인데 금액의 가격 기준이 정해지지 않았습니다. 금액이 "
    '{amounts}이면 가격 기준을 "{suits}"(으)로 지정하십시오.',
)
_WRONG_BASIS = Refusal(
    "rate_basis_differs",
    "is {name}, a {basis} rate of {rate:.2%}, but the amounts it would discount are {amounts}. Send the "
    "{needed} rate, {formula} (1 + inflation) − 1, or a {needed} rate's name.",
    "{field}에 입력한 {name}은(는) {basis} 할인율 {rate:.2%}인데 할인할 금액은 {amounts}입니다. {needed} 할인율인 "
    "{formula} (1 + 물가상승률) − 1을 입력하거나 {needed} 기준 할인율을 고르십시오.",
)
_HAS_STEPS = Refusal(
    "rate_has_steps",
    "is {value}, which changes after {years} operating years, and this field takes one rate. Send it as the "
    "whole `rate` of a cashflow, or send {rate:g} if operation ends by then.",
    "{field}에는 할인율을 하나만 넣을 수 있는데 {value}은(는) 운영 {years}년 뒤에 바뀝니다. 현금흐름 분석의 할인율로 "
    "쓰거나, 운영이 그 전에 끝나면 {rate:g}을(를) 입력하십시오.",
)
_HAS_NO_STEPS = Refusal(
    "rate_has_no_steps",
    "is {value}, but that rate has no steps. Send {name}.",
    "{field}에 입력한 {value}은(는) 기간에 따라 바뀌지 않는 할인율입니다. {name}(으)로 입력하십시오.",
)
_NEEDS_FIRST_PERIOD = Refusal(
    "rate_needs_first_period",
    "is {value}, which changes after {years} operating years. Add the period of the first operating flow: "
    '"{name}@6" if that is period 6.',
    "{field}에 입력한 {value}은(는) 운영 {years}년 뒤에 바뀝니다. 운영 첫 현금흐름의 기를 덧붙이십시오. 6기라면 "
    '"{name}@6"입니다.',
)


def _named(given: object) -> tuple[ReferenceRate, int | None] | None:
    """The rate that `given` names, and the period after its @. None if it is no name at all."""
    if not isinstance(given, str) or not (match := _NAME.fullmatch(given.strip())):
        return None
    if (found := reference_rates().get(match[1].lower())) is None:
        near = get_close_matches(match[1], reference_rates(), 1)
        hint = suggestion(match[1], near) + _NUMBER_OR_NAME if near else _NUMBER_OR_NAME
        raise RefusedValueError(_UNKNOWN_RATE(value=show(given), mend=hint))
    return found, None if match[2] is None else int(match[2])


def basis_of_name(given: object) -> Basis | None:
    """Of the reference rate that `given` names, if it names one."""
    found = reference_rates().get(given.strip().lower()) if isinstance(given, str) else None
    return found.basis if found else None


def _check_basis(rate: ReferenceRate, fixed: Basis | None, info: ValidationInfo) -> None:
    suits = "constant" if rate.basis == "real" else "nominal"
    facts = {"name": show(rate.name), "basis": _BASIS_WORDS[rate.basis], "rate": rate.rate}
    needed = fixed or _BASIS_OF.get(str(context_of(info).prices))
    if needed is None:
        raise RefusedValueError(_PRICES_UNSTATED(**facts, suits=suits, amounts=_AMOUNTS[rate.basis]))
    if needed != rate.basis:
        reason = _WRONG_BASIS(
            **facts,
            amounts=_AMOUNTS[needed],
            needed=_BASIS_WORDS[needed],
            formula=f"{1 + rate.rate:g} {'×' if needed == 'nominal' else '÷'}",
        )
        raise RefusedValueError(reason if fixed else reason + _RESTATE.fill(suits=suits))


def dated(rate: ReferenceRate, field: str | None, steps: Text | None = None) -> CaseWarning:
    used = steps or f"{rate.rate:.2%}"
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
            raise RefusedValueError(
                _HAS_STEPS(value=show(given), years=rate.after_operating_years, rate=rate.rate)
            )
        if first_operating is not None:
            raise RefusedValueError(_HAS_NO_STEPS(value=show(given), name=show(rate.name)))
        _check_basis(rate, rate.basis if self.either_basis else self.basis, info)
        context_of(info).warnings.append(dated(rate, info.field_name))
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
        raise RefusedValueError(
            _NEEDS_FIRST_PERIOD(value=show(given), years=rate.after_operating_years, name=rate.name)
        )
    _check_basis(rate, None, info)
    through = first_operating - 1 + rate.after_operating_years * info.data.get("periods_per_year", 1)
    used = Text(
        "{rate:.2%} through period {through}, then {later:.2%}",
        "{rate:.2%}({through}기까지), 이후 {later:.2%}",
    ).fill(rate=rate.rate, through=through, later=rate.later_rate)
    context_of(info).warnings.append(dated(rate, info.field_name, used))
    return [{"through_period": through, "rate": rate.rate}, {"rate": rate.later_rate}]


NominalDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True, basis="nominal")]
DiscountRateOnBasis = Annotated[float, _Discount(-1, 1, above=True, yearly=True, either_basis=True)]
RealDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True, basis="real")]
StatedDiscountRate = Annotated[float, _Discount(-1, 1, above=True, yearly=True)]

Prices = Annotated[
    Literal["nominal", "constant"] | None,
    about_term(
        glossary.PRICES,
        Text(
            "Whether the amounts are nominal or at constant prices. Needed when a rate is given by name.",
            "금액이 경상가격인지 불변가격인지를 정합니다. 기준 할인율을 이름으로 고를 때 필요합니다.",
        ),
    ),
]

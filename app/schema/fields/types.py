"""The types of a request's fields. Their JSON schemas drive the docs, spreadsheets and analyses."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from math import inf, isfinite
from typing import Annotated, Any, Literal, TypeVar

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    Tag,
    ValidationInfo,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.general_refusals import ASK_FOR_LESS, OUT_OF_RANGE, OVER_LIMIT, WRONG_TYPE
from app.schema.words.refusals import Reason, Refusal, RefusedValueError, show
from app.schema.words.text import CaseWarning, Text

Format = Literal["money", "percent", "number", "year", "count"]
LARGEST = 1e18  # far beyond any budget in won, and far below where products overflow
_PERCENT = re.compile(r"\s*([+-]?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30}))\s*%\s*")
Phase = Literal["construction", "operation", "both"]
_PERCENT_AS_NUMBER = Refusal(
    "percent_as_number",
    'is {value:g}, which would be {read:,g}%{yearly}. For {value:g}%, send {meant:g} or "{value:g}%".',
    '{field}에 입력한 {value:g}은(는) {yearly}{read:,g}%를 뜻합니다. {value:g}%라면 {meant:g} 또는 "{value:g}%"로 입력하십시오.',
)
_NOT_PLAIN_TEXT = Refusal(
    "not_plain_text",
    "holds a control character or half a surrogate pair. Send plain text.",
    "{field}에 제어 문자나 깨진 문자가 들어 있습니다. 일반 문자만 입력하십시오.",
)


@dataclass
class Context:
    """What validators share. With no `limits`, as for input that was admitted earlier, none apply."""

    limits: Limits | None = None
    warnings: list[CaseWarning] = field(default_factory=list)
    prices: object = None  # the request's own `prices`, for rates given by name
    # By the field's name and what was typed. A validator does not know its path, so `validate` warns of them.
    high_rates: dict[tuple[str, object], float] = field(default_factory=dict)


def context_of(info: ValidationInfo) -> Context:
    return info.context if isinstance(info.context, Context) else Context()


def about(
    en: str,
    ko: str,
    meaning: Text | None = None,
    *,
    aliases: tuple[str, ...] = (),
    phase: Phase | None = None,
) -> Any:
    """For a field whose title is its own. One that others share is in the glossary."""
    return about_term(Text(en, ko), meaning, aliases=aliases, phase=phase)


def about_term(
    title: Text,
    meaning: Text | None = None,
    *,
    aliases: tuple[str, ...] = (),
    phase: Phase | None = None,
) -> Any:
    """A field's titles and meaning. A spreadsheet header may be its name, a title or an alias.

    `phase` says over which of a project's years a series runs. With none, it is the operating years.
    """
    extra: dict[str, Any] = {
        "x-title-ko": title.ko,
        "x-description-ko": meaning and meaning.ko,
        "x-aliases": list(aliases),
        "x-phase": phase,
    }
    return Field(
        title=title.en,
        description=meaning.en if meaning else None,
        json_schema_extra={name: value for name, value in extra.items() if value},
    )


@dataclass(frozen=True)
class Shown:
    """How a number is displayed."""

    format: Format

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        return {**handler(schema), "x-format": self.format}


def within(low: float = -LARGEST, high: float = LARGEST, *, above: bool = False) -> Any:
    """A finite JSON number from `low` (or `above` it) to `high`."""
    return Field(
        strict=True, allow_inf_nan=False, gt=low if above else None, ge=None if above else low, le=high
    )


@dataclass(frozen=True)
class Fraction:
    """A number that may also be written as "4.5%". `yearly` marks a rate, which is seldom above 30%."""

    low: float
    high: float
    above: bool = False
    below: bool = False
    yearly: bool = False

    def admits(self, value: float) -> bool:
        return (value > self.low if self.above else value >= self.low) and (
            value < self.high if self.below else value <= self.high
        )

    def read(self, given: object, info: ValidationInfo) -> float:
        if isinstance(given, str) and (match := _PERCENT.fullmatch(given)):
            value = float(Decimal(match[1]) / 100)  # in decimal, so that "1.52%" is exactly 0.0152
        elif isinstance(given, int | float) and not isinstance(given, bool):
            value = float(given) if abs(given) < 1e300 else inf
        else:
            mend = Text(
                'Send a fraction such as 0.045, or a percentage such as "4.5%".',
                '0.045와 같은 소수나 "4.5%"와 같은 백분율로 입력하십시오.',
            )
            raise RefusedValueError(WRONG_TYPE(value=show(given), mend=mend))
        if not self.admits(value):
            raise RefusedValueError(self._refusal(given, value))
        if self.yearly and value > 0.3:
            context_of(info).high_rates[info.field_name or "", given] = value
        return value

    def _refusal(self, given: object, value: float) -> Reason:
        if not isinstance(given, str) and isfinite(value) and self.admits(value / 100):
            yearly = Text(" a year", "연 ") if self.yearly else ""
            return _PERCENT_AS_NUMBER(value=value, read=value * 100, meant=value / 100, yearly=yearly)
        in_fractions = Text(
            "Send a value {start} {low:g} {end} {high:g}, where 1 is 100%.",
            "{low:g} {start} {high:g} {end}의 값을 입력하십시오. 1은 100%입니다.",
        )
        in_percent = Text(
            "Send a value {start} {low:.0%} {end} {high:.0%}.",
            "{low:.0%} {start} {high:.0%} {end}의 값을 입력하십시오.",
        )
        mend = (in_percent if isinstance(given, str) else in_fractions).fill(
            low=self.low,
            high=self.high,
            start=Text("above", "초과") if self.above else Text("from", "이상"),
            end=Text("and under", "미만") if self.below else Text("up to", "이하"),
        )
        return OUT_OF_RANGE(value=show(given), mend=mend)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_before_validator_function(self.read, core_schema.float_schema())

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        return {
            "type": ["number", "string"],
            "exclusiveMinimum" if self.above else "minimum": self.low,
            "exclusiveMaximum" if self.below else "maximum": self.high,
            "pattern": f"^{_PERCENT.pattern}$",
            "x-format": "percent",
        }


@dataclass(frozen=True)
class Whole:
    """A whole number. Spreadsheets send 30 as 30.0, so that counts too."""

    low: int
    high: int = 10**15

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda value: int(value) if isinstance(value, float) and value.is_integer() else value,
            core_schema.int_schema(ge=self.low, le=self.high, strict=True),
        )


def limited(name: str) -> BeforeValidator:
    """Holds a count, or a list's length, to one of the `Limits`, before its items are read."""

    def check(value: object, info: ValidationInfo) -> object:
        limit = getattr(context_of(info).limits, name, inf)
        if isinstance(value, list) and len(value) > limit:
            size = Text("has {count:,} items", "{count:,}개").fill(count=len(value))
            mend = Text("Send fewer.", "개수를 줄이십시오.")
            raise RefusedValueError(OVER_LIMIT(size=size, over=over_limit(name, int(limit)), mend=mend))
        if isinstance(value, int | float) and value > limit:
            size = Text("is {value}", "{value}").fill(
                value=f"{value:,.0f}" if value < LARGEST else show(value)
            )
            raise RefusedValueError(
                OVER_LIMIT(size=size, over=over_limit(name, int(limit)), mend=ASK_FOR_LESS)
            )
        return value

    return BeforeValidator(check)


def _plain(value: object) -> object:
    if isinstance(value, str) and re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", value):
        raise RefusedValueError(_NOT_PLAIN_TEXT())
    return value


def _number_of_values(value: object) -> str:
    return "<list>" if isinstance(value, list) else "<one>"


Number = Annotated[float, within(), Shown("number")]
Amount = Annotated[float, within(), Shown("money")]
NonNegative = Annotated[float, within(0), Shown("money")]
Positive = Annotated[float, within(0, above=True), Shown("money")]
Rate = Annotated[float, Fraction(-1, 1, above=True, yearly=True)]
Volatility = Annotated[float, Fraction(0, 3)]
Share = Annotated[float, Fraction(0, 1)]
Multiple = Annotated[float, Fraction(0, 10)]  # of a forecast, as a cap or a demand ratio is
Years = Annotated[float, within(0, 200), Shown("number")]
Year = Annotated[int, Whole(1, 9999), Shown("year")]
Label = Annotated[str, Field(strict=True, max_length=200), BeforeValidator(_plain)]
Flag = Annotated[bool, Field(strict=True)]

T = TypeVar("T")
Items = Annotated[list[T], Field(min_length=1, fail_fast=True)]  # give it a `limited` or a `max_length`
Series = Annotated[list[T], Field(min_length=1, fail_fast=True), limited("max_periods")]
BY_SHAPE = Discriminator(_number_of_values)  # for a union whose members are tagged "<one>" and "<list>"
OneOrSeries = Annotated[Annotated[T, Tag("<one>")] | Annotated[Series[T], Tag("<list>")], BY_SHAPE]

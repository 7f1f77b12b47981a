"""The official discount rates that ship with the service, in reference/rates.toml."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Basis = Literal["real", "nominal"]


class ReferenceRate(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = Field(description="Send this in place of a number, in any discount-rate field.")
    country: str = Field(description="An ISO 3166 code, or EU.")
    purpose: str
    purpose_ko: str
    basis: Basis = Field(description="A real rate discounts amounts at constant prices.")
    rate: float
    after_operating_years: int | None = Field(None, description="When `later_rate` takes over, if it does.")
    later_rate: float | None = None
    source: str
    date: str = Field(description="A year, month or day: when it was issued, or else when it was reported.")
    caveat: str | None = Field(None, description="What could not be confirmed about it.")
    caveat_ko: str | None = None


@cache
def reference_rates() -> dict[str, ReferenceRate]:
    listed = tomllib.loads((files("app") / "reference" / "rates.toml").read_text("utf-8"))
    return {name: ReferenceRate(name=name, **facts) for name, facts in listed.items()}

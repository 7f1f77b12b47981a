"""Every setting. Each is read from an environment variable: `port` from PPPVAL_PORT."""

import os
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from platformdirs import user_data_path
from pydantic import Field, PositiveFloat, PositiveInt, StringConstraints, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.schema.fields.limits import Limits

Origin = Annotated[str, StringConstraints(pattern=r"^https?://[A-Za-z0-9.\[\]:_-]+$", to_lower=True)]


def _data_file() -> str:
    return f"sqlite:///{user_data_path('pppval', appauthor=False) / 'pppval.db'}"


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="PPPVAL_", env_ignore_empty=True)

    database_url: str = Field(default_factory=_data_file, repr=False)
    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    time_zone: ZoneInfo = ZoneInfo("UTC")
    workers: int = Field(default=max(1, min(4, (os.cpu_count() or 1) - 1)), ge=0, le=256)
    demo: bool = False
    public_url: Annotated[str, StringConstraints(pattern=r"^https?://[!-~]+$")] | None = None
    require_key: bool = False
    portal_origins: Annotated[list[Origin], NoDecode] = []
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    keep_alive_seconds: PositiveInt = 620  # load balancers keep an idle connection for up to 600
    worker_timeout_seconds: PositiveFloat = 10
    max_unfinished_jobs: PositiveInt = 100
    max_requests_per_minute: PositiveInt = 30_000
    max_link_seconds: PositiveInt = 30 * 24 * 3600

    @field_validator("portal_origins", mode="before")
    @classmethod
    def _listed(cls, origins: object) -> object:
        if isinstance(origins, str):
            return [origin.strip().rstrip("/") for origin in origins.split(",")]
        return origins

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: object) -> object:
        return level.lower() if isinstance(level, str) else level

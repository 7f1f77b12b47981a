"""For load balancers and monitors."""

from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel, Field

from app.api.context import cases_of
from app.api.exposure import is_unprotected
from pppval import __version__

router = APIRouter(tags=["Operation"])


class Health(BaseModel):
    status: Literal["ok"]
    version: str


class Readiness(Health):
    unprotected: bool = Field(
        description="The service has a public URL but no key, so a proxy may be letting anyone in."
    )


@router.get("/healthz")
async def alive() -> Health:
    """The process answers."""
    return Health(status="ok", version=__version__)


@router.get("/readyz")
def ready(request: Request) -> Readiness:
    """The database answers too. Otherwise a 503."""
    cases_of(request).database.ping()
    return Readiness(status="ok", version=__version__, unprotected=is_unprotected(cases_of(request)))


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(request: Request) -> PlainTextResponse:
    """In Prometheus's text format. It answers while the database is down too."""
    return PlainTextResponse(await request.app.state.metrics.text(), media_type=CONTENT_TYPE_PLAIN_0_0_4)

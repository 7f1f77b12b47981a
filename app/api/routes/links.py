"""Links, which read one case without a key."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from pydantic import BaseModel, Field

from app.api.bodies import body_as
from app.api.context import CaseId, base_url, caller_of, cases_of, in_thread
from app.api.openapi import json_body
from app.schema.fields.model import Model
from app.schema.fields.types import Whole, about
from app.schema.words.text import Text
from app.store.links import Link, Scope

router = APIRouter(prefix="/v1/cases", tags=["Reports"])
_LINK_SECONDS = 3600
LinkId = Annotated[
    str, Path(description="The link's `id`.", openapi_examples={"any": {"value": "3f9c2a71d04be658"}})
]


class LinkRequest(Model):
    expires_in: Annotated[
        Annotated[int, Whole(1)] | None,
        about(
            "Expires in", "유효 기간(초)", Text("Seconds. By default, an hour.", "비워 두면 한 시간입니다.")
        ),
    ] = None
    scope: Annotated[
        Scope | None,
        about(
            "Scope",
            "링크 범위",
            Text(
                "`report` reads the report and nothing else. By default, also the case's data and what-ifs.",
                "보고서만 열람하게 합니다. 비워 두면 분석의 자료와 가정 변경 결과도 볼 수 있습니다.",
            ),
        ),
    ] = None


class LinkSummary(BaseModel):
    id: str = Field(description="To end the link by. It opens nothing.")
    scope: Scope | None
    key_id: str | None = Field(description="The key that made it.")
    created_at: datetime | None = Field(description="Null for a link made by 1.0.0.")
    expires_at: datetime


class CaseLink(LinkSummary):
    url: str = Field(
        description="The report. With no scope, its `link` parameter also opens the case's data. It is shown once."
    )


class LinkList(BaseModel):
    items: list[LinkSummary]


def _summary(link: Link) -> LinkSummary:
    return LinkSummary.model_validate(link, from_attributes=True)


@router.post(
    "/{id}/links",
    status_code=201,
    openapi_extra=json_body(LinkRequest, "For a day", {"expires_in": 86_400}, required=False),
)
async def create_link(request: Request, response: Response, case_id: CaseId) -> CaseLink:
    """A link that reads this one case without a key, until it expires or it, or the key that made it, is revoked."""
    cases, asked = cases_of(request), await body_as(request, LinkRequest)
    seconds = asked.expires_in or min(_LINK_SECONDS, cases.settings.max_link_seconds)
    token, link = await in_thread(
        request, 0, lambda: cases.link(caller_of(request), case_id, seconds=seconds, scope=asked.scope)
    )
    response.headers["Location"] = url = f"{base_url(request)}/v1/cases/{case_id}/report?link={token}"
    return CaseLink(url=url, **dict(_summary(link)))


@router.get("/{id}/links")
def list_links(request: Request, case_id: CaseId) -> LinkList:
    """The links in force, oldest first. Their URLs are not kept."""
    return LinkList(items=[_summary(link) for link in cases_of(request).links(caller_of(request), case_id)])


@router.delete("/{id}/links/{link_id}", status_code=204)
def revoke_link(request: Request, case_id: CaseId, link_id: LinkId) -> None:
    """End a link at once."""
    cases_of(request).revoke_link(caller_of(request), case_id, link_id)

"""One typed POST route for each kind."""

from fastapi import APIRouter, Request, Response

from app.api.bodies import json_of
from app.api.direct_route import DirectRoute
from app.api.openapi import created_case, request_body
from app.api.submitting import IDEMPOTENCY_KEY, STATUS, submit
from app.catalog import kinds, route_of
from app.schema.declaring.kind import AnyKind, Mode

router = APIRouter(route_class=DirectRoute)


def _add_route(kind: AnyKind, mode: Mode) -> None:
    async def post(request: Request) -> Response:
        data, size = await json_of(request)
        return await submit(request, kind, mode, data, size=size)

    router.add_api_route(
        route_of(kind, mode),
        post,
        methods=["POST"],
        status_code=STATUS[mode],
        tags=[f"{mode.capitalize()}s"],
        summary=kind.title.en,
        description=f"{kind.question.en}\n\n{kind.model.en} {kind.prices.en}\n\nSource: {kind.source}.",
        operation_id=f"{'value' if mode == 'valuation' else 'simulate'}_{kind.name.replace('-', '_')}",
        responses=created_case(kind, STATUS[mode]),
        openapi_extra={"parameters": [IDEMPOTENCY_KEY], "requestBody": request_body(kind)},
    )


for _kind in kinds().values():
    for _mode in _kind.modes:
        _add_route(_kind, _mode)

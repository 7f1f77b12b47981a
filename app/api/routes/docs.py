"""The API docs. Their addresses are relative, so that they also open under a proxy's path prefix."""

from fastapi import APIRouter, Request
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import HTMLResponse, JSONResponse

from app.api.openapi.client import client_document

router = APIRouter(include_in_schema=False)


@router.get("/openapi-client.json")
async def read_client_document(request: Request) -> JSONResponse:
    state = request.app.state
    if not hasattr(state, "client_document"):
        state.client_document = client_document(request.app.openapi())
    return JSONResponse(state.client_document)


@router.get("/docs")
async def read_docs() -> HTMLResponse:
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="pppval API",
        swagger_js_url="static/docs/swagger-ui-bundle.js",
        swagger_css_url="static/docs/swagger-ui.css",
        swagger_favicon_url="favicon.ico",
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True, "defaultModelsExpandDepth": 0},
    )

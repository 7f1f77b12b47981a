"""The requests that ship with the service."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from pydantic import BaseModel, Field

from app.api.context import base_url
from app.cases import NotFoundError
from app.catalog import examples, route_of
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import Refusal, show

router = APIRouter(prefix="/v1/examples", tags=["Examples"])
_NO_EXAMPLE = Refusal(
    "example_not_found", "There is no example {name}. {mend}", "{name}(이)라는 예제는 없습니다. {mend}"
)


class ExampleSummary(BaseModel):
    name: str
    kind: str
    title: str
    title_ko: str
    source: str
    url: str = Field(description="Where to get the request.")
    route: str = Field(description="Where to post it.")


class ExampleList(BaseModel):
    items: list[ExampleSummary]


@router.get("")
def list_examples(request: Request) -> ExampleList:
    return ExampleList(
        items=[
            ExampleSummary(
                name=name,
                kind=example.kind.name,
                title=example.title.en,
                title_ko=example.title.ko,
                source=example.source,
                url=f"{base_url(request)}/v1/examples/{name}",
                route=route_of(example.kind),
            )
            for name, example in examples().items()
        ]
    )


@router.get("/{name}", response_model=dict[str, Any])
def read_example(name: Annotated[str, Path(openapi_examples={"highway": {"value": "highway"}})]) -> Response:
    """A request, ready to post to its kind's route."""
    if name not in examples():
        raise NotFoundError(_NO_EXAMPLE(name=show(name), mend=suggestion(name, examples())))
    return Response(examples()[name].text, media_type="application/json")

"""Every kind that the service knows, and the examples that ship with it."""

import json
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from app.kinds import declared_in
from app.schema.declaring.kind import AnyKind, Mode
from app.schema.declaring.results import Json
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import Reason, Refusal, show
from app.schema.words.text import Text


@cache
def kinds() -> dict[str, AnyKind]:
    return dict(sorted((declared_in("app.kinds") | declared_in("app.analyses")).items()))


_UNKNOWN_KIND = Refusal(
    "unknown_kind", "There is no kind {name}. {mend}", "{name}(이)라는 분석 종류는 없습니다. {mend}"
)


def unknown_kind(name: str) -> Reason:
    return _UNKNOWN_KIND(name=show(name), mend=suggestion(name, kinds()))


def route_of(kind: AnyKind, mode: Mode | None = None) -> str:
    return f"/v1/{mode or kind.modes[0]}s/{kind.name}"


@dataclass(frozen=True)
class Example:
    """`examples/KIND/NAME.json` is the request. `about.toml` beside it gives its Korean title and source."""

    name: str
    kind: AnyKind
    title: Text
    source: str
    text: str

    @property
    def request(self) -> Json:
        request: Json = json.loads(self.text)
        return request


@cache
def examples() -> dict[str, Example]:
    """The highway's come first, since they are the ones a new user is shown."""
    found = []
    for kind in kinds().values():
        folder = files("app") / "examples" / kind.name
        for name, about in tomllib.loads((folder / "about.toml").read_text("utf-8")).items():
            text = (folder / f"{name}.json").read_text("utf-8")
            found.append(
                Example(name, kind, Text(json.loads(text)["name"], about["ko"]), about["source"], text)
            )
    first = {"highway": 0, "highway-demand": 1}
    return {
        example.name: example for example in sorted(found, key=lambda example: first.get(example.name, 2))
    }

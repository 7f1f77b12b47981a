"""A URL's parameters as a spreadsheet sends them: the options of the route, and the request's fields."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import unquote_to_bytes

from app.schema.words.general_refusals import OVER_LIMIT, UNKNOWN_CHOICE
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Language, Text
from app.sheets.notation.numbers import Mark

_NOT_UTF8 = Refusal(
    "parameter_not_utf8",
    "has a parameter that is not UTF-8. Wrap text in ENCODEURL(), and write a % in it as %25.",
    "{field}에 UTF-8이 아닌 매개변수가 있습니다. 문자는 ENCODEURL()로 감싸고 %는 %25로 적으십시오.",
)
_BAD_NAME = Refusal(
    "bad_parameter_name",
    "has a parameter named {name}. Write each as path=value.",
    '{field}에 이름이 {name}인 매개변수가 있습니다. "경로=값" 형식으로 적으십시오.',
)
_TWICE = Refusal(
    "repeated_parameter",
    "is given twice. Keep one; a list is one parameter, such as 1;2;3.",
    "{field}을(를) 두 번 입력했습니다. 하나만 남기십시오. 목록은 1;2;3처럼 매개변수 하나에 적습니다.",
)
_OPTIONS = frozenset({"only", "field", "key", "link", "decimal", "on_error", "lang", "sheet"})
_CHOICES = {
    "decimal": ("point", "comma"),
    "on_error": ("status", "text"),
    "lang": ("en", "ko"),
    "only": ("named",),
}
_MOST_PARAMETERS = 2_000
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Query:
    fields: dict[str, str] = field(default_factory=dict)  # by dotted path, still as text
    columns: dict[str, str] = field(default_factory=dict)  # `column.PATH=Header`, by path
    options: dict[str, str] = field(default_factory=dict)
    sums: dict[str, str] = field(default_factory=dict)  # `sum.PATH=a;b;-c`, by path

    @property
    def mark(self) -> Mark | None:
        """The decimal mark, if the caller named one."""
        return None if "decimal" not in self.options else "," if self.options["decimal"] == "comma" else "."

    @property
    def file_option(self) -> str | None:
        """The name of a parameter that only an uploaded file gives a meaning."""
        if self.columns or self.sums:
            return "column" if self.columns else "sum"
        return "sheet" if "sheet" in self.options else "only" if "only" in self.options else None

    @property
    def language(self) -> Language:
        return "ko" if self.options.get("lang") == "ko" else "en"


def read_query(raw: bytes) -> Query:
    """A % that starts no escape stands for itself, so `rate=4.5%&…` needs no encoding."""
    if raw.isascii() and b"%" not in raw:
        plain = [part.partition("=") for part in raw.decode().replace("+", " ").split("&") if part]
        return query_of([(name.strip(), text.strip()) for name, _, text in plain])
    pairs = (part.partition(b"=") for part in raw.split(b"&") if part)
    return query_of((_decoded(name), _decoded(text)) for name, _, text in pairs)


def _decoded(raw: bytes) -> str:
    try:
        return unquote_to_bytes(raw.replace(b"+", b" ")).decode().strip()
    except UnicodeDecodeError:
        raise InputError("", _NOT_UTF8()) from None


def query_of(pairs: Iterable[tuple[str, str]]) -> Query:
    query, seen = Query(), set()
    for name, text in pairs:
        if not name or len(name) > _LONGEST_NAME:
            raise InputError("", _BAD_NAME(name=show(name)))
        if name in seen:
            raise InputError(name, _TWICE())
        seen.add(name)
        if len(seen) > _MOST_PARAMETERS:
            size = Text("has too many parameters", "너무 많은 매개변수")
            over = Text("over the limit of {most:,}", "한도 {most:,}개를 넘습니다").fill(
                most=_MOST_PARAMETERS
            )
            mend = Text("Post it as JSON.", "JSON 본문으로 보내십시오.")
            raise InputError("", OVER_LIMIT(size=size, over=over, mend=mend))
        if name.startswith("column."):
            query.columns[name.removeprefix("column.")] = text
        elif name.startswith("sum."):
            query.sums[name.removeprefix("sum.")] = text
        elif name not in _OPTIONS:
            query.fields[name] = text
        elif name in _CHOICES and text not in _CHOICES[name]:
            mend = Text("Send {choices}.", '"{choices}"을(를) 입력하십시오.').fill(
                choices=Text(" or ".join(_CHOICES[name]), '" 또는 "'.join(_CHOICES[name]))
            )
            raise InputError(name, UNKNOWN_CHOICE(value=show(text), mend=mend))
        elif text:
            query.options[name] = text
    return query

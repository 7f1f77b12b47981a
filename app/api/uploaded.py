"""The file of a request, and the parameters that say how to read it: what an upload and its preview share."""

from collections.abc import Callable
from typing import Any, TypeVar

from starlette.datastructures import UploadFile
from starlette.requests import Request

from app.api.context import HEAVY_EFFORT, cases_of, in_thread
from app.api.sheet_parameters import DECIMAL, dotted_fields, option
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.json_text import read_json
from app.schema.fields.limits import Limits
from app.schema.words.general_refusals import REQUIRED
from app.schema.words.refusals import InputError, Refusal, printable
from app.schema.words.text import Text
from app.sheets.files.opening import is_workbook
from app.sheets.query.options import Query, read_query

T = TypeVar("T")

_EXTRA_PART = Refusal(
    "extra_part",
    "is a part too many. Send one part `file`, and the other fields as JSON in `request` or in the URL.",
    '{field}은(는) 받지 않는 부분입니다. 파일은 "file" 하나로, 나머지 항목은 "request"의 JSON이나 주소로 보내십시오.',
)
_SEND_FILE = Text(
    "Send the CSV or Excel file as the part named file.",
    'CSV나 엑셀 파일을 "file"이라는 이름으로 보내십시오.',
)
_LIGHT_BYTES = 50_000
_TABLE = "year,revenue,guarantee_threshold\n2025,199.6,143.7\n2026,204.0,149.9\n2027,208.3,145.8\n"
BYTES = {"type": "string", "format": "binary"}
_PARTS = {
    "type": "object",
    "required": ["file"],
    "additionalProperties": False,
    "properties": {
        "file": BYTES,
        "request": {"type": "string", "description": "JSON for the other fields.", "default": "{}"},
    },
}
UPLOAD_BODY = {
    "required": True,
    "content": {
        "text/csv": {"schema": {"type": "string"}, "example": _TABLE},
        "multipart/form-data": {"schema": _PARTS},
        "application/octet-stream": {"schema": BYTES},
    },
}


def upload_parameters(example: dict[str, str]) -> list[Json]:
    return [
        dotted_fields(
            "The other fields, by dotted path. `column.PATH=Header` gives a line to a field, "
            "and `sum.PATH=a;b;-c` adds lines up.",
            {"scheme.type": "bto_a"} | example,
        ),
        option("sheet", "A sheet's name, with or without a range: `Data`, `Data!A3:C33`, `!A3:C33`."),
        option("only", "`named` reads only the lines that `column.` and `sum.` name.", "named"),
        DECIMAL,
    ]


async def _file_and_request(request: Request) -> tuple[bytes, bytes]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await request.body(), b""
    parts: dict[str, bytes] = {}
    largest = cases_of(request).settings.max_body_bytes
    async with request.form(max_files=10, max_fields=10, max_part_size=largest) as form:
        for name, part in form.multi_items():
            if name in parts or name not in ("file", "request"):
                raise InputError((name,), _EXTRA_PART())
            parts[name] = await part.read() if isinstance(part, UploadFile) else printable(part).encode()
    if "file" not in parts:
        raise InputError("file", REQUIRED(mend=_SEND_FILE))
    return parts["file"], parts.get("request", b"")


async def read_uploaded(
    request: Request, kind: AnyKind, read: Callable[[AnyKind, bytes, Any, Query, Limits], T]
) -> tuple[T, int]:
    """What `read` makes of the file and the other fields, and the size of those in bytes."""
    query, limits = read_query(request.scope["query_string"]), cases_of(request).settings
    raw, given = await _file_and_request(request)
    # A small workbook may unzip to a large one.
    effort = HEAVY_EFFORT if is_workbook(raw) or len(raw) + len(given) > _LIGHT_BYTES else 0

    def task() -> T:
        return read(kind, raw, read_json(given, limits) if given.strip() else {}, query, limits)

    return await in_thread(request, effort, task), len(given)

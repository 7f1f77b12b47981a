"""The command that values one request with no server."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.startup import read_settings, refuse
from app.schema.words.refusals import InputError, show
from app.schema.words.text import CaseWarning
from pppval import __version__

if TYPE_CHECKING:
    from app.schema.declaring.kind import AnyKind
    from app.schema.fields.limits import Limits
    from app.sheets.upload.request import Upload


def value(
    kind: Annotated[str, typer.Argument(help="Such as risk-sharing or demand.")],
    file: Annotated[
        Path,
        typer.Argument(
            help="A request as JSON, a table as CSV or XLSX, or - for standard input.", allow_dash=True
        ),
    ],
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="PATH=VALUE",
            help="A field, such as volatility=34%; or column.PATH, sheet or decimal for a table. Repeat it.",
        ),
    ] = None,
    request: Annotated[Path | None, typer.Option(help="With a table: the other fields, as JSON.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the input, result and warnings as JSON.")
    ] = False,
) -> None:
    """Value or simulate one request, with no server and no database."""
    from app.catalog import kinds, unknown_kind
    from app.cli.terminal import print_answer, run_with_progress
    from app.copying.copies import with_copies
    from app.schema.declaring.stored import method_text, warnings_text

    if kind not in kinds():
        refuse(unknown_kind(kind).words.en)
    chosen, limits = kinds()[kind], read_settings()
    upload = None
    try:
        data, upload, warnings = _read(chosen, file, request, settings or [], limits)
        parsed = chosen.admit(with_copies(chosen, data, None, limits).data, limits, chosen.modes[-1])
        parsed.warnings += warnings
        answer = run_with_progress(chosen, parsed)
    except OSError as error:
        refuse(f"Cannot read {error.filename or file}: {error.strerror}.")
    except InputError as error:
        refuse("\n".join(fault.detail for fault in (upload.located(error) if upload else error).faults))
    except OverflowError:
        refuse("The amounts grew past any number. Lower the rates or volatilities.")
    case = {
        "kind": kind,
        "engine_version": __version__,
        "method": json.loads(method_text(chosen)),
        "warnings": json.loads(warnings_text(answer.warnings, chosen.titles(parsed.request))),
        "upload": upload and upload.log.as_json(),
        "input": json.loads(parsed.input),
        "result": json.loads(answer.result),
    }
    if as_json:
        typer.echo(json.dumps(case, ensure_ascii=False).encode())
    else:
        if upload:
            _print_reading(upload)
        print_answer(chosen, case)


def _read(
    kind: "AnyKind", file: Path, request: Path | None, settings: list[str], limits: "Limits"
) -> "tuple[object, Upload | None, list[CaseWarning]]":
    from app.copying.units import relabelled
    from app.schema.declaring.results import unit_of
    from app.schema.fields.json_text import read_json
    from app.sheets.query.options import query_of
    from app.sheets.query.parameters import with_parameters
    from app.sheets.upload.request import read_upload

    if lone := [setting for setting in settings if "=" not in setting]:
        refuse(f"--set is {show(lone[0]).en}. Write it as PATH=VALUE, such as volatility=0.3.")
    query = query_of((path.strip(), text.strip()) for path, _, text in (s.partition("=") for s in settings))
    raw = sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    # A byte-order mark, spaces and UTF-16's zeros may stand before JSON's brace.
    if file.suffix.lower() != ".json" and not raw[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(
        b"{"
    ):
        given = read_json(request.read_bytes(), limits) if request else {}
        upload = read_upload(kind, raw, given, query, limits)
        return upload.data, upload, upload.log.warnings
    if request or query.file_option:
        refuse(
            f"--request, column, sum and sheet go with a table, but {file} is JSON. Use --set to change a field."
        )
    if not isinstance(written := read_json(raw, limits), dict):
        return written, None, []
    data = with_parameters(kind.request, written, query)
    return data, None, relabelled(unit_of(written), unit_of(data))


def _print_reading(upload: "Upload") -> None:
    from rich.console import Console

    console, read = Console(markup=False, emoji=False, highlight=False, style="dim"), upload.log.as_json()
    if read["sheet"]:
        console.print(f"Sheet {read['sheet']}")
    for column in read["columns"]:
        console.print(
            f"Read {column['field']} from {column['cells']} ({column['header']}). {column['note'] or ''}"
        )
    for skipped in read["skipped"]:
        console.print(f"Skipped {skipped['cells']}. {skipped['reason']}")

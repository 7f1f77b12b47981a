"""A request on its way to becoming a case."""

import hashlib
import json
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app.cases.caller import Caller
from app.schema.declaring.kind import AnyKind, Mode, Parsed
from app.schema.declaring.sizes import check_case_bytes, text_bytes
from app.schema.declaring.stored import compact, method_text, warnings_text
from app.schema.fields.limits import Limits
from app.store.cases import Case
from app.store.tables import now
from pppval import __version__


@dataclass(frozen=True)
class Idempotency:
    key: str
    fingerprint: str

    @staticmethod
    def of(key: str, *request: object) -> "Idempotency":
        """`request` is JSON data. The order of an object's keys does not count."""
        return Idempotency(key, hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest())


@dataclass(frozen=True, kw_only=True)
class Submission:
    caller: Caller
    kind: AnyKind
    mode: Mode
    parsed: Parsed[Any]
    idempotency: Idempotency | None = None
    upload: str | None = None  # JSON text: how a file was read
    case_id: str | None = None


def _new_id(moment: datetime) -> str:
    """Its time comes first, so that the three indexes on it grow at their ends and a commit writes few pages."""
    return f"{int(moment.timestamp() * 1000):011x}{secrets.randbits(52):013x}"


def new_case(submission: Submission, limits: Limits) -> Case:
    """Not yet stored. A valuation is computed here."""
    kind, parsed, created_at = submission.kind, submission.parsed, now()
    answer = kind.run(parsed) if submission.mode == "valuation" else None
    if answer:  # admission judged the result's size; this is the true one
        check_case_bytes(text_bytes(parsed.input) + text_bytes(answer.result), limits)
    request, warnings = parsed.request, (answer or parsed).warnings
    return Case(
        id=submission.case_id or _new_id(created_at),
        owner=submission.caller.owner,
        kind=kind.name,
        name=request.name,
        reference=request.reference,
        status="succeeded" if answer else "queued",
        created_at=created_at,
        finished_at=now() if answer else None,
        engine_version=__version__,
        idempotency_key=submission.idempotency.key if submission.idempotency else None,
        fingerprint=submission.idempotency.fingerprint if submission.idempotency else None,
        method=method_text(kind),
        warnings=warnings_text(warnings, kind.titles(request)) if warnings else "[]",
        upload=submission.upload,
        input=parsed.input,
        result=answer.result if answer else None,
        author=submission.caller.author,
        based_on=compact(list(dict.fromkeys(parsed.based_on))) if parsed.based_on else None,
    )

"""Reading a stored case, which may be very large. A request holds none of a large one until its turn comes."""

import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from app.api.context import HEAVY_EFFORT, base_url, caller_of, cases_of, computed, in_thread
from app.api.resources import case_headers, case_response, case_text
from app.cases import Caller, Cases
from app.store import contents
from app.store.cases import Case

T = TypeVar("T")
LARGE_BYTES = 2**20


@dataclass(frozen=True)
class Found:
    """`case` lacks its upload, input and result if `size`, in bytes, is over LARGE_BYTES."""

    request: Request
    case: Case
    size: int

    async def use(self, effort: float, task: Callable[[Case], T], *, needs_result: bool = False) -> T:
        """Gives `task` the whole case."""
        if self.size <= LARGE_BYTES and (self.case.status == "succeeded" or not needs_result):
            return await computed(self.request, effort, task, self.case)
        cases, caller = cases_of(self.request), caller_of(self.request)
        read = cases.read_succeeded if needs_result else cases.read
        return await in_thread(self.request, effort, lambda: task(read(caller, self.case.id)))


async def find(request: Request, case_id: str) -> Found:
    read = cases_of(request).read_if_small
    return Found(request, *await in_thread(request, 0, read, caller_of(request), case_id, LARGE_BYTES))


async def stored_response(request: Request, case_id: str, status: int = 200) -> Response:
    found = await find(request, case_id)
    if found.size <= LARGE_BYTES:
        return case_response(request, found.case, status)
    case = found.case
    # Those who poll one case at the same time share one file, which lasts until the last has read it.
    spool = _SPOOLS.setdefault((case.id, case.created_at, case.status), _Spool())
    if not spool.size:
        await in_thread(request, HEAVY_EFFORT, spool.fill, cases_of(request), caller_of(request), case)
    base = base_url(request)
    head = case_text(case, base, whole=False)[:-1].encode()
    headers = case_headers(request, case, base, status) | {"Content-Length": str(len(head) + spool.size)}
    return StreamingResponse(spool.after(head), status, headers, "application/json")


class _Spool:
    """The end of a case's JSON in a nameless file, so that a slow reader holds no memory and no connection."""

    def __init__(self) -> None:
        self.size, self._lock = 0, threading.Lock()

    def fill(self, cases: Cases, caller: Caller, case: Case) -> None:
        with self._lock:
            if self.size:
                return
            self._file = file = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, file.close)
            for part in ("upload", "input", "result"):
                file.write(f',"{part}":'.encode())
                # A result that has come since the head was read belongs to the next poll.
                wanted = part != "result" or case.status == "succeeded"
                with cases.database.read() as connection:
                    if not (wanted and contents.copy(connection, case.id, part, file)):
                        file.write(b"null")
            file.write(b"}")
            cases.summary(caller, case.id)  # it may have been deleted meanwhile
            self.size = file.tell()

    def after(self, head: bytes) -> Iterator[bytes]:
        yield head
        for start in range(0, self.size, contents.PIECE_BYTES):
            with self._lock:
                self._file.seek(start)
                piece = self._file.read(contents.PIECE_BYTES)
            yield piece


_SPOOLS: weakref.WeakValueDictionary[object, _Spool] = weakref.WeakValueDictionary()

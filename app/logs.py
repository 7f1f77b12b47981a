"""JSON logs, one object a line on standard error. They hold no key and none of a case's contents."""

import json
import logging
import sys
import time
import traceback
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

log = logging.getLogger("pppval")
_encode = json.JSONEncoder(default=str, check_circular=False).encode


@lru_cache(maxsize=1)
def _second(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds))


def _line(moment: float, level: str, logger: str, message: str, fields: dict[str, object]) -> str:
    stamp = f"{_second(int(moment))}.{int(moment % 1 * 1000):03}Z"
    return _encode({"time": stamp, "level": level, "logger": logger, "message": message, **fields})


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = dict(getattr(record, "facts", {}))
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's own message may quote the input, so only its type and its place are kept.
            frames = traceback.extract_tb(error.__traceback__)
            fields["exception"] = type(error).__name__
            fields["trace"] = [f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames]
        return _line(record.created, record.levelname.lower(), record.name, record.getMessage(), fields)


def facts(**values: object) -> dict[str, object]:
    """For a log call's `extra`: these become fields of the line."""
    return {"facts": values}


def log_request(**fields: object) -> None:
    """Written directly, since a record of `logging` would be a fifth of the time that a cell takes."""
    if log.isEnabledFor(logging.INFO):
        with suppress(OSError):
            sys.stderr.write(_line(time.time(), "info", log.name, "request", fields) + "\n")


def configure_logs(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    log.setLevel(level.upper())
    logging.getLogger("dbos").handlers = [handler]
    logging.getLogger("dbos").propagate = False

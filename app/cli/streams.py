"""Standard output and error that no text can crash."""

import io
import sys


def print_any_text() -> None:
    """On Windows a pipe has the system's code page. One without Korean gives way to UTF-8, and in one
    with it a rare sign is written as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            has_korean = "한".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding=stream.encoding if has_korean else "utf-8", errors="backslashreplace")

"""Uvicorn's HTTP/1.1, mended to read the body of a request that offers to upgrade.

Java's HttpClient offers HTTP/2 in its requests to an http:// address. A server may ignore the offer (RFC 9110,
section 7.8), but httptools stops at the end of such a request's head, and uvicorn then drops its body.
"""

from typing import Any

from httptools import HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class _Parser(HttpRequestParser):
    def __init__(self, protocol: "HttpProtocol") -> None:
        super().__init__(protocol)
        self.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn's own parser has it
        self._protocol = protocol

    def feed_data(self, data: Any) -> None:
        """A request with an offer is read again without it, by a parser that has not seen it."""
        parser = self
        while True:
            try:
                return HttpRequestParser.feed_data(parser, data)
            except HttpParserUpgrade as stop:
                if not self._protocol.is_offered_upgrade():
                    raise
                data = self._protocol.head_without_offer() + data[stop.args[0] :]
                parser = self._protocol.parser = _Parser(self._protocol)


class HttpProtocol(HttpToolsProtocol):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.parser = _Parser(self)

    def is_offered_upgrade(self) -> bool:
        return self.parser.should_upgrade() and self.parser.get_method() != b"CONNECT"

    def head_without_offer(self) -> bytes:
        version = self.parser.get_http_version().encode()
        lines = [b"%b %b HTTP/%b" % (self.parser.get_method(), self.url, version)]
        lines += [b"%b: %b" % (name, value) for name, value in self.headers if name != b"upgrade"]
        return b"\r\n".join(lines) + b"\r\n\r\n"

    def on_headers_complete(self) -> None:
        if not self.is_offered_upgrade():
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self.is_offered_upgrade():
            super().on_message_complete()

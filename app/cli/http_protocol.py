"""Uvicorn's HTTP/1.1, mended in two ways.

Java's HttpClient offers HTTP/2 in its requests to an http:// address. A server may ignore the offer (RFC 9110,
section 7.8), but httptools stops at the end of such a request's head, and uvicorn then drops its body.

A request may be refused while its body is still coming. To close then would reset the connection, and the caller
would lose the refusal: nginx gives a 502 in its place. So the rest is first read and dropped (RFC 9112, section 9.6).
"""

from asyncio import Transport
from typing import Any, cast

from httptools import HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_LINGER_SECONDS = 30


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


class _LastReply:
    """The transport as it is given to the request that ends its connection."""

    def __init__(self, protocol: "HttpProtocol") -> None:
        self._transport, self.close = protocol.transport, protocol.close_after_body

    def __getattr__(self, name: str) -> Any:
        return getattr(self._transport, name)


class HttpProtocol(HttpToolsProtocol):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.parser = _Parser(self)
        self._lingering = False

    def close_after_body(self) -> None:
        self._lingering = self.cycle.more_body and self.cycle.response_complete
        if self._lingering:
            self.loop.call_later(_LINGER_SECONDS, self.transport.close)
        else:
            self.transport.close()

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
            if not (self.cycle.keep_alive and self.parser.should_keep_alive()):
                self.cycle.transport = cast(Transport, _LastReply(self))

    def on_message_complete(self) -> None:
        if self._lingering:
            self.transport.close()
        elif not self.is_offered_upgrade():
            super().on_message_complete()

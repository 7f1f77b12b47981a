import json
import socket
import time
from http.client import HTTPResponse

from tests.support.processes import PATIENCE

# What java.net.http.HttpClient adds by default.
OFFER = "Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAEAAEAAAAIAAAAB\r\n"


def test_a_request_that_offers_http2_keeps_its_body(deployment):
    port = int(deployment.serve(workers=0).url.rpartition(":")[2])
    start = "POST /v1/valuations/cashflow HTTP/1.1\r\nHost: 127.0.0.1\r\n"
    body = json.dumps({"flows": [-1, 3], "rate": 0})
    sized = f"Content-Length: {len(body)}\r\n\r\n"
    chunked = f"Transfer-Encoding: chunked\r\n\r\n{len(body):x}\r\n{body}\r\n0\r\n\r\n"
    requests = [
        [start + OFFER + sized + body],
        [start + OFFER[:30], OFFER[30:] + sized, body],
        [start + OFFER + chunked],
        [start + sized + body],
        [start + OFFER.replace("Upgrade,", "close, Upgrade,") + sized + body],
    ]
    with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as connection:
        for packets in requests:
            for packet in packets:
                connection.sendall(packet.encode())
                time.sleep(0.02)
            reply = HTTPResponse(connection)
            reply.begin()
            assert (reply.status, json.load(reply)["result"]["npv"]) == (201, 2)
    assert "warning" not in deployment.log.read_text()


def test_a_refusal_reaches_a_caller_who_is_still_sending_on_a_connection_that_will_close(deployment):
    """As nginx and urllib send. Were it closed with the body unread, they would see a reset and no answer."""
    port, body = int(deployment.serve(workers=0).url.rpartition(":")[2]), b" " * 30_000_000
    for host, status in (("127.0.0.1", 413), ("elsewhere", 401)):
        head = f"POST /v1/valuations/cashflow HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n"
        with socket.create_connection(("127.0.0.1", port), timeout=PATIENCE) as connection:
            connection.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
            reply = HTTPResponse(connection)
            reply.begin()
            assert json.load(reply)["status"] == status
            assert connection.recv(1) == b""

"""A large case is sent from a file, and is the same case."""

import json
import tracemalloc

import pytest

from app.api import reading
from app.store import contents
from tests.support.large import REGRESSION, regression
from tests.support.processes import wait_until
from tests.support.valuing import example

pytestmark = pytest.mark.database


def test_a_streamed_case_is_byte_for_byte_the_one_sent_whole(client, monkeypatch):
    again = {"Idempotency-Key": "once"}
    made = client.post(REGRESSION, json=regression(300, window=20), headers=again)
    table = client.post("/v1/valuations/cashflow/table?rate=0.05", content="flows\n-1\n2\n").json()["url"]
    queued = client.post("/v1/simulations/demand", json=example("highway-demand")).json()["url"]
    url = made.json()["url"]
    urls = [url, table, queued, f"{url}/value?field=alpha", f"{url}/value?field=alpha&window=30"]
    urls += [f"{url}/tables/rolling.csv", f"{queued}/value?field=status", f"{queued}/tables/years.csv"]

    def replies():
        found = [
            *map(client.get, urls),
            client.post(REGRESSION, json=regression(300, window=20), headers=again),
        ]
        names = ("content-length", "content-type", "location", "retry-after")
        return [(reply.status_code, reply.content, *map(reply.headers.get, names)) for reply in found]

    whole = replies()
    monkeypatch.setattr(reading, "LARGE_BYTES", 0)
    monkeypatch.setattr(contents, "PIECE_BYTES", 1001)  # which cuts Korean letters in two
    assert replies() == whole
    assert [status for status, *_ in whole] == [200] * 7 + [409, 201]
    assert client.post(f"{url}/lock").json()["result"] == made.json()["result"]
    wait_until(lambda: not reading._SPOOLS)


def test_a_case_s_size_is_exact_and_its_status_is_read_without_its_result(client, database, stored):
    result = json.dumps({"text": "가" * 5_000_000}, ensure_ascii=False)
    path = stored("risk-sharing", example("highway"), result=result)
    given = json.dumps(client.get(path).json()["input"], ensure_ascii=False, separators=(",", ":"))
    with database.read() as connection:
        assert contents.size(connection, path.rpartition("/")[2]) == len((given + result).encode())
    client.get(f"{path}/value?field=status")
    tracemalloc.start()
    try:
        assert client.get(f"{path}/value?field=status").text == "succeeded"
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()

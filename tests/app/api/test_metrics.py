import threading

from app.store import keys


def test_metrics_answer_to_known_keys_while_the_database_hangs(client_with, database, monkeypatch):
    with database.write() as connection:
        key = keys.create(connection, "monitor", read_only=True)
    client, read, back = client_with(), database.read, threading.Event()
    monkeypatch.setattr("app.api.metrics._PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(database, "read", lambda: back.wait(60) and read())
    try:
        reply = client.get("/metrics", params={"key": key})
        assert client.get("/metrics").status_code == 401
    finally:
        back.set()
    assert {"pppval_database_up 0.0", "pppval_workers NaN"} <= set(reply.text.splitlines())

from types import SimpleNamespace

from app.jobs.janitor import Janitor
from pppval import __version__


def test_a_worker_whose_own_report_has_lapsed_revives_only_the_chunks_of_others(database, monkeypatch):
    pending = [
        SimpleNamespace(workflow_id=f"case:{holder}", executor_id=holder, app_version=__version__)
        for holder in ("this", "other")
    ]
    queue = SimpleNamespace(workflows=lambda *asked: pending * ("PENDING" in asked), remove=lambda done: None)
    revived = []
    monkeypatch.setattr("app.jobs.janitor.DBOS.recover_workflows", revived.extend)
    Janitor(database, queue, None, "this").make_round(in_hand=["case:this"])
    assert revived == ["other"]

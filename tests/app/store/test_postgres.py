"""What the service assumes of Postgres and PgBouncer, held against the real ones."""

import time

import pytest
from sqlalchemy.exc import DBAPIError

from app.store.database import UNAVAILABLE, Database, StoreError
from app.store.migrate import migrate
from tests.support import postgres
from tests.support.jobs import long_job
from tests.support.postgres import execute
from tests.support.processes import PATIENCE, Deployment, finished
from tests.support.valuing import example

pytestmark = pytest.mark.skipif(not postgres.BINARIES, reason="PPPVAL_TEST_POSTGRES is not set")
DEMAND = "/v1/simulations/demand"


@pytest.fixture
def backend():
    return "postgres"


def as_role(url, schema=""):
    """A role with no rights but to connect, and the schema that it is given."""
    role = f"{url.rpartition('/')[2]}_{schema}"
    execute(url, f"CREATE ROLE {role} LOGIN")
    if schema:
        execute(
            url,
            f"CREATE SCHEMA {schema} AUTHORIZATION {role}",
            f"ALTER ROLE {role} SET search_path = {schema}",
        )
    return url.replace("postgres@", f"{role}@")


@pytest.mark.parametrize(
    ("state", "passes"),
    {
        "08006": True,  # connection failure
        "25006": True,  # read-only transaction
        "25P03": True,  # idle in a transaction for too long
        "40P01": True,  # deadlock
        "53100": True,  # disk full
        "55P03": True,  # lock not available
        "57P01": True,  # shut down
        "58030": True,  # input or output error
        "22001": False,  # text too long
        "25P02": False,  # in a failed transaction
        "42501": False,  # insufficient privilege
        "54000": False,  # program limit exceeded
    }.items(),
)
def test_errors_are_sorted_by_sqlstate(cluster, state, passes):
    database = Database(f"postgresql://postgres@127.0.0.1:{cluster.port}/postgres")
    with pytest.raises(DBAPIError) as caught, database.write() as connection:
        connection.exec_driver_sql(f"DO $$ BEGIN RAISE SQLSTATE '{state}'; END $$")
    assert isinstance(caught.value, UNAVAILABLE) == passes
    # So that the next connection finds the new primary after a failover.
    assert caught.value.connection_invalidated == (state in ("25006", "25P03"))
    database.engine.dispose()


def test_a_transaction_left_idle_is_ended_and_may_be_tried_again(database):
    with pytest.raises(UNAVAILABLE), database.write() as connection:
        assert connection.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar() == "20s"
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 10")
        time.sleep(0.3)
        connection.exec_driver_sql("SELECT 1")
    database.ping()


def test_times_are_read_whatever_the_date_style(database_url, request):
    execute(database_url, f"ALTER DATABASE {database_url.rpartition('/')[2]} SET DateStyle = 'German, DMY'")
    client = request.getfixturevalue("client")
    case = client.post("/v1/valuations/risk-sharing", json=example("highway")).json()
    assert client.get(case["url"]).json() == case


def test_another_encoding_is_refused_when_new_and_warned_of_when_in_use(cluster, monkeypatch, caplog):
    database = Database(cluster.new_database("ENCODING 'EUC_KR' TEMPLATE template0"))
    with pytest.raises(StoreError, match="EUC_KR, and pppval needs UTF-8"):
        migrate(database)
    with monkeypatch.context() as unchecked:
        unchecked.setattr("app.store.migrate._check_encoding", lambda *_, **__: None)
        migrate(database)
    migrate(database)
    assert "EUC_KR, and pppval needs UTF-8" in caplog.text
    database.engine.dispose()


def test_a_role_without_rights_is_told_which_it_needs(database_url, deployment):
    ran = deployment.run("migrate", database_url=as_role(database_url))
    assert (ran.returncode, "needs USAGE and CREATE on a schema" in ran.stderr) == (1, True)


def test_deployments_in_two_schemas_share_no_jobs_and_need_only_their_own_schema(database_url, tmp_path):
    with (
        Deployment(as_role(database_url, "rail"), tmp_path, workers=0) as rail,
        Deployment(as_role(database_url, "road"), tmp_path, workers=1) as road,
    ):
        waiting, working = rail.serve().client, road.serve().client
        first = waiting.post(DEMAND, json=long_job(chunks=1)).json()
        assert finished(working, working.post(DEMAND, json=long_job(chunks=1)).json())["result"]
        assert execute(database_url, "SELECT status FROM rail.workflow_status") == [("ENQUEUED",)]
        rail.worker()
        assert finished(waiting, first)["status"] == "succeeded"


def test_jobs_queued_in_the_shared_schema_by_an_older_engine_finish_in_their_own(database_url, tmp_path):
    older = (
        "import pppval; pppval.__version__ = '1.0.0'; from app.store.database import Database;"
        "Database.job_schema = 'dbos'; from pppval.__main__ import main; main()"
    )
    execute(database_url, "CREATE SCHEMA rail")
    with Deployment(f"{database_url}?options=-csearch_path%3Drail", tmp_path) as deployment:
        old = deployment.serve(program=("-c", older), workers=0)
        case = old.client.post(DEMAND, json=long_job(chunks=2)).json()
        deployment.kill(old)
        assert execute(database_url, "SELECT status FROM dbos.workflow_status") == [("ENQUEUED",)]
        assert finished(deployment.serve(workers=1, worker_timeout_seconds=2).client, case)["result"]


@pytest.mark.system
@pytest.mark.parametrize("mode", ["session", "transaction"])
def test_the_service_works_through_pgbouncer(cluster, database_url, deployment, mode):
    execute(database_url, f"ALTER DATABASE {database_url.rpartition('/')[2]} SET DateStyle = 'SQL, DMY'")
    with cluster.pooled(database_url, mode) as deployment.database_url:
        together = [deployment.start("migrate") for _ in range(2)]
        assert [process.wait(PATIENCE) for process in together] == [0, 0], deployment.log.read_text()
        client = deployment.serve().client
        for _ in range(12):  # past the count at which the driver would prepare a statement
            case = client.post("/v1/valuations/risk-sharing", json=example("highway")).json()
            assert client.get(case["url"]).json() == case
        assert finished(client, client.post(DEMAND, json=long_job(chunks=7)).json())["status"] == "succeeded"
        assert '"level": "error"' not in deployment.log.read_text()
        locks = "SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory' AND state = 'idle'"
        assert execute(database_url, locks) == []
        with Database(deployment.database_url).write() as connection:
            assert connection.exec_driver_sql("SHOW idle_in_transaction_session_timeout").scalar() == "20s"
        refused = deployment.run("migrate", database_url=f"{deployment.database_url}?options=-cjit%3Doff")
        assert (refused.returncode, "ALTER ROLE" in refused.stderr) == (1, True)

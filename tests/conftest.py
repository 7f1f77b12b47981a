import gc
import os
import shutil
from contextlib import ExitStack

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `pppval` command does, before numpy loads

import pytest
from hypothesis import HealthCheck, settings
from starlette.testclient import TestClient

from app.api.app import create_app
from app.cases import Cases
from app.settings import Settings
from app.store.database import Database
from app.store.migrate import migrate
from tests.support import postgres
from tests.support.processes import Deployment

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(20_000)  # as the command does
for name in [
    name for name in os.environ if name.startswith("PPPVAL_") and not name.startswith("PPPVAL_TEST_")
]:
    del os.environ[name]


def pytest_generate_tests(metafunc):
    if "backend" in metafunc.fixturenames and metafunc.definition.get_closest_marker("database"):
        metafunc.parametrize("backend", ["sqlite", "postgres"] if postgres.BINARIES else ["sqlite"])


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture(scope="session")
def cluster():
    with postgres.Cluster() as running:
        yield running


@pytest.fixture
def database_url(backend, request, tmp_path):
    """An empty database. A test marked `database` gets one of each sort."""
    if backend == "postgres":
        return request.getfixturevalue("cluster").new_database()
    return f"sqlite:///{tmp_path / 'pppval.db'}"


@pytest.fixture(scope="session")
def migrated_file(tmp_path_factory):
    """Copying this is far quicker than migrating."""
    opened = Database(f"sqlite:///{tmp_path_factory.mktemp('migrated') / 'pppval.db'}")
    migrate(opened)
    opened.engine.dispose()
    return opened.file


@pytest.fixture
def database(database_url, migrated_file):
    opened = Database(database_url)
    if opened.file and not opened.file.exists():
        shutil.copy(migrated_file, opened.file)
    else:
        migrate(opened)
    yield opened
    opened.engine.dispose()


@pytest.fixture
def client_with(database):
    """Makes a client of the application in this process, with no workers. Keywords are settings."""
    with ExitStack() as stack:

        def make(address="127.0.0.1", **changes):
            app = create_app(Cases(Settings(**changes), database))
            return stack.enter_context(TestClient(app, "http://127.0.0.1:8000", client=(address, 50000)))

        yield make


@pytest.fixture
def client(client_with):
    return client_with()


@pytest.fixture
def deployment(database_url, tmp_path):
    """Starts real servers and workers, and ends them after the test."""
    with Deployment(database_url, tmp_path, workers=1, worker_timeout_seconds=2) as started:
        yield started

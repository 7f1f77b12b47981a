import pytest
from alembic import command
from sqlalchemy import text

from app.store.migrate import alembic_config


@pytest.mark.database
def test_the_migrations_build_the_tables_that_the_code_declares(database):
    config = alembic_config()
    with database.write() as connection:
        config.attributes["connection"] = connection
        command.check(config)
        assert connection.scalar(text("SELECT count(*) FROM cases")) == 0


@pytest.mark.database
def test_processes_that_start_together_migrate_once(deployment):
    processes = [deployment.start("migrate") for _ in range(3)]
    assert [process.wait(60) for process in processes] == [0, 0, 0], deployment.log.read_text()


@pytest.mark.database
def test_a_database_newer_than_the_code_is_refused(database, deployment):
    with database.write() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    ran = deployment.run("worker")
    assert ran.returncode == 1
    assert "revision 9999, which is newer" in ran.stderr
    assert "Traceback" not in ran.stderr

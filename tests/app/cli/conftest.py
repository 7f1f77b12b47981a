import logging

import pytest
from typer.testing import CliRunner

from app.cli import app


@pytest.fixture
def pppval(database_url, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    monkeypatch.setenv("PPPVAL_DATABASE_URL", database_url)
    return lambda *arguments, **options: CliRunner().invoke(app, arguments, **options)

"""Runs the web server beside its workers."""

import gc
import signal
import socket
import sys
import threading

import typer
import uvicorn

from app.api.app import create_app
from app.api.exposure import UNPROTECTED, is_unprotected
from app.cases import Cases
from app.cli.demo import run_demo
from app.cli.http_protocol import HttpProtocol
from app.cli.startup import refuse
from app.jobs.supervisor import Supervisor
from app.logs import log
from app.settings import Settings
from app.store.database import Database
from pppval import __version__

_DRAIN_SECONDS = 20
_SWITCH_SECONDS = 0.001  # how long a heavy valuation may hold the interpreter while a light request waits


def listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=2048)
    except OSError as error:
        refuse(
            f"Cannot listen on {settings.host}, port {settings.port}: {error.strerror}.\nChange --host or --port."
        )
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def run_server(settings: Settings, database: Database, listener: socket.socket) -> None:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    own_url = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    url = (settings.public_url or own_url).rstrip("/")
    cases = Cases(settings, database)
    config = uvicorn.Config(
        create_app(cases),
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        http=HttpProtocol,
        ws="none",
        timeout_keep_alive=settings.keep_alive_seconds,
        timeout_graceful_shutdown=_DRAIN_SECONDS,
    )
    server = uvicorn.Server(config)
    # Uvicorn raises its signal again once it has drained, and the workers must still be stopped after that.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, server.handle_exit)
    gc.freeze()  # what is loaded by now lives for ever, and searching it for garbage would stall requests
    sys.setswitchinterval(_SWITCH_SECONDS)
    supervisor = Supervisor(settings.workers)
    try:
        typer.echo(
            f"pppval {__version__} is serving {url} (API docs at /docs). Cases are kept in {database}."
        )
        if is_unprotected(cases):
            log.warning(UNPROTECTED.en)
        if settings.demo:
            threading.Thread(target=run_demo, args=(cases, url), daemon=True).start()
        server.run([listener])
    finally:
        supervisor.stop()

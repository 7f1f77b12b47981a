"""The commands that run the service."""

from typing import Annotated

import typer

from app.cli.startup import opened, read_settings


def serve(
    host: Annotated[str | None, typer.Option(help="Address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(help="Port to listen on.", show_default="8000")] = None,
    workers: Annotated[
        int | None,
        typer.Option(help="Simulation workers; 0 for none.", show_default="cores less one, 1 to 4"),
    ] = None,
    demo: Annotated[
        bool | None, typer.Option(help="Value the bundled examples and print the answers.")
    ] = None,
) -> None:
    """Migrate, serve, and supervise the workers. Each flag is also a setting, such as PPPVAL_PORT."""
    from app.cli.server import listen, run_server

    settings = read_settings(host=host, port=port, workers=workers, demo=demo)
    with listen(settings) as listener, opened(settings) as database:
        run_server(settings, database, listener)


def worker(supervised: Annotated[bool, typer.Option(hidden=True)] = False) -> None:
    """Run one simulation worker. Start more, on any machine that reaches the database, to go faster."""
    from app.jobs.worker import Worker

    settings = read_settings()
    with opened(settings) as database:
        Worker(settings, database).run(supervised=supervised)


def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    with opened(read_settings()) as database:
        typer.echo(f"The database at {database} is up to date.")

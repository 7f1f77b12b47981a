"""The `pppval` command. Each subcommand imports what it needs when it runs, so `--help` is quick."""

from typing import Annotated

import typer

from app.cli import keys, record, service, value
from app.cli.streams import print_any_text
from pppval import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(service.serve)
app.command()(service.worker)
app.command()(service.migrate)
app.command()(value.value)
app.command()(record.events)
app.add_typer(keys.app, name="keys")
app.add_typer(record.app, name="cases")


@app.callback(invoke_without_command=True)
def _main(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Values public-private partnerships and public investments."""
    print_any_text()
    if version:
        typer.echo(__version__)
        raise typer.Exit

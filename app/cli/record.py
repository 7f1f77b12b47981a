"""The operator's commands on the record: read its events, unlock a case, and purge old cases."""

import getpass
import json
from datetime import UTC, datetime, timedelta
from typing import Annotated

import typer

from app.cli.startup import opened, read_settings, refuse

app = typer.Typer(help="Unlock a case, or delete old ones.", no_args_is_help=True)


def _plain(text: str | None) -> str | None:
    if text is not None and not text.isprintable():
        raise typer.BadParameter("It must be printable text.")
    return text


Owner = Annotated[str | None, typer.Option(help="Only this owner's.", callback=_plain)]
Author = Annotated[
    str | None,
    typer.Option(help="Who the events say did this. By default, your login name.", callback=_plain),
]


def _login() -> str | None:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        return None


def events(
    case: Annotated[
        str | None, typer.Option(help="Only those of the case with this id.", callback=_plain)
    ] = None,
    owner: Owner = None,
) -> None:
    """Print what was done to every case, deleted ones too, as JSON lines, oldest first."""
    from app.store.events import every

    with opened(read_settings()) as database:
        for event in every(database, case_id=case, owner=owner):
            typer.echo(json.dumps(event.as_json(), ensure_ascii=False))


@app.command()
def unlock(case_id: Annotated[str, typer.Argument(metavar="ID")], author: Author = None) -> None:
    """Let a locked case be changed and deleted again."""
    from app.cases import upkeep

    with opened(read_settings()) as database:
        was_locked = upkeep.unlock(database, case_id, author or _login())
    if was_locked is None:
        refuse("There is no such case. Its id is the last part of its URL.")
    typer.echo("Unlocked." if was_locked else "The case was not locked.")


@app.command()
def purge(
    older_than: Annotated[
        int, typer.Option(metavar="DAYS", min=0, max=100_000, help="Created more than this many days ago.")
    ],
    owner: Owner = None,
    author: Author = None,
    yes: Annotated[bool, typer.Option("--yes", help="Delete them. Without this, only count them.")] = False,
) -> None:
    """Delete old cases for good. Locked cases stay, and so do all events."""
    from app.cases import upkeep

    before = datetime.now(UTC) - timedelta(days=older_than)
    with opened(read_settings()) as database:
        case_ids = upkeep.purgeable(database, before, owner)
        count = upkeep.purge(database, case_ids, author or _login()) if yes else len(case_ids)
    found = f"{count:,} unlocked case{'' if count == 1 else 's'} created before {before:%Y-%m-%dT%H:%M:%SZ}"
    typer.echo(f"Deleted {found}." if yes else f"Would delete {found}. Add --yes to do so.")

"""The commands that manage API keys."""

from typing import Annotated

import typer

from app.cli.startup import opened, read_settings, refuse

app = typer.Typer(help="Create, list and revoke API keys.", no_args_is_help=True)
Owner = Annotated[str, typer.Argument(help="Keys of one owner share their cases.")]


@app.command()
def create(
    owner: Owner,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="For spreadsheets: it may go in a URL.")
    ] = False,
) -> None:
    """Print a new key. From the first key on, every caller needs one."""
    from app.store import keys

    if not (0 < len(owner) <= 200 and owner.isprintable() and owner == owner.strip()):
        refuse("OWNER must be 1 to 200 printable characters, with no space at either end.")
    with opened(read_settings()) as database, database.write() as connection:
        key = keys.create(connection, owner, read_only=read_only)
    typer.echo(key)


@app.command("list")
def list_keys() -> None:
    """One key a line, tab-separated: id, owner, rights, when made, and state. The keys themselves are not kept."""
    from app.store import keys

    with opened(read_settings()) as database, database.read() as connection:
        for key in keys.every(connection):
            rights, state = (
                "read-only" if key.read_only else "read-write",
                "revoked" if key.revoked_at else "active",
            )
            typer.echo(f"{key.id}\t{key.owner}\t{rights}\t{key.created_at:%Y-%m-%dT%H:%M:%SZ}\t{state}")


@app.command()
def revoke(
    key: Annotated[str, typer.Argument(help="An id from `pppval keys list`, or the key itself.")],
) -> None:
    """End a key, and the links made with it. Its owner's cases stay."""
    from app.store import keys

    with opened(read_settings()) as database, database.write() as connection:
        found = key.isprintable() and keys.revoke(connection, key)
    if not found:
        refuse("There is no such key. `pppval keys list` shows their ids.")
    typer.echo("Revoked.")


@app.command()
def adopt(owner: Owner) -> None:
    """Hand the cases made before any key existed to an owner."""
    from app.store import cases, keys

    with opened(read_settings()) as database, database.write() as connection:
        if owner not in {key.owner for key in keys.every(connection)}:
            refuse(f"No key belongs to {owner}. Check the name, or run `pppval keys create` first.")
        count = cases.adopt(connection, owner)
    typer.echo(f"{count:,} cases now belong to {owner}.")

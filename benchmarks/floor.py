"""The least that FastAPI can do: an empty route, and one that only inserts its body as a row."""

import sys
import uuid

import uvicorn
from anyio import to_thread
from fastapi import FastAPI, Request, Response
from sqlalchemy import Column, MetaData, Table, Text, insert

from app.settings import Settings
from app.store.database import Database

settings, app = Settings(), FastAPI()
database = Database(settings.database_url)  # the same pool and the same durability as ours
rows = Table("floor", MetaData(), Column("id", Text, primary_key=True), Column("body", Text))


@app.get("/healthz")
async def empty() -> Response:
    return Response(b"1")


def _insert(body: str) -> None:
    with database.write() as connection:
        connection.execute(insert(rows), {"id": uuid.uuid4().hex, "body": body})


@app.post("/rows", status_code=201)
async def add_row(request: Request) -> None:
    await to_thread.run_sync(_insert, (await request.body()).decode())


if sys.argv[1:] == ["serve"]:
    rows.create(database.engine)
    uvicorn.run(app, port=settings.port, access_log=False, log_level="warning")

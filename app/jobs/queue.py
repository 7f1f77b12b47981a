"""The DBOS queues. Each chunk is one workflow, whose only arguments are its case's id and its number."""

from collections.abc import Iterable
from math import inf

from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions, WorkflowStatus
from sqlalchemy import Connection

from app.store import progress
from app.store.database import Database
from pppval import __version__

APPLICATION = "pppval"
QUEUE = "chunks"
# A worker takes one chunk of each queue at a time, so a small job never waits for a long chunk to end.
SMALL_QUEUE = "small-chunks"
_SMALL_EFFORT = 100_000_000  # about a second
_LAST_PRIORITY = 2**31 - 1
WORKFLOW = "chunk"


def workflow_id(case_id: str, number: int) -> str:
    return f"{case_id}:{__version__}:{number}"


def case_of(workflow: WorkflowStatus) -> str:
    return workflow.workflow_id.partition(":")[0]


class Queue:
    def __init__(self, database: Database) -> None:
        self._client = DBOSClient(
            system_database_engine=database.engine,
            dbos_system_schema=database.job_schema,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def add(self, connection: Connection, case_id: str, numbers: Iterable[int], effort: float = inf) -> None:
        """In the caller's transaction. `effort` is the whole job's.

        Low numbers go first, so a new job passes the tail of a large one. The chunks of an owner with
        thirty jobs are spaced thirty apart, which gives that owner the same share as an owner with one.
        """
        spacing = 1 + progress.others_unfinished(connection, case_id)
        for number in numbers:
            options: EnqueueOptions = {
                "workflow_name": WORKFLOW,
                "queue_name": SMALL_QUEUE if effort <= _SMALL_EFFORT else QUEUE,
                "workflow_id": workflow_id(case_id, number),
                "app_version": __version__,
                "priority": min((number + 1) * spacing, _LAST_PRIORITY),
            }
            self._client.enqueue_in_transaction(connection, options, case_id, number)

    def workflows(self, *statuses: str, prefix: str | None = None) -> list[WorkflowStatus]:
        return self._client.list_workflows(
            status=list(statuses) or None, workflow_id_prefix=prefix, load_input=False, load_output=False
        )

    def remove(self, workflows: list[WorkflowStatus]) -> None:
        for start in range(0, len(workflows), 500):
            self._client.delete_workflows(
                [workflow.workflow_id for workflow in workflows[start : start + 500]]
            )

    def drop(self, case_id: str, version: str | None = None) -> None:
        """Remove a case's workflows. One that is running ends with its chunk, which is then not stored."""
        self.remove(self.workflows(prefix=f"{case_id}:{version}:" if version else f"{case_id}:"))

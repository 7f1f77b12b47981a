"""The DBOS queue. Each chunk is one workflow, whose only arguments are its case's id and its number."""

from collections.abc import Iterable

from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions, WorkflowStatus
from sqlalchemy import Connection

from app.store.database import Database
from pppval import __version__

APPLICATION = "pppval"
QUEUE = "chunks"
WORKFLOW = "chunk"


def case_of(workflow: WorkflowStatus) -> str:
    return workflow.workflow_id.partition(":")[0]


class Queue:
    def __init__(self, database: Database) -> None:
        self._client = DBOSClient(
            system_database_engine=database.engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def add(self, connection: Connection, case_id: str, numbers: Iterable[int]) -> None:
        """In the caller's transaction. Low numbers go first, so a new job passes the tail of a large one."""
        for number in numbers:
            options: EnqueueOptions = {
                "workflow_name": WORKFLOW,
                "queue_name": QUEUE,
                "workflow_id": f"{case_id}:{__version__}:{number}",
                "app_version": __version__,
                "priority": number + 1,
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

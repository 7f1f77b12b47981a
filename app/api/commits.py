"""Small cases that arrive together share one transaction, and so one wait for the disk."""

import asyncio

from anyio import to_thread

from app.cases import Caller, Cases
from app.store.cases import Case


class SharedCommits:
    def __init__(self, cases: Cases) -> None:
        self._cases, self._turn = cases, asyncio.Lock()
        self._gathering: tuple[list[tuple[Caller, Case]], asyncio.Task[None]] | None = None

    async def keep(self, caller: Caller, case: Case) -> None:
        """Returns once the case is committed. If the commit fails, it fails for every case in it."""
        if self._gathering is None:
            gathered: list[tuple[Caller, Case]] = []
            self._gathering = gathered, asyncio.create_task(self._commit(gathered))
        gathered, commit = self._gathering
        gathered.append((caller, case))
        await asyncio.shield(commit)

    async def _commit(self, gathered: list[tuple[Caller, Case]]) -> None:
        async with self._turn:
            self._gathering = None
            await to_thread.run_sync(self._cases.keep, gathered)

"""Who is acting on a case."""

from dataclasses import dataclass
from datetime import datetime

from app.cases.errors import ForbiddenError
from app.schema.declaring.stored import compact
from app.schema.words.refusals import Refusal
from app.store.events import Action, Event
from app.store.links import Link
from app.store.tables import now

BEYOND_LINK = Refusal(
    "beyond_link",
    "A link reads its own case and nothing else. Use an API key.",
    "공유 링크로는 그 분석만 열람할 수 있습니다. 그 밖의 작업에는 API 키를 쓰십시오.",
)


@dataclass(frozen=True)
class Caller:
    """`author` is the person whom the caller claims to act for. With `link`, the caller holds only that."""

    owner: str
    key_id: str | None = None
    author: str | None = None
    link: Link | None = None

    def require_key(self) -> None:
        if self.link:
            raise ForbiddenError(BEYOND_LINK())

    def did(self, action: Action, case_id: str, at: datetime | None = None, **details: object) -> Event:
        text = compact(details) if details else None
        return Event(case_id, self.owner, action, at or now(), self.key_id, self.author, text)

"""What stands in a request for a stored case."""

from typing import Annotated, Any

from pydantic import Field

from app.schema.fields.model import Model
from app.schema.fields.types import Label, about
from app.schema.words.text import Text

Changes = Annotated[dict[Label, Any], Field(max_length=1_000)]


def in_order(changes: dict[str, Any]) -> dict[str, Any]:
    """A whole before its parts, so that the order of a JSON object's keys does not count."""
    return dict(sorted(changes.items()))


class CaseReference(Model):
    """One of your stored cases. What is needed of its input is copied in, so the new case stands alone."""

    case: Annotated[
        Label,
        about(
            "Case",
            "분석 ID",
            Text(
                "The id of any case that holds the part needed.", "필요한 입력값이 들어 있는 분석의 ID입니다."
            ),
        ),
    ]
    changes: Annotated[
        Changes | None,
        about(
            "Changes",
            "변경 내용",
            Text(
                'New values by dotted path, such as {"debt.0.rate": 0.05}. All else is as stored.',
                '{"debt.0.rate": 0.05}와 같이 항목 경로별로 적은 새 값입니다. 나머지는 저장된 그대로입니다.',
            ),
        ),
    ] = None

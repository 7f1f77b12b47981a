"""A case's warnings under their titles, the weightiest first."""

from dataclasses import dataclass

from app.reports.content.sentences import Sentences
from app.schema.declaring.results import Json
from app.schema.words.text import Text
from app.schema.words.warning_codes import Level, level_of, rank_of, warning_codes

_UNTITLED = Text("Other warning", "기타 유의 사항")


@dataclass(frozen=True)
class Notice:
    """Every warning of one code."""

    level: Level
    title: str
    messages: list[str]


def warning_title(code: str) -> Text:
    return warning_codes()[code].title if code in warning_codes() else _UNTITLED


def notices_of(warnings: list[Json], sentences: Sentences) -> list[Notice]:
    """Ranked by code, since a case stored by 1.0.0 has no levels."""
    language, messages = sentences.language, dict[str, list[str]]()
    for warning in sorted(warnings, key=lambda warning: rank_of(warning["code"])):
        message = warning["message_ko" if language == "ko" else "message"]
        read = sentences if "level" in warning else sentences.stored
        messages.setdefault(warning["code"], []).append(read(message))
    return [Notice(level_of(code), warning_title(code)[language], own) for code, own in messages.items()]

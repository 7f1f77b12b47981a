"""Where the start page finds the words for codes."""

from app.schema.words.codes import CODES

__all__ = ["CODES"]

"""Keeps a user's text from turning round the sentence that quotes it."""

import re

_OVERRIDES = re.compile("[\u202a-\u202e\u2066-\u2069]")


def without_overrides(text: str) -> str:
    """These marks are invisible and hold to the paragraph's end, so that 39.6% after a name could read %6.93."""
    return _OVERRIDES.sub("", text)

"""How much room a text takes, without knowing the reader's font."""

from unicodedata import east_asian_width

_LETTERS = ((" ,.:;'il·", 0.32), ("fjrt()-/I", 0.42), ("0123456789–", 0.6), ("%@MWmw", 1.0))
_EMS = {letter: width for letters, width in _LETTERS for letter in letters}


def _width(letter: str) -> float:
    if letter.isascii():
        return 0.6 if letter.islower() else 0.75
    return 1.0 if east_asian_width(letter) in "WFA" else 0.8


def ems(text: str) -> float:
    """How wide the text is in any ordinary sans-serif font, erring on the wide side."""
    return sum(_EMS.get(letter) or _width(letter) for letter in text)


def shortened(text: str, room: float) -> str:
    if ems(text) <= room:
        return text
    kept, left = 0, room - 1
    while (left := left - ems(text[kept])) >= 0:
        kept += 1
    return text[:kept].rstrip() + "…"


def wrapped(text: str, room: float, most: int = 2) -> list[str]:
    """At most `most` lines, each at most `room` ems wide."""
    return [shortened(line, room) for line in _lines(text, room, most)]


def line_count(text: str, room: float) -> int:
    """A word that is longer than a line runs on over as many as it needs."""
    return sum(int(ems(line) // room) + 1 for line in _lines(text, room, None)) or 1


def _lines(text: str, room: float, most: int | None) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most or ems(f"{lines[-1]} {word}") <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines

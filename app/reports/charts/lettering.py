"""A chart's words. Matplotlib never sees them, so it needs no Korean font and reads no `$x$` as a formula."""

from dataclasses import dataclass
from typing import Literal
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement

# In the drawing's units. These are the largest that the style sheet sets, on a phone.
SIZE = 11.0
SMALL = 7.0


def ems(text: str) -> float:
    """How wide the text is in any ordinary sans-serif font, erring on the wide side."""
    return sum(
        1.0 if east_asian_width(letter) in "WF" or letter in "%MW@" else 0.32 if letter in " ,.:il" else 0.58
        for letter in text
    )


def shortened(text: str, room: float) -> str:
    if ems(text) <= room:
        return text
    while text and ems(text) > room - 1:
        text = text[:-1]
    return text + "…"


def wrapped(text: str, room: float, most: int = 2) -> list[str]:
    """At most `most` lines, each at most `room` ems wide."""
    lines: list[str] = []
    for word in text.split():
        if lines and (len(lines) == most or ems(f"{lines[-1]} {word}") <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [shortened(line, room) for line in lines]


@dataclass(frozen=True)
class Lettering:
    """Lines centred on `y`, which is measured up from the drawing's foot."""

    lines: list[str]
    x: float
    y: float
    anchor: Literal["start", "middle", "end"] = "middle"
    role: Literal["tick", "title", "note"] = "tick"

    def box(self) -> tuple[float, float, float, float]:
        """The left, bottom, right and top of a note."""
        width, half = SMALL * max(map(ems, self.lines), default=0), 0.55 * SMALL * len(self.lines)
        left = self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, self.y - half, left + width, self.y + half

    def overlaps(self, other: "Lettering") -> bool:
        mine, theirs = self.box(), other.box()
        return mine[0] < theirs[2] and theirs[0] < mine[2] and mine[1] < theirs[3] and theirs[1] < mine[3]

    def write(self, svg: Element, height: float) -> None:
        for index, line in enumerate(self.lines):
            offset = 0.35 + 1.15 * (index - (len(self.lines) - 1) / 2)
            place = {"x": f"{self.x:.1f}", "y": f"{height - self.y:.1f}", "dy": f"{offset:.2f}em"}
            SubElement(svg, "text", place | {"class": self.role, "text-anchor": self.anchor}).text = line

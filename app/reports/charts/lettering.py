"""A chart's words. On a page they are text, which the reader's browser sets."""

from dataclasses import dataclass
from typing import Literal
from xml.etree.ElementTree import Element, SubElement

from app.reports.content.widths import ems

# In the drawing's units. These are the largest that the style sheet sets, on a phone.
SIZE = 11.0
SMALL = 7.0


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

    def baselines(self) -> list[tuple[str, float]]:
        """Each line, and how many ems below `y` it stands."""
        middle = (len(self.lines) - 1) / 2
        return [(line, 0.35 + 1.15 * (index - middle)) for index, line in enumerate(self.lines)]

    def write(self, svg: Element, height: float) -> None:
        for line, offset in self.baselines():
            place = {"x": f"{self.x:.1f}", "y": f"{height - self.y:.1f}", "dy": f"{offset:.2f}em"}
            SubElement(svg, "text", place | {"class": self.role, "text-anchor": self.anchor}).text = line

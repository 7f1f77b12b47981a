"""A chart for a page. Its words stay text, and its title and legend are left to the page, where they wrap."""

import io
from dataclasses import dataclass
from xml.etree import ElementTree

from markupsafe import Markup

from app.reports.charts.drawing import painted
from app.reports.charts.layers import Shape
from app.reports.charts.lettering import Lettering
from app.schema.declaring.report import Chart, in_language
from app.schema.words.text import Language


@dataclass(frozen=True)
class Drawing:
    svg: Markup
    legend: list[Shape]
    thinned: bool


def draw(chart: Chart, *, name: str, unit: str | None, language: Language) -> Drawing:
    file = io.StringIO()
    with painted(chart, name=name, unit=unit, language=language) as made:
        made.figure.savefig(file, format="svg", transparent=True)
    svg = _inline(file.getvalue(), in_language(chart.title, language), made.words, made.height)
    return Drawing(svg, made.legend, made.thinned)


def _inline(document: str, title: str, words: list[Lettering], height: float) -> Markup:
    """As an element of a page: no namespaces, no style sheet, and no id that another chart has too."""
    svg = ElementTree.fromstring(document)
    for element in svg.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        if element.tag == "g":
            element.attrib.pop("id", None)
        element.text = element.tail = None
        if "d" in element.attrib:
            element.set("d", " ".join(_short(part) for part in element.attrib["d"].split()))
    svg[:] = [part for part in svg if part.tag != "metadata" and part.find("style") is None]
    svg.attrib = {"viewBox": svg.attrib["viewBox"], "role": "img", "aria-label": title}
    for lettering in words:
        lettering.write(svg, height)
    return Markup(ElementTree.tostring(svg, encoding="unicode"))


def _short(part: str) -> str:
    return part[: part.index(".") + 3] if "." in part else part

"""A chart as a picture with its legend, lettered in a Korean font that is installed with the service."""

import io
import warnings
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke
from pylopdf_fonts_ko import sans_path

from app.reports.charts.drawing import painted
from app.reports.charts.layers import Shape
from app.reports.charts.lettering import Lettering
from app.reports.content.paper import CHART_WIDTH, LEGEND_LINE
from app.reports.content.widths import ems, shortened
from app.reports.content.words import WORDS
from app.schema.declaring.report import Chart
from app.schema.words.text import Language

_DOTS_AN_INCH = 200
_SIZE, _NOTE_SIZE, _SWATCH, _SPACE = 8.0, 6.4, 16.0, 10.0
_INK, _SOFT = "#1d2630", "#59636f"
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


@dataclass(frozen=True)
class Image:
    """It is CHART_WIDTH by `height` points."""

    png: bytes
    height: float
    labels: list[str]
    thinned: bool


@cache
def _families() -> list[str]:
    """The second comes with matplotlib, and has letters and signs that the first lacks."""
    fontManager.addfont(sans_path())
    return ["Noto Sans KR", "DejaVu Sans"]


def image_of(chart: Chart, *, unit: str | None, language: Language) -> Image:
    file = io.BytesIO()
    with painted(chart, name="", unit=unit, language=language) as made, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it would put a user's letters in the log
        right = f" ({WORDS['right_axis'][language]})"
        labels = [f"{shape.label}{right if shape.on_right else ''}" for shape in made.legend]
        height = made.height + _legend(made.figure, made.legend, labels, made.height)
        _heighten(made.figure, made.height, height)
        for lettering in made.words:
            _write(made.figure, lettering)
        made.figure.savefig(file, format="png", dpi=_DOTS_AN_INCH, facecolor="white")
    return Image(file.getvalue(), height, labels, made.thinned)


def _heighten(figure: Figure, before: float, after: float) -> None:
    """Makes room at the top, and leaves the axes where they are."""
    figure.set_figheight(after / 72)
    for axes in figure.axes:
        left, foot, width, height = axes.get_position().bounds
        axes.set_position((left, foot * before / after, width, height * before / after))


def _write(figure: Figure, lettering: Lettering) -> None:
    is_note = lettering.role == "note"
    size = _NOTE_SIZE if is_note else _SIZE
    for line, offset in lettering.baselines():
        figure.text(
            lettering.x / 72,
            (lettering.y - offset * size) / 72,
            " ".join(line.split()),
            transform=figure.dpi_scale_trans,
            family=_families(),
            size=size,
            color=_INK if is_note else _SOFT,
            horizontalalignment=_ALIGNMENTS[lettering.anchor],
            path_effects=[withStroke(linewidth=1.6, foreground="white")] if is_note else [],
            parse_math=False,  # a user's $x$ is no formula
        )


def _legend(figure: Figure, shapes: list[Shape], labels: list[str], foot: float) -> float:
    """In lines above `foot`. Gives their height."""
    places, x, line = [], 0.0, 0
    for label in labels:
        text = shortened(label, (CHART_WIDTH - _SWATCH - _SPACE) / _SIZE)
        width = _SWATCH + _SPACE + _SIZE * ems(text)
        if x and x + width > CHART_WIDTH:
            x, line = 0.0, line + 1
        places.append((text, x, line))
        x += width
    height = LEGEND_LINE * (line + 1) if places else 0.0
    for shape, (text, x, line) in zip(shapes, places, strict=True):
        y = foot + height - LEGEND_LINE * (line + 0.5)
        _swatch(figure, shape, x, y)
        _write(figure, Lettering([text], x + _SWATCH + 3, y, "start"))
    return height


def _swatch(figure: Figure, shape: Shape, x: float, y: float) -> None:
    paint, left, right, level = shape.paint, x / 72, (x + _SWATCH) / 72, y / 72
    style: dict[str, Any] = {"color": paint.colour, "transform": figure.dpi_scale_trans}
    if shape.form in ("line", "rule"):
        dashes: Any = (0, paint.dashes) if paint.dashes else "-"
        figure.add_artist(Line2D([left, right], [level, level], linewidth=1.2, linestyle=dashes, **style))
    elif shape.form == "points":
        figure.add_artist(Line2D([right - 4 / 72], [level], marker="o", markersize=4, **style))
    else:
        corner = (right - 11 / 72, level - 4 / 72)
        figure.add_artist(Rectangle(corner, 11 / 72, 8 / 72, alpha=paint.opacity, linewidth=0, **style))

"""Lays a chart out and paints its shapes. Its words and legend are left to the format."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import ceil

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from app.reports.charts.layers import Layout, Shape
from app.reports.charts.lettering import SIZE, SMALL, Lettering
from app.reports.charts.scales import Scale, scale_of
from app.reports.content.paper import CHART_PLOT, CHART_ROW, CHART_WIDTH
from app.reports.content.widths import ems, shortened, wrapped
from app.schema.declaring.report import Axis, Chart, in_language
from app.schema.words.text import Language
from engine.arrays import Floats

_TOP = 22.0
_GRID, _BASELINE = "#e4e8ec", "#8a949f"
_MOST_NOTES = 300
_LOCK = threading.Lock()  # matplotlib's settings and caches are the whole process's


@dataclass(frozen=True)
class Painted:
    """`figure` is `height` points tall, and has no words on it."""

    figure: Figure
    height: float
    words: list[Lettering]
    legend: list[Shape]
    thinned: bool


@contextmanager
def painted(chart: Chart, *, name: str, unit: str | None, language: Language) -> Iterator[Painted]:
    """Save the figure within this. `name` keeps an SVG's ids apart from those of others on its page."""
    layout = Layout(chart, language)
    with _LOCK, matplotlib.rc_context({"svg.hashsalt": name}), np.errstate(all="ignore"):
        frame = _Frame(chart, layout, unit, language)
        for shape in layout.shapes:
            _paint(frame.axes_of(shape), shape)
        seen = {
            (shape.label, shape.form): shape for shape in layout.shapes if shape.label and _is_seen(shape)
        }
        words = [*frame.words(), *frame.notes()]
        yield Painted(frame.figure, frame.height, words, [*seen.values()], layout.thinned)


def _finite(arrays: list[Floats]) -> list[float]:
    kept = [array[np.isfinite(array)] for array in arrays]
    return [float(end) for array in kept if array.size for end in (array.min(), array.max())]


def _is_seen(shape: Shape) -> bool:
    has_x, has_y = (np.isfinite(values).all(axis=0) for values in (shape.x, shape.y))
    return bool(np.any(has_x | has_y if shape.form == "rule" else has_x & has_y))


class _Frame:
    """The axes, with margins wide enough for their words."""

    def __init__(self, chart: Chart, layout: Layout, unit: str | None, language: Language) -> None:
        def scale(axis: Axis, arrays: list[Floats], ticks: int, names: list[str]) -> Scale:
            if names:
                limits = (-0.6, len(names) - 0.4) if axis is chart.x else (len(names) - 0.4, -0.6)
                return Scale(limits, dict(enumerate(names)), in_language(axis.label, language))
            return scale_of(
                axis, _finite(arrays), ticks=ticks, upright=axis is not chart.x, unit=unit, language=language
            )

        self.layout, shapes, rows = layout, layout.shapes, layout.down.names
        right = [shape.y for shape in shapes if shape.on_right and chart.right]
        self.y = scale(chart.y, [shape.y for shape in shapes if not (shape.on_right and right)], 6, rows)
        self.second = scale(chart.right, right, 6, []) if chart.right and right else None
        self.left = SIZE * min(self.y.widest, 13) + 8
        self.right = CHART_WIDTH - (SIZE * self.second.widest + 8 if self.second else 16)
        for ticks in (9, 6, 4, 3):
            self.x = scale(chart.x, [shape.x for shape in shapes], ticks, layout.across.names)
            if len(self.x.ticks) * SIZE * (self.x.widest + 1) < self.right - self.left:
                break
        self.foot = 22 + (SIZE + 3 if self.x.title else 0) + (SIZE if layout.across.names else 0)
        plot = CHART_ROW * (len(rows) + 0.2) if rows else CHART_PLOT
        self.height = self.foot + plot + (_TOP if self.y.title or self.second else 8)
        self.figure = Figure(figsize=(CHART_WIDTH / 72, self.height / 72), dpi=72)
        box = (
            self.left / CHART_WIDTH,
            self.foot / self.height,
            (self.right - self.left) / CHART_WIDTH,
            plot / self.height,
        )
        self.axes = self._axes(box, self.y)
        self.twin = self._axes(box, self.second) if self.second else self.axes
        self._rule()

    def _axes(self, box: tuple[float, float, float, float], y: Scale) -> Axes:
        axes = self.figure.add_axes(box)
        axes.set_axis_off()
        if self.x.log:
            axes.set_xscale("log", nonpositive="mask")
        if y.log:
            axes.set_yscale("log", nonpositive="mask")
        axes.set(xlim=self.x.limits, ylim=y.limits)
        return axes

    def axes_of(self, shape: Shape) -> Axes:
        return self.twin if shape.on_right else self.axes

    def _rule(self) -> None:
        level = bool(self.layout.down.names)
        is_map = any(shape.form == "note" for shape in self.layout.shapes)  # a grid would pass for borders
        for place in self.x.ticks if level else self.y.limits if is_map else self.y.ticks:
            line = self.axes.axvline if level else self.axes.axhline
            line(
                place,
                color=_GRID if place else _BASELINE,
                linewidth=0.5,
                zorder=0 if place else 1.5,
                clip_on=False,
            )
        style = {"color": _BASELINE, "linewidth": 0.5, "clip_on": False, "scalex": False, "scaley": False}
        self.axes.plot([0, 1], [0, 0], transform=self.axes.transAxes, **style)  # type: ignore[arg-type]
        places, foot = [*self.x.ticks], self.axes.get_xaxis_transform()
        marks = {"linestyle": "", "marker": 3, "markersize": 2.5, "markeredgewidth": 0.5}
        self.axes.plot(places, [0] * len(places), transform=foot, **style, **marks)  # type: ignore[arg-type]

    def words(self) -> Iterator[Lettering]:
        """Ticks and titles."""
        x_at = self.axes.get_xaxis_transform().transform
        names = self.layout.across.names
        every = ceil(len(names) / 10) or 1
        room = every * (self.right - self.left) / (len(names) or 1) / SIZE
        for place, label in [*self.x.ticks.items()][::every]:
            lines = wrapped(label, room * 1.05) if names else [label]
            yield Lettering(lines, x_at((place, 0))[0], self.foot - 5 - SIZE / 2 * len(lines))
        yield Lettering([shortened(self.x.title, 36)], (self.left + self.right) / 2, SIZE * 0.7, role="title")
        top, room = self.height - SIZE * 0.7, CHART_WIDTH / SIZE / (2.05 if self.second else 1)
        for place, label in self.y.ticks.items():
            y = self.axes.get_yaxis_transform().transform((0, place))[1]
            yield Lettering(wrapped(label, 13), self.left - 5, y, "end")
        yield Lettering([shortened(self.y.title, room)], 0, top, "start", "title")
        if self.second:
            for place, label in self.second.ticks.items():
                y = self.twin.get_yaxis_transform().transform((0, place))[1]
                yield Lettering([label], self.right + 5, y, "start")
            yield Lettering([shortened(self.second.title, room)], CHART_WIDTH, top, "end", "title")

    def notes(self) -> list[Lettering]:
        """Notes stand where they are put. A point's text goes above it, or below, or is left out if crowded."""
        placed: list[Lettering] = []
        for shape in sorted(self.layout.shapes, key=lambda shape: shape.form != "note"):
            if not shape.texts:
                continue
            spots = self.axes_of(shape).transData.transform(np.column_stack([shape.x[0], shape.y[0]]))
            for text, (x, y) in [*zip(shape.texts, spots, strict=False)][:_MOST_NOTES]:
                if not (text and 0 <= x <= CHART_WIDTH and 0 <= y <= self.height):
                    continue
                lines = [line for part in text.splitlines()[:4] for line in wrapped(part, 16, 3)]
                half, rise = SMALL * max(map(ems, lines), default=0) / 2, 3.5 + 0.55 * SMALL * len(lines)
                centre = min(max(x, half), CHART_WIDTH - half)
                for shift in (0,) if shape.form == "note" else (rise, -rise):
                    note = Lettering(lines, centre, y + shift, role="note")
                    if shape.form == "note" or not any(map(note.overlaps, placed)):
                        placed.append(note)
                        break
        return placed


def _paint(axes: Axes, shape: Shape) -> None:
    x, y, paint = shape.x, shape.y, shape.paint
    dashes = (0, paint.dashes) if paint.dashes else "-"
    match shape.form:
        case "line":
            if paint.outlined:
                axes.plot(x[0], y[0], color="white", linewidth=paint.width + 1.2, zorder=2.9)
            axes.plot(x[0], y[0], color=paint.colour, linewidth=paint.width, linestyle=dashes, zorder=3)
            known = np.pad(np.isfinite(x[0] + y[0]), 1)
            lone = known[1:-1] & ~known[:-2] & ~known[2:]  # a line cannot show a value between two gaps
            if lone.any():
                axes.plot(x[0][lone], y[0][lone], "o", color=paint.colour, markersize=3, zorder=3)
        case "band":
            across, ends = (x[0] + [-0.2, 0.2], y.repeat(2, axis=1)) if x.size == 1 else (x[0], y)
            axes.fill_between(across, *ends, color=paint.colour, alpha=paint.opacity, linewidth=0)
        case "boxes":
            corners = np.stack([x[[0, 1, 1, 0]].T, y[[0, 0, 1, 1]].T], axis=-1)
            outline = Path.make_compound_path_from_polys(corners[np.isfinite(corners).all(axis=(1, 2))])
            axes.add_artist(PathPatch(outline, facecolor=paint.colour, alpha=paint.opacity, linewidth=0))
        case "points":
            (left, right), (foot, top) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
            inside = (left <= x) & (x <= right) & (foot <= y) & (y <= top)  # one on the edge is drawn whole
            edge = {"markeredgecolor": "white", "markeredgewidth": paint.width / 10, "clip_on": False}
            axes.plot(x[inside], y[inside], "o", color=paint.colour, markersize=paint.width, zorder=5, **edge)  # type: ignore[arg-type]
        case "rule":
            for place, line in ((x.item(), axes.axvline), (y.item(), axes.axhline)):
                if np.isfinite(place):
                    line(place, color=paint.colour, linewidth=0.8, linestyle=dashes, zorder=4)

"""Each layer of a chart as shapes: where they lie, and how they are painted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any, Literal

import numpy as np

from app.schema.declaring.report import (
    Band,
    Bars,
    Bins,
    Chart,
    Layer,
    Line,
    Marker,
    Note,
    Points,
    Spans,
    Words,
)
from app.schema.declaring.report import in_language as said
from app.schema.words.text import Language
from engine.arrays import Floats

# Told apart in grey and by most colour-blind readers, and dark enough to print.
_COLOURS = ("#1f4e79", "#d9822b", "#2f9484", "#b23a48", "#7b64ab", "#8c7a2e", "#5aa0d0", "#5d6773")
_MUTED_FILL, _MUTED_LINE, _INK = "#8fafcd", "#8a949f", "#39424d"
_RULES = (
    (_INK, (5.0, 2.0)),
    ("#2f9484", (1.5, 1.5)),
    ("#b23a48", (5.0, 1.5, 1.5, 1.5)),
    ("#7b64ab", (3.0, 3.0)),
)
_MOST_POINTS = 5_000
_MOST_CATEGORIES = 40
Form = Literal["line", "band", "boxes", "points", "rule", "note"]


@dataclass(frozen=True)
class Paint:
    colour: str
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0
    width: float = 1.2
    outlined: bool = False  # in white, to stand out from the bars behind it


@dataclass(frozen=True)
class Shape:
    """`x` and `y` have one row for lines and points, and two for what has sides. NaN is a gap."""

    form: Form
    label: str | None
    paint: Paint
    x: Floats
    y: Floats
    on_right: bool = False
    texts: Sequence[str] = ()


@dataclass
class Categories:
    """Each gets the next position. Two of one name in a layer are two categories."""

    positions: dict[tuple[str, int], int] = field(default_factory=dict)

    def place(self, names: list[str]) -> Floats:
        seen: dict[str, int] = {}
        places = []
        for name in names:
            seen[name] = seen.get(name, 0) + 1
            places.append(self.positions.setdefault((name, seen[name]), len(self.positions)))
        return np.array(places, dtype=float)

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.positions]


def _numbers(*rows: Any) -> Floats:
    values = np.array(rows, dtype=float)
    return np.where(np.abs(values) < 1e200, values, np.nan)  # beyond this, an axis's arithmetic overflows


class Layout:
    """A chart's shapes. `thinned` is set if there was too much to draw."""

    def __init__(self, chart: Chart, language: Language) -> None:
        self._layers, self._language = chart.layers, language
        self._colours, self._rules = cycle(_COLOURS), cycle(_RULES)
        self._colour_of: dict[str, str] = {}
        self.across, self.down, self.thinned = Categories(), Categories(), False
        self._bars, self._spans = self._upright_bars(), self._level_bars()
        # Lines and bars choose first, and so keep their colours from chart to chart.
        for layer in chart.layers:
            if isinstance(layer, Line | Bars | Bins | Spans) and layer.label is not None:
                self._colour(said(layer.label, language), "")
        self.shapes = [self._shape(layer) for layer in chart.layers]

    def _words(self, words: Sequence[Words]) -> list[str]:
        return [said(item, self._language) for item in words]

    def _colour(self, label: str | None, muted: str) -> str:
        if label is None:
            return muted
        if label not in self._colour_of:
            self._colour_of[label] = next(self._colours)
        return self._colour_of[label]

    def _shape(self, layer: Layer) -> Shape:
        if isinstance(layer, Note):
            words = self._words([layer.text])
            return Shape("note", None, Paint(_INK), _numbers([layer.x]), _numbers([layer.y]), texts=words)
        label = None if layer.label is None else said(layer.label, self._language)
        match layer:
            case Line():
                alone = not any(isinstance(other, Line | Points) and other.label for other in self._layers)
                colour = self._colour(label, _COLOURS[0] if alone and not layer.dashed else _MUTED_LINE)
                over_bars = any(isinstance(other, Bars) and other.label for other in self._layers)
                dashes, width = (4.0, 2.0) if layer.dashed else (), 0.6 if colour == _MUTED_LINE else 1.2
                paint = Paint(colour, dashes, width=width, outlined=over_bars)
                return Shape("line", label, paint, _numbers(layer.x), _numbers(layer.y), layer.on_right)
            case Band():
                bands = [other for other in self._layers if isinstance(other, Band)]
                depth = next(index for index, other in enumerate(bands) if other is layer)
                paint = Paint(_COLOURS[0], opacity=min(0.13 + 0.11 * depth, 0.5))
                return Shape("band", label, paint, _numbers(layer.x), _numbers(layer.low, layer.high))
            case Bars() | Spans():
                sides = next(self._bars if isinstance(layer, Bars) else self._spans)
                return Shape("boxes", label, Paint(self._colour(label, _MUTED_FILL), opacity=0.85), *sides)
            case Bins():
                several = sum(isinstance(other, Bins) for other in self._layers) > 1
                paint = Paint(self._colour(label, _MUTED_FILL), opacity=0.55 if several or label else 1)
                heights = _numbers([0] * len(layer.y), layer.y)
                return Shape("boxes", label, paint, _numbers(layer.low, layer.high), heights)
            case Points():
                every = -(-len(layer.x) // _MOST_POINTS) or 1
                self.thinned |= every > 1
                x, y = _numbers(layer.x[::every]), _numbers(layer.y[::every])
                counts = [len(other.x) for other in self._layers if isinstance(other, Points)]
                crowd = 1 if len(layer.x) == 1 and sum(count > 1 for count in counts) < 2 else sum(counts)
                width = 6 if crowd <= 3 else 4.2 if crowd <= 400 else 2.8 if crowd <= 1500 else 2
                paint, texts = (
                    Paint(self._colour(label, _MUTED_FILL), width=width),
                    self._words(layer.texts[::every]),
                )
                return Shape("points", label, paint, x, y, layer.on_right, texts)
            case Marker():
                paint = Paint(_MUTED_LINE, (3.0, 2.0)) if label is None else Paint(*next(self._rules))
                return Shape("rule", label, paint, _numbers([layer.x]), _numbers([layer.y]), layer.on_right)

    def _positions(self, bars: Bars) -> Floats:
        x: Any = bars.x
        if all(item is None or isinstance(item, int | float) for item in x):
            return np.asarray(_numbers(x)[0])
        self.thinned |= len(x) > _MOST_CATEGORIES
        return self.across.place(self._words(x[:_MOST_CATEGORIES]))

    def _upright_bars(self) -> Iterator[tuple[Floats, Floats]]:
        layers = [layer for layer in self._layers if isinstance(layer, Bars)]
        positions = [self._positions(layer) for layer in layers]
        distinct = np.unique(np.concatenate([[], *positions]))
        gaps = np.diff(distinct[np.isfinite(distinct)])
        slots = list(dict.fromkeys(0 if layer.stacked else id(layer) for layer in layers))
        # Flows on dates may fall a day apart, and a bar that narrow would not be seen.
        room = max(gaps.min(), gaps.sum() / max(300, len(gaps))) if len(gaps) else 1.0
        whole = (0.76 if len(gaps) > 5 else min(0.7, 0.2 + 0.06 * len(gaps) + 0.1 * len(slots))) * room
        stacks: dict[tuple[float, bool], float] = {}
        for layer, x in zip(layers, positions, strict=True):
            heights, feet = _numbers(layer.y[: len(x)])[0], np.zeros(len(x))
            for index in np.flatnonzero(np.isfinite(heights)) if layer.stacked else ():
                stack = x[index], heights[index] < 0
                feet[index] = stacks.get(stack, 0.0)
                stacks[stack] = feet[index] + heights[index]
            left = x + whole * (slots.index(0 if layer.stacked else id(layer)) / len(slots) - 0.5)
            yield np.array([left, left + whole / len(slots)]), np.array([feet, feet + heights])

    def _level_bars(self) -> Iterator[tuple[Floats, Floats]]:
        """A bar that would hide an earlier one in its row is drawn thinner."""
        earlier: dict[float, list[tuple[float, float]]] = {}
        for layer in (layer for layer in self._layers if isinstance(layer, Spans)):
            self.thinned |= len(layer.categories) > _MOST_CATEGORIES
            rows = self.down.place(self._words(layer.categories[:_MOST_CATEGORIES]))
            ends, halves = _numbers(layer.start[: len(rows)], layer.end[: len(rows)]), []
            for row, (low, high) in zip(rows, np.sort(ends, axis=0).T, strict=True):
                hidden = sum(low < end and start < high for start, end in earlier.setdefault(row, []))
                earlier[row].append((low, high))
                halves.append(0.3 / (1 + hidden))
            yield ends, np.array([rows - halves, rows + halves])

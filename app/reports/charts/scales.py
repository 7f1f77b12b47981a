"""An axis's range, its ticks and its title."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator

from app.reports.content.widths import ems
from app.schema.declaring.report import Axis, in_language
from app.schema.words.text import Language, Text

_LOG = Text("log scale", "로그 눈금")
_MULTIPLES = {
    "en": {1e12: "trillion", 1e9: "billion", 1e6: "million"},
    "ko": {1e12: "조", 1e8: "억", 1e4: "만"},
}


@dataclass(frozen=True)
class Scale:
    """`limits` run from the left or the foot."""

    limits: tuple[float, float]
    ticks: dict[float, str]
    title: str
    log: bool = False

    @property
    def widest(self) -> float:
        return max(map(ems, self.ticks.values()), default=0)


def scale_of(
    axis: Axis, values: list[float], *, ticks: int, upright: bool, unit: str | None, language: Language
) -> Scale:
    low, high = axis.span or _range(axis, values)
    places = _ticks(axis, low, high, ticks)
    if upright and not (axis.span or axis.log) and len(places) > 1:  # end on a tick, if one is near
        step = places[1] - places[0]
        if high - places[-1] > 0.4 * step:
            places.append(high := places[-1] + step)
        if places[0] - low > 0.4 * step:
            places.insert(0, low := places[0] - step)
    if (
        axis.format in ("year", "count") and values and not (upright or axis.span)
    ):  # no year that is not there
        places = [place for place in places if min(values) - 0.5 <= place <= max(values) + 0.5] or places
    factor, multiple = 1.0, ""
    if axis.format in ("money", "number", "count") and 1e7 <= (largest := max(-low, high)) < 1e19:
        factor, multiple = next(pair for pair in _MULTIPLES[language].items() if pair[0] <= largest)
    labels = _labels([place / factor for place in places], axis)
    measure = _measure(multiple, unit if axis.format == "money" else None, language)
    remark = ", ".join(filter(None, (measure, _LOG[language] * axis.log)))
    title = in_language(axis.label, language) + (f" ({remark})" if remark else "")
    limits = (high, low) if axis.reversed else (low, high)
    return Scale(limits, dict(zip(places, labels, strict=True)), title, axis.log)


def _range(axis: Axis, values: list[float]) -> tuple[float, float]:
    if axis.log:
        positive = [value for value in values if value > 0] or [1.0]
        return min(positive) / 1.15, max(positive) * 1.15
    low, high = min(values, default=0.0), max(values, default=0.0)
    if high - low <= max(1e-9 * abs(high), 1e-100):
        room = 1.0 if axis.format in ("year", "count") or abs(high) < 1e-90 else abs(high) / 10
        return (low - room if low else 0.0), high + room
    room = 0.04 * (high - low)
    return (low - room if low else 0.0), (high + room if high else 0.0)


def _ticks(axis: Axis, low: float, high: float, most: int) -> list[float]:
    locator: LogLocator | MaxNLocator
    if axis.log and high > 5 * low:
        locator = LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,), numticks=most + 2)
    else:
        whole = axis.format in ("year", "count")
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 3)
    places, slack = np.asarray(locator.tick_values(low, high)), 1e-9 * (high - low)
    kept = places[(places >= low - (0 if axis.log else slack)) & (places <= high + slack)]
    return list(dict.fromkeys(kept.tolist()))


def _labels(places: list[float], axis: Axis) -> list[str]:
    if axis.format == "year":
        return [f"{place:g}" for place in places]
    factor, sign = (100, "%") if axis.format == "percent" else (1, "")
    shown = [place * factor for place in places]
    step = min(np.diff(shown), default=abs(shown[0]) if shown else 1) or 1
    if axis.log or step < 1e-6 or max(map(abs, shown), default=0) >= 1e9:
        return [f"{value:z,.7g}{sign}".replace("-", "−") for value in shown]
    decimals = max(0, -floor(log10(step) + 1e-6))
    return [f"{value:z,.{decimals}f}{sign}".replace("-", "−") for value in shown]


def _measure(multiple: str, unit: str | None, language: Language) -> str:
    if not multiple:
        return unit or ""
    if language == "en":
        return f"{multiple} {unit}" if unit else f"{multiple}s"
    return f"{multiple}원" if unit == "원" else f"{unit}, ×1{multiple}" if unit else f"×1{multiple}"

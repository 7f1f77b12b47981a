"""The spreadsheet functions that a live model may use, as Excel defines them. All are in Excel 2007 and LibreOffice.

A range is a list. Functions of many numbers pass over text and empty cells, and elsewhere an empty cell is zero.
"""

import math
import operator
from collections.abc import Callable
from typing import Any


class _Empty(float):
    pass


EMPTY = _Empty()
_IRR_TRIES, _IRR_ACCURACY = 20, 1e-7


def _cells(arguments: tuple[Any, ...]) -> list[Any]:
    return [cell for one in arguments for cell in (one if isinstance(one, list) else (one,))]


def _is_number(cell: Any) -> bool:
    return type(cell) is float


def _numbers(*arguments: Any) -> list[float]:
    return [cell for cell in _cells(arguments) if type(cell) is float]


def _average(*arguments: Any) -> float:
    numbers = _numbers(*arguments)
    return sum(numbers) / len(numbers)


def _matching(cells: list[Any], criterion: float | str) -> list[bool]:
    if isinstance(criterion, str) and criterion.startswith(">"):
        least = float(criterion[1:])
        return [_is_number(cell) and cell > least for cell in cells]
    return [cell == criterion and cell is not EMPTY for cell in cells]


def _sum_if(cells: list[Any], criterion: float | str, amounts: list[Any]) -> float:
    return sum((one for one, hit in zip(amounts, _matching(cells, criterion), strict=True) if hit), 0.0)


def _sum_product(first: list[Any], second: list[Any]) -> float:
    return sum((a * b for a, b in zip(first, second, strict=True) if _is_number(a) and _is_number(b)), 0.0)


def _payment(rate: float, periods: float, present: float) -> float:
    return -present * (rate / -math.expm1(-periods * math.log1p(rate)) if rate else 1 / periods)


def _npv(rate: float, flows: list[Any]) -> float:
    value, growth = 0.0, 1 + rate
    for flow in reversed(flows):
        if type(flow) is float:
            value = (value + flow) / growth
    return value


def _irr(flows: list[Any], guess: float) -> float:
    """Newton's method, which gives up as soon as Excel's does."""
    rate, weighted = guess, [-time * flow for time, flow in enumerate(_numbers(flows))]
    for _ in range(_IRR_TRIES):
        step = _npv(rate, flows) * (1 + rate) / _npv(rate, weighted)
        rate -= step
        if abs(step) < _IRR_ACCURACY and rate > -1:
            return rate
    raise ArithmeticError("no rate was found")


def _joined(*parts: float | str) -> str:
    return "".join(part if isinstance(part, str) else f"{part:.15g}" for part in parts)


# IF and IFERROR are in `calculation`, as they leave some of their arguments unread.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
    "&": _joined,
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "ABS": abs,
    "AND": lambda *conditions: all(conditions),
    "AVERAGE": _average,
    "COUNT": lambda *arguments: float(len(_numbers(*arguments))),
    "COUNTA": lambda *arguments: float(sum(cell is not EMPTY for cell in _cells(arguments))),
    "COUNTIF": lambda cells, criterion: float(sum(_matching(cells, criterion))),
    "EXP": math.exp,
    "INT": lambda number: float(math.floor(number)),
    "IRR": _irr,
    "ISNUMBER": _is_number,
    "LOG10": math.log10,
    "MAX": lambda *arguments: max(_numbers(*arguments), default=0.0),
    "MIN": lambda *arguments: min(_numbers(*arguments), default=0.0),
    "NPV": _npv,
    "OR": lambda *conditions: any(conditions),
    "PMT": _payment,
    "ROUND": lambda number, decimals: round(number, int(decimals)) + 0.0,
    "SIGN": lambda number: float((number > 0) - (number < 0)),
    "SQRT": math.sqrt,
    "SUM": lambda *arguments: sum(_numbers(*arguments), 0.0),
    "SUMIF": _sum_if,
    "SUMPRODUCT": _sum_product,
}

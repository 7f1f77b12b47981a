"""The working of a rate, a line at a time, for a reader to check by hand."""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import Annotated

from app.schema.declaring.report import Axis, Chart, Layer, Spans, Words
from app.schema.declaring.results import Ratio, Result
from app.schema.fields.types import about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.arrays import Values

_TERM = re.compile(r"\{(\w+)(:%)?\}")


class WorkingStep(Result):
    name: Annotated[str, about_term(glossary.STEP)]
    formula: Annotated[str, about("Formula", "산식")]
    numbers: Annotated[str, about("With the numbers", "대입")]
    value: Annotated[Ratio, about_term(glossary.VALUE)]


WorkingSteps = Annotated[
    list[WorkingStep], about("Working", "계산 과정", Text("Step by step.", "단계별 산식과 대입한 값입니다."))
]


def _six_digits(figure: float) -> str:
    return f"{figure:z.10f}".rstrip("0").rstrip(".") if abs(figure) < 1e-4 else f"{figure:.6g}"


class Working:
    """Notes each step as it is computed. Nothing is written out until asked, so values may hold draws."""

    def __init__(self) -> None:
        self._steps: list[Callable[[], WorkingStep]] = []

    def note(self, name: str, value: Values, formula: str, /, **terms: Values) -> Values:
        """`formula` holds each term as {name}, or as {name:%} to show it as a percentage."""

        def number(term: re.Match[str]) -> str:
            figure = float(terms[term[1]])
            text = f"{_six_digits(figure * 100)}%" if term[2] else _six_digits(figure)
            return f"({text})" if figure < 0 else text

        self._steps.append(
            lambda: WorkingStep(
                name=name,
                formula=_TERM.sub(r"\1", formula),
                numbers=_TERM.sub(number, formula),
                value=float(value),
            )
        )
        return value

    def total(self, name: str, formula: str, rates: Sequence[Values]) -> Values:
        """A sum of any number of rates, which `formula` describes."""
        terms = {f"term{index}": rate for index, rate in enumerate(rates)}
        value = self.note(
            name, sum(rates, 0.0), " + ".join(f"{{{term}:%}}" for term in terms) or "0", **terms
        )
        written = self._steps[-1]
        self._steps[-1] = lambda: written().model_copy(update={"formula": formula})
        return value

    def steps(self) -> list[WorkingStep]:
        return [step() for step in self._steps]


def build_up_chart(title: Text, parts: Sequence[tuple[Words, float | None]], total: Words) -> Chart:
    """Each part starts where the one before it ends, and the last bar is their sum."""
    shown = [(label, rate) for label, rate in parts if rate]
    ends = list(accumulate((rate for _, rate in shown), initial=0.0))
    part, deduction, whole = Text("Part", "구성 요소"), Text("Deduction", "차감"), Text("Total", "합계")
    bars = [(part if end >= start else deduction, start, end) for start, end in pairwise(ends)]
    bars.append((whole, 0.0, ends[-1]))
    layers: list[Layer] = [
        Spans(
            sort,
            [*(label for label, _ in shown), total],
            [start if own == sort else None for own, start, _ in bars],
            [end if own == sort else None for own, _, end in bars],
        )
        for sort in (part, whole, deduction)
        if any(own == sort for own, _, _ in bars)
    ]
    return Chart(title, Axis(Text("Yearly rate", "연이율"), "percent"), Axis(""), layers)

"""An uncertainty request: which inputs are uncertain, under which laws, and how they move together."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.analyses.broadcast import Moved, Variable, changes_at
from app.analyses.subject import Analysis, measured, refusal, valuations
from app.schema.declaring.kind import Measures
from app.schema.fields.distributions import Beta, ByMode, ByMoments, Fitted, Uniform
from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.paths import PathError, changed, value_at
from app.schema.fields.types import Fraction, Items, Label, Shown, about, about_term
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, show
from engine.arrays import Floats
from engine.simulation.distributions import copula_factor


class UncertainByMoments(ByMoments, Moved): ...


class UncertainByMode(ByMode, Moved): ...


class UncertainUniform(Uniform, Moved): ...


class UncertainBeta(Beta, Moved): ...


class UncertainFitted(Fitted, Moved): ...


Uncertain = Annotated[
    UncertainByMoments | UncertainByMode | UncertainUniform | UncertainBeta | UncertainFitted,
    Field(discriminator="distribution"),
]


class Correlation(Model):
    paths: Annotated[list[Label], Field(min_length=2, max_length=2), about("Inputs", "변수 쌍")]
    correlation: Annotated[float, Fraction(-1, 1), Shown("number"), about_term(glossary.RANK_CORRELATION)]


class Uncertainty(Analysis, Sampled):
    uncertain: Annotated[Items[Uncertain], Field(max_length=64), about("Uncertain inputs", "불확실 변수")]
    correlations: Annotated[
        list[Correlation],
        Field(max_length=2016),
        about("Correlations", "상관관계", "Pairs left out have none."),
    ] = []  # noqa: RUF012
    outputs: Annotated[
        Annotated[Items[Label], Field(max_length=20)] | None,
        about_term(glossary.OUTPUTS, "Dotted paths into the kind's result. By default, its main one."),
    ] = None

    def rules(self) -> Iterator[Rule]:
        able = ", ".join(name for name, kind in valuations().items() if kind.measure)
        yield Rule(
            bool(self.subject.measure), "kind", f"is {self.kind}, which takes no draws. Choose from: {able}."
        )
        paths = [item.path for item in self.uncertain]
        for index, path in enumerate(paths):
            overlaps = any(
                f"{a}.".startswith(f"{b}.") for p in paths[:index] for a, b in ((p, path), (path, p))
            )
            yield Rule(
                not overlaps, f"uncertain.{index}.path", f"is {show(path)}, which is drawn twice. Keep one."
            )
        pairs: set[frozenset[str]] = set()
        for index, pair in enumerate(frozenset(item.paths) for item in self.correlations):
            place = f"correlations.{index}.paths"
            different = len(pair) == 2 and pair <= set(paths)
            yield Rule(
                different, place, f"must name two different uncertain inputs, from: {', '.join(paths)}."
            )
            yield Rule(pair not in pairs, place, "repeats an earlier pair. Keep one.")
            pairs.add(pair)
        yield Rule(
            copula_factor(self.rank_correlations()) is not None,
            "correlations",
            "contradict each other: no inputs can have them all. Move the strongest toward 0.",
        )

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        try:
            measures = self.measure(self.central[0])
            for index, path in enumerate(self.outputs or ()):
                if measured(measures, path) is None:
                    raise InputError(
                        ("outputs", index),
                        f"is {show(path)}, which {self.kind} does not give by draw. "
                        + suggestion(path, (name.replace("*", "0") for name in measures)).en,
                    )
        except InputError as error:
            raise refusal(error) from None
        return self

    def measure(self, request: Request) -> Measures:
        return self.subject.measure(request) if self.subject.measure else {}

    def rank_correlations(self) -> Floats:
        paths = [item.path for item in self.uncertain]
        matrix = np.eye(len(paths))
        for item in self.correlations:
            first, second = map(paths.index, item.paths)
            matrix[first, second] = matrix[second, first] = item.correlation
        return matrix

    @cached_property
    def central(self) -> tuple[Request, list[Variable]]:
        """The kind's request with each uncertain input at its median, and those inputs."""
        data, variables = self.input.model_dump(mode="json"), []
        for index, item in enumerate(self.uncertain):
            try:
                variables.append(self._variable(item))
            except PathError as error:
                raise InputError(("uncertain", index, "path"), f"is {show(item.path)}. {error}") from None
        medians = changes_at(
            variables, [float(item.in_engine().quantiles(np.array(0.5))) for item in self.uncertain]
        )
        try:
            return self.subject.parse(changed(data, medians)).request, variables
        except InputError as error:
            blamed = next((i for i, path in enumerate(medians) if str(error).startswith(path)), 0)
            raise InputError(("uncertain", blamed), f"cannot be valued even at its median: {error}") from None

    def _variable(self, item: Uncertain) -> Variable:
        present = value_at(self.input, item.path)
        if Variable(item.path, present or None).shape(self.input) is None:
            raise PathError("Only a field that takes any number in a range can be drawn.")
        if isinstance(present, list) and not item.multiply:
            raise PathError(f'It is a series. Add "multiply": true, or name one item, such as {item.path}.0.')
        if item.multiply and present is None:
            raise PathError("It is not set, so there is nothing to multiply. Give it in input.")
        return Variable(item.path, present if item.multiply else None)

"""An uncertainty request: which inputs are uncertain, under which distributions, and how they move together."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from app.analyses.broadcast import Moved, Variable, changes_at
from app.analyses.paths import CANNOT_VARY, NOTHING_TO_MULTIPLY, is_a_list, kept_apart
from app.analyses.subject import Analysis, measured, refusal, valuations
from app.schema.declaring.kind import Measures
from app.schema.fields.distributions import Beta, ByMode, ByMoments, Fitted, Uniform
from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.paths import PathError, changed, value_at
from app.schema.fields.types import Fraction, Items, Label, Shown, about, about_term
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text
from engine.arrays import Floats
from engine.simulation.distributions import correlating_factor

_NOT_DRAWABLE = Text(
    "Only a field that takes any number in a range can be drawn.",
    "연속적인 값을 받는 항목에만 확률분포를 줄 수 있습니다.",
)
_TAKES_NO_DRAWS = Refusal(
    "takes_no_draws",
    "is {value}, which takes no draws. {mend}",
    "{field}에 입력한 {value}에는 불확실성 분석을 적용할 수 없습니다. {mend}",
)
_NO_PAIR = Refusal(
    "not_a_pair",
    "must name two different uncertain inputs. {mend}",
    "{field}에는 서로 다른 불확실 변수 두 개를 지정해야 합니다. {mend}",
)
_PAIR_REPEATED = Refusal(
    "repeated_pair",
    "repeats an earlier pair. Keep one.",
    "{field}이(가) 앞의 쌍과 같습니다. 하나만 남기십시오.",
)
_CONTRADICTORY = Refusal(
    "impossible_correlations",
    "contradict each other: no inputs can have them all, with none between the pairs left out. Move the "
    "strongest toward 0, or give the other pairs too.",
    "{field}이(가) 서로 모순됩니다. 입력하지 않은 쌍은 상관이 없다고 봅니다. 가장 강한 상관을 0에 가깝게 줄이거나 "
    "나머지 쌍도 입력하십시오.",
)
_NOT_BY_DRAW = Refusal(
    "output_not_drawn",
    "is {value}, which {kind} does not give by draw. {mend}",
    "{field}에 지정한 {value}은(는) 시행별로 구할 수 없는 결과입니다. {mend}",
)
_MEDIAN_REFUSED = Refusal(
    "median_refused",
    "cannot be valued even at its median: {reason}",
    "{field}은(는) 중앙값에서도 계산할 수 없습니다. {reason}",
)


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
    paths: Annotated[
        list[Label],
        Field(min_length=2, max_length=2),
        about(
            "Inputs",
            "변수 쌍",
            Text("Two of the uncertain inputs.", "불확실 변수 중 함께 움직이는 두 변수입니다."),
        ),
    ]
    correlation: Annotated[
        float,
        Fraction(-1, 1),
        Shown("number"),
        about_term(
            glossary.RANK_CORRELATION,
            Text("Spearman's, from −1 to 1.", "스피어만 순위상관계수이며, −1부터 1까지입니다."),
        ),
    ]


class Uncertainty(Analysis, Sampled):
    uncertain: Annotated[
        Items[Uncertain],
        Field(max_length=64),
        about(
            "Uncertain inputs",
            "불확실 변수",
            Text(
                "Each with the distribution that it is drawn from.",
                "값이 불확실한 입력 항목과 그 확률분포입니다.",
            ),
        ),
    ]
    correlations: Annotated[
        list[Correlation],
        Field(max_length=2016),
        about(
            "Correlations",
            "상관관계",
            Text("Pairs left out have none.", "입력하지 않은 쌍은 상관이 없다고 봅니다."),
        ),
    ] = []  # noqa: RUF012
    outputs: Annotated[
        Annotated[Items[Label], Field(max_length=20)] | None,
        about_term(
            glossary.OUTPUTS,
            Text(
                "Dotted paths into the kind's result. By default, its main one.",
                "분포를 구할 결과 항목입니다. 비워 두면 대표 결과를 씁니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        able = (name for name, kind in valuations().items() if kind.measure)
        yield Rule(
            bool(self.subject.measure),
            "kind",
            lambda: _TAKES_NO_DRAWS(value=show(self.kind), mend=suggestion("", able)),
        )
        paths = self.moved_paths()
        yield from kept_apart("uncertain", paths, "drawn")
        pairs: set[frozenset[str]] = set()
        for index, pair in enumerate(frozenset(item.paths) for item in self.correlations):
            field = f"correlations.{index}.paths"
            yield Rule(
                len(pair) == 2 and pair <= set(paths), field, lambda: _NO_PAIR(mend=suggestion("", paths))
            )
            yield Rule(pair not in pairs, field, _PAIR_REPEATED)
            pairs.add(pair)
        yield Rule(correlating_factor(self.rank_correlations()) is not None, "correlations", _CONTRADICTORY)

    def moved_paths(self) -> list[str]:
        return [item.path for item in self.uncertain]

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        try:
            measures = self.measure(self.central[0])
            for index, path in enumerate(self.outputs or ()):
                if measured(measures, path) is None:
                    mend = suggestion(path, (name.replace("*", "0") for name in measures))
                    raise InputError(
                        ("outputs", index), _NOT_BY_DRAW(value=show(path), kind=self.kind, mend=mend)
                    )
        except InputError as error:
            raise refusal(error) from None
        return self

    def measure(self, request: Request) -> Measures:
        return self.subject.measure(request) if self.subject.measure else {}

    def rank_correlations(self) -> Floats:
        paths = self.moved_paths()
        matrix = np.eye(len(paths))
        for item in self.correlations:
            first, second = map(paths.index, item.paths)
            matrix[first, second] = matrix[second, first] = item.correlation
        return matrix

    @cached_property
    def central(self) -> tuple[Request, list[Variable]]:
        """The kind's request with each uncertain input at its median, and those inputs."""
        data, variables = self.given(), []
        for index, item in enumerate(self.uncertain):
            try:
                variables.append(self._variable(item))
            except PathError as error:
                raise InputError(
                    ("uncertain", index, "path"), CANNOT_VARY(value=show(item.path), why=error.words)
                ) from None
        medians = changes_at(
            variables, [float(item.in_engine().quantiles(np.array(0.5))) for item in self.uncertain]
        )
        try:
            return self.subject.parse(changed(data, medians)).request, variables
        except InputError as error:
            blamed = next((i for i, path in enumerate(medians) if str(error).startswith(path)), 0)
            raise InputError(("uncertain", blamed), _MEDIAN_REFUSED(reason=error.words)) from None

    def _variable(self, item: Uncertain) -> Variable:
        present = value_at(self.input, item.path)
        if Variable(item.path, present or None).shape(self.input) is None:
            raise PathError(_NOT_DRAWABLE)
        if isinstance(present, list) and not item.multiply:
            raise PathError(is_a_list(item.path))
        if item.multiply and present is None:
            raise PathError(NOTHING_TO_MULTIPLY)
        return Variable(item.path, present if item.multiply else None)

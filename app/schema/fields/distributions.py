"""Probability distributions as a request gives them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, TypeAdapter, ValidationError, ValidationInfo, model_validator

from app.schema.fields.history import ANY_OBSERVATION, AT_ONCE, varies
from app.schema.fields.model import Model, Rule, series
from app.schema.fields.types import LARGEST, Fraction, Shown, about, about_term, context_of, limited, within
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    OUT_OF_RANGE,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import CaseWarning, Text
from engine.rates.fitting import FAMILIES, Family, FittedDistribution, ranked_fits
from engine.simulation import distributions
from engine.simulation.distributions import Distribution

_NOT_ABOVE_MIN = Refusal(
    "max_not_above_min",
    "is {high:g}, which is not above min ({low:g}). Swap or widen them.",
    "{field}에 입력한 {high:g}은(는) 최솟값({low:g})보다 크지 않습니다. 두 값을 바꾸거나 범위를 넓히십시오.",
)
_ALL_CUT_OFF = Refusal(
    "distribution_cut_off",
    "cuts off the whole distribution. Move it toward the mean.",
    "{field}이(가) 분포 전체를 잘라 냅니다. 평균에 더 가까운 값을 입력하십시오.",
)
_CANNOT_FIT = Refusal(
    "distribution_cannot_fit",
    "asks for a {family} distribution, which these values do not allow. Lognormal and gamma distributions need "
    "values above 0, with a spread in scale with their mean. Leave it out, or choose another.",
    "{field}: 이 자료에는 {family}을(를) 적합할 수 없습니다. 로그정규분포와 감마분포는 값이 모두 0보다 크고 편차가 "
    "평균에 걸맞아야 합니다. 분포를 지정하지 않거나 다른 분포를 고르십시오.",
)
_POSITIVE_MEAN = Text(
    "A {family} distribution needs one above 0.", "{family}에는 0보다 큰 평균을 입력하십시오."
)
_IN_SCALE = Text(
    "That is out of all scale with the mean ({mean:g}). Check both.",
    "평균({mean:g})과 자릿수가 너무 다릅니다. 두 값을 확인하십시오.",
)
_BETWEEN_ENDS = Text(
    "Send a value from min ({low:g}) to max ({high:g}).",
    "최솟값({low:g})과 최댓값({high:g}) 사이의 값을 입력하십시오.",
)
Value = Annotated[float, Fraction(-LARGEST, LARGEST), Shown("number")]
Spread = Annotated[float, Fraction(0, LARGEST, above=True), Shown("number")]
Shape = Annotated[float, within(1e-3, 1e6), Shown("number")]
_NAME = about_term(
    glossary.DISTRIBUTION,
    Text("The shape that the values are drawn from.", "값을 추출할 확률분포의 종류입니다."),
)
_LEAST_MASS = 1e-12


def ordered(low: float | None, high: float | None) -> Rule:
    holds = low is None or high is None or low < high
    return Rule(holds, "max", lambda: _NOT_ABOVE_MIN(high=high, low=low))


def _keeps_some(distribution: Distribution, low: float | None) -> Rule:
    return Rule(distribution.mass > _LEAST_MASS, "max" if low is None else "min", _ALL_CUT_OFF)


class ByMoments(Model):
    """`mean` and `std` are of the value itself, before `min` and `max` cut the distribution off."""

    distribution: Annotated[Literal["normal", "lognormal", "gamma"], _NAME]
    mean: Annotated[
        Value,
        about_term(
            glossary.MEAN, Text("Before any cut at the ends.", "최솟값과 최댓값으로 자르기 전의 평균입니다.")
        ),
    ]
    std: Annotated[
        Spread,
        about_term(
            glossary.STANDARD_DEVIATION,
            Text("Before any cut at the ends.", "최솟값과 최댓값으로 자르기 전의 표준편차입니다."),
        ),
    ]
    min: Annotated[
        Value | None,
        about_term(glossary.MINIMUM, Text("No lower value is drawn.", "이보다 작은 값은 추출하지 않습니다.")),
    ] = None
    max: Annotated[
        Value | None,
        about_term(glossary.MAXIMUM, Text("No higher value is drawn.", "이보다 큰 값은 추출하지 않습니다.")),
    ] = None

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)
        if self.distribution != "normal":
            yield Rule(
                self.mean > 0,
                "mean",
                lambda: OUT_OF_RANGE(
                    value=show(self.mean), mend=_POSITIVE_MEAN.fill(family=FAMILY_TITLES[self.distribution])
                ),
            )
            yield Rule(
                1e-9 < self.std / self.mean < 1e9,
                "std",
                lambda: OUT_OF_RANGE(value=show(self.std), mend=_IN_SCALE.fill(mean=self.mean)),
            )
        yield _keeps_some(self.in_engine(), self.min)

    def in_engine(self) -> Distribution:
        whole: Distribution = getattr(distributions, self.distribution)(self.mean, self.std)
        return whole.truncated(self.min, self.max)


class _Bounded(Model):
    distribution: str  # declared here to come first in a stored distribution
    min: Annotated[
        Value,
        about_term(glossary.MINIMUM, Text("The least that it can be.", "나올 수 있는 가장 작은 값입니다.")),
    ]
    max: Annotated[
        Value,
        about_term(glossary.MAXIMUM, Text("The most that it can be.", "나올 수 있는 가장 큰 값입니다.")),
    ]

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)


class ByMode(_Bounded):
    distribution: Annotated[Literal["triangular", "pert"], _NAME]
    mode: Annotated[
        Value,
        about("Most likely", "최빈값", Text("The peak of the distribution.", "가능성이 가장 높은 값입니다.")),
    ]

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield Rule(
            self.min <= self.mode <= self.max,
            "mode",
            lambda: OUT_OF_RANGE(value=show(self.mode), mend=_BETWEEN_ENDS.fill(low=self.min, high=self.max)),
        )

    def in_engine(self) -> Distribution:
        build = distributions.pert if self.distribution == "pert" else distributions.triangular
        return build(self.min, self.mode, self.max)


class Uniform(_Bounded):
    distribution: Annotated[Literal["uniform"], _NAME]

    def in_engine(self) -> Distribution:
        return distributions.uniform(self.min, self.max)


class Beta(_Bounded):
    """Stretched over `min` to `max`."""

    distribution: Annotated[Literal["beta"], _NAME]
    a: Annotated[
        Shape,
        about(
            "First shape",
            "형상모수 α",
            Text("A larger one moves values toward the maximum.", "클수록 값이 최댓값 쪽으로 몰립니다."),
        ),
    ]
    b: Annotated[
        Shape,
        about(
            "Second shape",
            "형상모수 β",
            Text("A larger one moves values toward the minimum.", "클수록 값이 최솟값 쪽으로 몰립니다."),
        ),
    ]

    def in_engine(self) -> Distribution:
        return distributions.beta(self.a, self.b, self.min, self.max)


AnyDistribution = Annotated[ByMoments | ByMode | Uniform | Beta, Field(discriminator="distribution")]

FAMILY_TITLES = {
    "normal": Text("normal", "정규분포"),
    "lognormal": Text("lognormal", "로그정규분포"),
    "gamma": Text("gamma", "감마분포"),
    "beta": Text("beta", "베타분포"),
    "triangular": Text("triangular", "삼각분포"),
    "uniform": Text("uniform", "균등분포"),
}
FEWEST_SAMPLES = 5  # one more than a beta distribution has parameters
_FEW_SAMPLES = 30
MISFIT = 0.05
Samples = Annotated[
    list[Annotated[float, ANY_OBSERVATION, Shown("number")]],
    Field(min_length=FEWEST_SAMPLES, fail_fast=True),
    AT_ONCE,
    about(
        "Samples",
        "표본",
        Text("Five or more observed values, in any order.", "관측값을 순서와 관계없이 5개 이상 입력합니다."),
        aliases=("sample", "value", "values", "관측값", "관측치", "값"),
    ),
]


@cache
def _any_distribution() -> TypeAdapter[AnyDistribution]:
    return TypeAdapter(AnyDistribution)


def distribution_of(data: object) -> AnyDistribution:
    return _any_distribution().validate_python(data)


def fitted_distributions(
    samples: Sequence[float], families: Sequence[Family]
) -> list[tuple[FittedDistribution, AnyDistribution]]:
    """The best first, each with its form in a request. One that no request could hold is left out."""
    found = []
    for fit in ranked_fits(series(samples), families):
        with suppress(ValidationError):
            found.append((fit, distribution_of({"distribution": fit.family, **fit.parameters})))
    return found


def parameters_text(fit: FittedDistribution) -> str:
    return ", ".join(f"{name} {value:.6g}" for name, value in fit.parameters.items())


def fit_warnings(name: str, fit: FittedDistribution) -> list[CaseWarning]:
    """Whether the distribution that is used for the samples called `name` can be trusted."""
    few = Text(
        "{name} has only {count} values, too few to tell one distribution from another or to know its tails.",
        "{name}의 관측치가 {count}개뿐이어서 분포를 가려내거나 꼬리 부분을 추정하기 어렵습니다.",
    )
    poor = Text(
        "The {family} distribution fits {name} poorly (Kolmogorov-Smirnov p = {p:.2g}). Look for a trend, outliers or "
        "two groups in it.",
        "{family}는 {name}에 잘 맞지 않습니다(콜모고로프-스미르노프 검정 p = {p:.2g}). 추세나 이상치가 있는지, "
        "서로 다른 집단이 섞여 있는지 확인하십시오.",
    )
    facts = {"name": name, "count": fit.count, "family": FAMILY_TITLES[fit.family], "p": fit.ks_p_value}
    found = (("few_samples", few, fit.count < _FEW_SAMPLES), ("poor_fit", poor, fit.ks_p_value < MISFIT))
    return [CaseWarning(code, words.fill(**facts)) for code, words, holds in found if holds]


class Fitted(Model):
    """The distribution that fits `samples` best, as distribution-fit ranks them."""

    distribution: Annotated[Literal["fitted"], _NAME]
    samples: Annotated[Samples, limited("max_periods")]
    family: Annotated[
        Family | None,
        about(
            "Family",
            "분포 종류",
            Text("By default, the one that fits best.", "비우면 가장 잘 맞는 분포를 씁니다."),
        ),
    ] = None
    min: Annotated[
        Value | None,
        about_term(glossary.MINIMUM, Text("No lower value is drawn.", "이보다 작은 값은 추출하지 않습니다.")),
    ] = None
    max: Annotated[
        Value | None,
        about_term(glossary.MAXIMUM, Text("No higher value is drawn.", "이보다 큰 값은 추출하지 않습니다.")),
    ] = None

    @cached_property
    def fits(self) -> list[tuple[FittedDistribution, AnyDistribution]]:
        return fitted_distributions(self.samples, [self.family] if self.family else FAMILIES)

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)
        yield varies("samples", self.samples)
        yield can_fit("family", self.family, bool(self.fits))
        yield _keeps_some(self.in_engine(), self.min)

    @model_validator(mode="after")
    def _say_which(self, info: ValidationInfo) -> Self:
        words = Text(
            "{name} is drawn from a {family} distribution: {numbers}.",
            "{name}에는 {family}를 적합했습니다: {numbers}.",
        )
        fit, name = self.fits[0][0], getattr(self, "path", "samples")
        said = words.fill(name=name, family=FAMILY_TITLES[fit.family], numbers=parameters_text(fit))
        context_of(info).warnings += [CaseWarning("fitted_law", said), *fit_warnings(name, fit)]
        return self

    def in_engine(self) -> Distribution:
        return self.fits[0][0].law.truncated(self.min, self.max)


def can_fit(path: str, family: Family | None, fitted: bool) -> Rule:
    title = FAMILY_TITLES[family] if family else Text("fitted", "확률분포")
    return Rule(fitted, path, lambda: _CANNOT_FIT(family=title))

"""Probability laws as a request gives them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, TypeAdapter, ValidationError, ValidationInfo, model_validator

from app.schema.fields.history import Observation, varies
from app.schema.fields.model import Model, Rule, series
from app.schema.fields.types import LARGEST, Fraction, Shown, about, about_term, context_of, limited, within
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.rates.fitting import FAMILIES, Family, FittedDistribution, ranked_fits
from engine.simulation import distributions
from engine.simulation.distributions import Distribution

Value = Annotated[float, Fraction(-LARGEST, LARGEST), Shown("number")]
Spread = Annotated[float, Fraction(0, LARGEST, above=True), Shown("number")]
Shape = Annotated[float, within(1e-3, 1e6), Shown("number")]
_NAME = about_term(glossary.DISTRIBUTION)
_LEAST_MASS = 1e-12


def ordered(low: float | None, high: float | None) -> Rule:
    holds = low is None or high is None or low < high
    return Rule(holds, "max", lambda: f"is {high:g}, which is not above min ({low:g}). Swap or widen them.")


class ByMoments(Model):
    """`mean` and `std` are of the value itself, before `min` and `max` cut the law off."""

    distribution: Annotated[Literal["normal", "lognormal", "gamma"], _NAME]
    mean: Annotated[Value, about_term(glossary.MEAN)]
    std: Annotated[Spread, about_term(glossary.STANDARD_DEVIATION)]
    min: Annotated[Value | None, about_term(glossary.MINIMUM)] = None
    max: Annotated[Value | None, about_term(glossary.MAXIMUM)] = None

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)
        if self.distribution != "normal":
            yield Rule(
                self.mean > 0, "mean", f"is {self.mean:g}. A {self.distribution} law needs one above 0."
            )
            yield Rule(
                1e-9 < self.std / self.mean < 1e9,
                "std",
                f"is {self.std:g}, out of all scale with the mean ({self.mean:g}). Check both.",
            )
        yield Rule(
            self.in_engine().mass > _LEAST_MASS,
            "max" if self.min is None else "min",
            "cuts off the whole distribution. Move it toward the mean.",
        )

    def in_engine(self) -> Distribution:
        whole: Distribution = getattr(distributions, self.distribution)(self.mean, self.std)
        return whole.truncated(self.min, self.max)


class _Bounded(Model):
    distribution: str  # declared here to come first in a stored law
    min: Annotated[Value, about_term(glossary.MINIMUM)]
    max: Annotated[Value, about_term(glossary.MAXIMUM)]

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)


class ByMode(_Bounded):
    distribution: Annotated[Literal["triangular", "pert"], _NAME]
    mode: Annotated[Value, about("Most likely", "최빈값")]

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield Rule(
            self.min <= self.mode <= self.max,
            "mode",
            f"is {self.mode:g}. Send a value from min ({self.min:g}) to max ({self.max:g}).",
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
    a: Annotated[Shape, about("First shape", "형상모수 α")]
    b: Annotated[Shape, about("Second shape", "형상모수 β")]

    def in_engine(self) -> Distribution:
        return distributions.beta(self.a, self.b, self.min, self.max)


AnyDistribution = Annotated[ByMoments | ByMode | Uniform | Beta, Field(discriminator="distribution")]

LAW_TITLES = {
    "normal": Text("normal", "정규분포"),
    "lognormal": Text("lognormal", "로그정규분포"),
    "gamma": Text("gamma", "감마분포"),
    "beta": Text("beta", "베타분포"),
    "triangular": Text("triangular", "삼각분포"),
    "uniform": Text("uniform", "균등분포"),
}
FEWEST_SAMPLES = 5  # one more than a beta law has parameters
_FEW_SAMPLES = 30
_MISFIT = 0.05
Samples = Annotated[
    list[Annotated[float, Observation(-LARGEST, LARGEST), Shown("number")]],
    Field(min_length=FEWEST_SAMPLES, fail_fast=True),
    about("Samples", "표본", aliases=("sample", "value", "values", "관측값", "관측치", "값")),
]


@cache
def _any_law() -> TypeAdapter[AnyDistribution]:
    return TypeAdapter(AnyDistribution)


def distribution_of(data: object) -> AnyDistribution:
    return _any_law().validate_python(data)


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
    """Whether the law that is used for the samples called `name` can be trusted."""
    few = Text(
        "{name} has only {count} values, too few to tell one law from another or to know its tails.",
        "{name}의 관측치가 {count}개뿐이어서 분포를 가려내거나 꼬리 부분을 추정하기 어렵습니다.",
    )
    poor = Text(
        "The {law} law fits {name} poorly (Kolmogorov-Smirnov p = {p:.2g}). Look for a trend, outliers or "
        "two groups in it.",
        "{law}는 {name}에 잘 맞지 않습니다(콜모고로프-스미르노프 검정 p = {p:.2g}). 추세나 이상치가 있는지, "
        "서로 다른 집단이 섞여 있는지 확인하십시오.",
    )
    facts = {"name": name, "count": fit.count, "law": LAW_TITLES[fit.family], "p": fit.ks_p_value}
    found = (("few_samples", few, fit.count < _FEW_SAMPLES), ("poor_fit", poor, fit.ks_p_value < _MISFIT))
    return [CaseWarning(code, words.fill(**facts)) for code, words, holds in found if holds]


class Fitted(Model):
    """The law that fits `samples` best, as distribution-fit ranks them."""

    distribution: Annotated[Literal["fitted"], _NAME]
    samples: Annotated[Samples, limited("max_periods")]
    family: Annotated[Family | None, about("Family", "분포 종류", "By default, the one that fits best.")] = (
        None
    )
    min: Annotated[Value | None, about_term(glossary.MINIMUM)] = None
    max: Annotated[Value | None, about_term(glossary.MAXIMUM)] = None

    @cached_property
    def fits(self) -> list[tuple[FittedDistribution, AnyDistribution]]:
        return fitted_distributions(self.samples, [self.family] if self.family else FAMILIES)

    def rules(self) -> Iterator[Rule]:
        yield ordered(self.min, self.max)
        yield varies("samples", self.samples)
        yield can_fit("family", self.family, bool(self.fits))
        yield Rule(
            self.in_engine().mass > _LEAST_MASS,
            "max" if self.min is None else "min",
            "cuts off the whole distribution. Move it toward the samples.",
        )

    @model_validator(mode="after")
    def _say_which(self, info: ValidationInfo) -> Self:
        words = Text(
            "{name} is drawn from a {law} law: {numbers}.", "{name}에는 {law}를 적합했습니다: {numbers}."
        )
        fit, name = self.fits[0][0], getattr(self, "path", "samples")
        said = words.fill(name=name, law=LAW_TITLES[fit.family], numbers=parameters_text(fit))
        context_of(info).warnings += [CaseWarning("fitted_law", said), *fit_warnings(name, fit)]
        return self

    def in_engine(self) -> Distribution:
        return self.fits[0][0].law.truncated(self.min, self.max)


def can_fit(path: str, family: Family | None, fitted: bool) -> Rule:
    return Rule(
        fitted,
        path,
        f"asks for a {family or 'fitted'} law, which these values do not allow. Lognormal and gamma laws need "
        "values above 0, with a spread in scale with their mean. Leave it out, or choose another.",
    )

"""Which probability distribution describes a set of samples best."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Axis, Bins, Chart, Figure, Layer, Line, Points, Report
from app.schema.declaring.results import Count, Json, Outcome, Ratio, Result, column, defined_each, rows
from app.schema.fields.distributions import (
    FAMILY_TITLES,
    MISFIT,
    AnyDistribution,
    Samples,
    distribution_of,
    fit_warnings,
    fitted_distributions,
)
from app.schema.fields.history import varies
from app.schema.fields.model import Request, Rule, series
from app.schema.fields.types import about, about_term, limited
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text, number
from engine.rates.fitting import FAMILIES, Family

_CLOSE = 2  # a smaller difference in score is no evidence either way
_MOST_BARS = 50


class DistributionFit(Request):
    samples: Annotated[Samples, limited("max_regression_rows")]

    def rules(self) -> Iterator[Rule]:
        yield varies("samples", self.samples)


class RankedLaw(Result):
    distribution: Annotated[Family, about_term(glossary.DISTRIBUTION)]
    log_likelihood: Annotated[Ratio, about("Log-likelihood", "로그우도")]
    aic: Annotated[
        Ratio,
        about(
            "AIC", "AIC", Text("2 × parameters − 2 × log-likelihood.", "2 × 모수의 수 − 2 × 로그우도입니다.")
        ),
    ]
    bic: Annotated[
        Ratio,
        about(
            "BIC",
            "BIC",
            Text(
                "ln(samples) × parameters − 2 × log-likelihood.",
                "ln(표본 수) × 모수의 수 − 2 × 로그우도입니다.",
            ),
        ),
    ]
    score: Annotated[
        Ratio,
        about(
            "Score",
            "순위 점수",
            Text(
                "BIC with a charge for a small sample, higher where ends are fitted. Lowest is best.",
                "BIC에 소표본 보정을 더한 값이며, 양 끝을 추정하는 분포일수록 보정이 큽니다. 낮을수록 잘 맞습니다.",
            ),
        ),
    ]
    ks_statistic: Annotated[
        Ratio,
        about_term(glossary.KS_DISTANCE, Text("Kolmogorov-Smirnov.", "콜모고로프-스미르노프 통계량입니다.")),
    ]
    ks_p_value: Annotated[
        Ratio,
        about_term(
            glossary.KS_P,
            Text(
                "Too kind, as the distribution was fitted to these samples. Under 0.05 is a misfit.",
                "같은 표본으로 적합했으므로 실제보다 크게 나옵니다. 0.05 미만이면 맞지 않는 분포입니다.",
            ),
        ),
    ]


class SampleBar(Result):
    low: Annotated[Ratio, about_term(glossary.LOWER_END)]
    high: Annotated[Ratio, about_term(glossary.UPPER_END)]
    count: Annotated[Count, about("Samples", "도수")]


class DistributionFitResult(Result):
    distribution: Annotated[Family, about_term(glossary.BEST_LAW)]
    observations: Annotated[Count, about("Samples", "표본 수")]
    mean: Annotated[Ratio, about("Sample mean", "표본 평균")]
    std: Annotated[Ratio, about("Sample deviation", "표본 표준편차")]
    fits: Annotated[
        list[RankedLaw],
        about("Goodness of fit", "분포별 적합도", Text("The best first.", "잘 맞는 순서입니다.")),
    ]
    laws: Annotated[
        list[AnyDistribution],
        about_term(
            glossary.FITTED_LAWS,
            Text(
                "In the order of `fits`. Add a `path`, and uncertainty takes one.",
                "적합도 순서입니다. 대상 항목만 지정하면 불확실성 분석에 쓸 수 있습니다.",
            ),
        ),
    ]
    histogram: Annotated[list[SampleBar], about_term(glossary.HISTOGRAM)]


_LEFT_OUT = Text(
    "Not fitted: {names}. Lognormal and gamma distributions need samples above 0, and each needs parameters in range.",
    "{names}는 적합하지 않았습니다. 로그정규분포와 감마분포는 표본이 모두 0보다 커야 하며, 모수가 허용 범위를 "
    "벗어나는 분포도 제외합니다.",
)
_CLOSE_CALL = Text(
    "The {second} distribution fits about as well as the {first}. Try both, and see whether your answer changes.",
    "{first}와 {second}의 적합도가 비슷합니다. 두 분포를 모두 적용해 결론이 달라지는지 확인하십시오.",
)


def value(request: DistributionFit) -> Outcome[DistributionFitResult]:
    samples, ranked = series(request.samples), fitted_distributions(request.samples, FAMILIES)
    fits = [fit for fit, _ in ranked]
    warnings = fit_warnings("samples", fits[0])
    if missing := [family for family in FAMILIES if all(fit.family != family for fit in fits)]:
        warnings.append(
            CaseWarning(
                "laws_left_out",
                _LEFT_OUT.fill(
                    names=Text(", ".join(missing), ", ".join(FAMILY_TITLES[name].ko for name in missing))
                ),
            )
        )
    if len(fits) > 1 and fits[1].score - fits[0].score < _CLOSE:
        words = _CLOSE_CALL.fill(first=FAMILY_TITLES[fits[0].family], second=FAMILY_TITLES[fits[1].family])
        warnings.append(CaseWarning("close_fit", words))
    counts, edges = np.histogram(samples, min(_MOST_BARS, round(2 * len(samples) ** (1 / 3)) + 1))
    measures = ("log_likelihood", "aic", "bic", "score", "ks_statistic", "ks_p_value")
    result = DistributionFitResult(
        distribution=fits[0].family,
        observations=len(samples),
        mean=samples.mean(),
        std=samples.std(ddof=1),
        fits=rows(
            distribution=[fit.family for fit in fits],
            **{name: [getattr(fit, name) for fit in fits] for name in measures},
        ),
        laws=[distribution for _, distribution in ranked],
        histogram=rows(low=edges[:-1], high=edges[1:], count=counts),
    )
    return Outcome(result, warnings)


def _title(family: str) -> Text:
    return Text(family.capitalize(), FAMILY_TITLES[family].ko)


def _headline(result: Json) -> Text:
    best, *others = result["fits"]
    criterion = "score" if "score" in best else "bic"  # release 1.0.0 ranked by BIC
    words = Text(
        "A {family} distribution fits the {count:,} samples best.",
        "표본 {count:,}개에 가장 잘 맞는 분포는 {family}입니다.",
    )
    if best["ks_p_value"] < MISFIT:
        words += Text("Even so, it fits them poorly.", "다만 이 분포도 표본에 잘 맞지는 않습니다.")
    elif close := [
        FAMILY_TITLES[fit["distribution"]] for fit in others if fit[criterion] - best[criterion] < _CLOSE
    ]:
        names = Text(" or ".join(title.en for title in close), ", ".join(title.ko for title in close))
        words += Text(
            "They cannot tell it from a {names} one.", "다만 이 표본으로는 {names}와 구별되지 않습니다."
        ).fill(names=names)
    return words.fill(family=FAMILY_TITLES[best["distribution"]], count=result["observations"])


def report(given: Json, result: Json) -> Report:
    bars, count, best = result["histogram"], result["observations"], result["fits"][0]
    width = bars[0]["high"] - bars[0]["low"]
    x = np.linspace(bars[0]["low"] - width, bars[-1]["high"] + width, 200)
    heights = [bar["count"] / count for bar in bars]
    densities: list[Layer] = [Bins(None, column(bars, "low"), column(bars, "high"), heights)]
    ordered = np.quantile(given["samples"], shares := np.linspace(0, 1, min(count, 200)))
    cumulative: list[Layer] = [
        Points(None, ordered.tolist(), (((count - 1) * shares + 0.5) / count).tolist())
    ]
    for rank, fitted in enumerate(result["laws"][:3]):
        whole, title = distribution_of(fitted).in_engine().whole, _title(fitted["distribution"])
        # A density may be unbounded at an end, and would flatten the rest of the chart.
        curve = whole.pdf(x) * width
        shown = defined_each(np.where(curve < 2 * max(heights), curve, np.nan))
        densities.append(Line(title, x.tolist(), shown, dashed=rank > 0))
        cumulative.append(Line(title, x.tolist(), whole.cdf(x).tolist(), dashed=rank > 0))
    axis = Axis(glossary.VALUE)
    note = Text(
        "Samples are taken as independent. A history of rates is not: it holds less evidence than its length "
        "suggests, and says little about values outside its range.",
        "표본이 서로 독립이라고 가정했습니다. 금리 같은 시계열은 그렇지 않으므로 관측치 수만큼의 정보가 없으며, "
        "관측 범위 밖의 값에 대해서는 알려 주는 바가 적습니다.",
    )
    return Report(
        headline=_headline(result),
        figures=[
            Figure(glossary.BEST_LAW, _title(best["distribution"])),
            "mean",
            "std",
            Figure(glossary.KS_DISTANCE, number(best["ks_statistic"])),
        ],
        charts=[
            Chart(
                Text("The samples and the distributions that fit best", "표본의 도수분포와 적합도 상위 분포"),
                axis,
                Axis(Text("Share of samples", "표본 비율"), "percent"),
                densities,
            ),
            Chart(
                Text("Cumulative distribution", "누적분포"),
                axis,
                Axis(Text("Cumulative share", "누적 비율"), "percent"),
                cumulative,
            ),
        ],
        notes=[note],
    )


KIND = Kind(
    name="distribution-fit",
    title=Text("Distribution fit", "확률분포 적합"),
    question=Text(
        "Which probability distribution describes these samples best?",
        "이 표본에 가장 잘 맞는 확률분포는 무엇인가?",
    ),
    model=Text(
        "Maximum likelihood for six distributions, ranked by BIC with a charge for a small sample.",
        "여섯 가지 분포를 최대우도법으로 적합하고, 소표본 보정을 한 베이지안 정보기준(BIC)으로 순위를 매깁니다.",
    ),
    source="Park (2008), sections 4.1.1 and 4.2.1, on fitting distributions to rates and inflation",
    prices=Text("The distributions are in the samples' own unit.", "분포의 단위는 표본과 같습니다."),
    request=DistributionFit,
    result=DistributionFitResult,
    value=value,
    work=lambda request: Work(6e6 + 2500 * len(request.samples), "samples"),
    report=report,
)

"""A call or a put, European or American, with its Greeks."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from functools import cache, partial
from typing import Annotated, Literal

import numpy as np

from app.kinds.shared.choices import RiskFreeRate, Steps, has_probability
from app.kinds.shared.fields import VolatilityField
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.report import Axis, Chart, Layer, Line, Marker, Points, Report
from app.schema.declaring.results import Json, Money, Outcome, Ratio, Result, defined
from app.schema.fields.model import Request, Rule
from app.schema.fields.types import Rate, Shown, Years, about, about_term, within
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text, money
from engine.arrays import Floats
from engine.options.american import exercise_spots
from engine.options.greeks import Numerical
from engine.options.lattice import lattice_of
from engine.options.vanilla import Greeks, Vanilla, european

_NO_TIME_FOR_STEPS = Refusal(
    "steps_without_time",
    "is 0, which cannot be cut into steps. Remove steps.",
    "{field}이(가) 0이면 단계로 나눌 수 없습니다. 단계 수를 비우십시오.",
)
Price = Annotated[float, within(1e-18), Shown("money")]
_MARKET = ("spot", "strike", "risk_free_rate", "yield_rate", "volatility", "maturity")
_FIGURES = [field.name for field in fields(Greeks)]


class Option(Request):
    type: Annotated[
        Literal["call", "put"],
        about("Type", "옵션 종류", Text("The right to defer is a call.", "투자를 미룰 권리는 콜옵션입니다.")),
    ]
    style: Annotated[
        Literal["european", "american"],
        about(
            "Style",
            "행사 방식",
            Text(
                "At maturity only, or at any time.", "만기에만 행사하면 유럽형, 언제든 행사하면 미국형입니다."
            ),
        ),
    ] = "european"
    spot: Annotated[
        Price,
        about_term(
            glossary.SPOT,
            Text("What the asset or project is worth today.", "자산 또는 사업의 현재 가치입니다."),
        ),
    ]
    strike: Annotated[
        Price,
        about(
            "Strike",
            "행사가격",
            Text("For a project, what it costs to build.", "사업이라면 건설에 드는 투자비입니다."),
        ),
    ]
    risk_free_rate: RiskFreeRate
    yield_rate: Annotated[
        Rate,
        about(
            "Yield",
            "배당수익률",
            Text(
                "What the asset pays out, and waiting forgoes. Continuous.",
                "자산에서 나오지만 기다리는 동안에는 받지 못하는 수익률(연속복리)입니다.",
            ),
        ),
    ] = 0.0
    volatility: VolatilityField
    maturity: Annotated[Years, about_term(glossary.MATURITY, Text("In years.", "연 단위입니다."))]
    steps: Annotated[
        Steps | None,
        about_term(
            glossary.STEPS,
            Text(
                "Of a Cox-Ross-Rubinstein lattice. With none, time is continuous.",
                "CRR 이항격자의 단계 수입니다. 비우면 연속시간으로 계산합니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.steps:
            yield Rule(self.maturity > 0, "maturity", _NO_TIME_FOR_STEPS)
            yield has_probability(lattice_of(self.vanilla(), self.steps), steps_optional=True)

    def vanilla(self) -> Vanilla:
        return _vanilla(vars(self))

    @property
    def closed_form(self) -> bool:
        return self.style == "european" and not self.steps


def _vanilla(given: Json) -> Vanilla:
    return Vanilla(side=1 if given["type"] == "call" else -1, **{name: given[name] for name in _MARKET})


class OptionResult(Result):
    value: Annotated[Money, about_term(glossary.OPTION_VALUE)]
    intrinsic_value: Annotated[
        Money,
        about_term(
            glossary.INTRINSIC_VALUE, Text("What exercise today would pay.", "지금 행사하면 얻는 금액입니다.")
        ),
    ]
    european_value: Annotated[
        Money,
        about_term(
            glossary.EUROPEAN_VALUE,
            Text(
                "By the Black-Scholes formula, for comparison.",
                "비교를 위해 블랙-숄즈 공식으로 구한 값입니다.",
            ),
        ),
    ]
    critical_spot: Annotated[
        Money,
        about_term(
            glossary.CRITICAL_SPOT,
            Text(
                "From which it is best to exercise today. Null if there is none, on a lattice, or if European.",
                "즉시 행사가 유리해지는 기초자산 가치입니다. 그런 값이 없거나 이항격자, 유럽형이면 값이 없습니다.",
            ),
        ),
    ]
    delta: Annotated[
        Ratio,
        about(
            "Delta",
            "델타",
            Text("Change in value for a unit of spot.", "기초자산 가치가 1 변할 때 옵션가치의 변화입니다."),
        ),
    ]
    gamma: Annotated[
        Ratio,
        about(
            "Gamma",
            "감마",
            Text("Change in delta for a unit of spot.", "기초자산 가치가 1 변할 때 델타의 변화입니다."),
        ),
    ]
    theta: Annotated[
        Money,
        about(
            "Theta",
            "세타",
            Text("Change in value a year, as time passes.", "시간이 1년 지날 때 옵션가치의 변화입니다."),
        ),
    ]
    vega: Annotated[
        Money,
        about(
            "Vega",
            "베가",
            Text(
                "Change in value for 1 (100 points) of volatility.",
                "변동성이 100%p 변할 때 옵션가치의 변화입니다.",
            ),
        ),
    ]
    rho: Annotated[
        Money,
        about(
            "Rho",
            "로",
            Text(
                "Change in value for 1 (100 points) of the risk-free rate.",
                "무위험이자율이 100%p 변할 때 옵션가치의 변화입니다.",
            ),
        ),
    ]


def measure(request: Option) -> Measures:
    option = request.vanilla()
    twin = cache(lambda: european(option))
    others: dict[str, Callable[[], Floats]] = {
        "intrinsic_value": lambda: np.maximum(option.side * (option.spot - option.strike), 0.0),
        "european_value": lambda: np.asarray(twin().value),
    }
    if request.closed_form:
        return {name: partial(lambda name: getattr(twin(), name), name) for name in _FIGURES} | others
    # Each draw has a boundary or a lattice of its own, which takes far longer than the loop over them.
    columns = np.broadcast_arrays(*(getattr(option, name) for name in _MARKET))
    draws = [
        Numerical(
            replace(option, **dict(zip(_MARKET, row, strict=True))),
            request.steps,
            request.style == "american",
        )
        for row in zip(*(column.ravel().tolist() for column in columns), strict=True)
    ]

    def figure(name: str) -> Floats:
        figures = [getattr(draw if name in ("vega", "rho") else draw.quote, name) for draw in draws]
        return np.reshape(np.array(figures, dtype=float), columns[0].shape)

    return {name: partial(figure, name) for name in _FIGURES} | others


def value(request: Option) -> Outcome[OptionResult]:
    measures = measure(request).items()
    figures = {name: defined((figure() if callable(figure) else figure) + 0.0) for name, figure in measures}
    warnings = []
    if missing := [name for name, figure in figures.items() if figure is None]:
        words = Text(
            "{names}: null, because the payoff has a corner at this spot and too little volatility or time "
            "to smooth it.",
            "{names}: 이 기초자산 가치에서 손익이 꺾이는데 변동성이나 남은 기간이 너무 작아 산정되지 않습니다.",
        )
        warnings.append(CaseWarning("no_greeks", words.fill(names=", ".join(missing))))
    spots = exercise_spots(request.vanilla()) if request.style == "american" and not request.steps else None
    if spots and 0 < spots[1] < np.inf:
        words = Text(
            "With both rates negative, exercise today is best only for a spot between {near:.6g} and {far:.6g}.",
            "이자율과 배당수익률이 모두 음수여서 기초자산 가치가 {near:.6g}~{far:.6g} 사이일 때에만 즉시 행사가 유리합니다.",
        )
        warnings.append(CaseWarning("exercise_band", words.fill(near=min(spots), far=max(spots))))
    return Outcome(OptionResult(**figures, critical_spot=defined(spots[0]) if spots else None), warnings)


def work(request: Option) -> Work:
    if request.steps:
        drift = abs(2 * float(lattice_of(request.vanilla(), request.steps).up_probability) - 1)
        nodes = request.steps * min(1, drift + 9 / request.steps**0.5)
        return Work(request.steps * (700 + nodes / 2), "steps")
    yearly_spread = request.volatility**2 / 4 + abs(request.risk_free_rate) + abs(request.yield_rate)
    return Work(40 if request.closed_form else 6e6 + 1e5 * yearly_spread * request.maturity)


def _chart(given: Json, result: Json) -> Chart:
    option, critical = _vanilla(given), result["critical_spot"]
    widest = 2 * max(option.spot, option.strike)
    shows_critical = critical is not None and critical < 2 * widest
    spots = np.union1d(
        np.linspace(0, max(widest, 1.1 * critical if shows_critical else 0), 101)[1:], [option.strike]
    )
    with np.errstate(all="ignore"):
        curve = np.asarray(european(replace(option, spot=spots)).value)  # type: ignore[arg-type]
    payoffs = np.maximum(option.side * (spots - option.strike), 0.0)
    layers: list[Layer] = [
        Line(glossary.EUROPEAN_VALUE, spots.tolist(), curve.tolist()),
        Line(glossary.INTRINSIC_VALUE, spots.tolist(), payoffs.tolist(), dashed=True),
        Points(Text("This option", "평가 대상 옵션"), [option.spot], [result["value"]]),
    ]
    if shows_critical:
        layers.append(Marker(glossary.CRITICAL_SPOT, x=critical))
    return Chart(
        Text("Value against the spot", "기초자산 가치에 따른 옵션가치"),
        Axis(glossary.SPOT, "money"),
        Axis(glossary.OPTION_VALUE, "money"),
        layers,
    )


def report(given: Json, result: Json) -> Report:
    unit, is_american = given["unit"], given["style"] == "american"
    headline = Text("The {style} {type} is worth {value}.", "{style} {type}의 가치는 {value}입니다.")
    if (
        is_american
        and result["intrinsic_value"]
        and result["value"] <= result["intrinsic_value"] * (1 + 1e-12)
    ):
        headline += Text("It is best exercised today.", "지금 행사하는 것이 가장 유리합니다.")
    elif result["critical_spot"] is not None:
        headline += Text(
            "It pays to wait: exercise today would need a spot of {critical}.",
            "즉시 행사가 유리해지는 기초자산 가치는 {critical}이므로 지금은 기다리는 편이 낫습니다.",
        )
    names = ["value", "intrinsic_value", *(["european_value"] if is_american or given["steps"] else [])]
    names += ["critical_spot"] if result["critical_spot"] is not None else []
    notes = [
        Text(
            "The asset is taken as lognormal with a constant volatility, and rates compound continuously. Vega "
            "and rho are for a change of 100 points: divide by 100 for one point.",
            "기초자산은 변동성이 일정한 로그정규 과정을 따르고 이자율은 연속복리라고 가정합니다. 베가와 로는 "
            "100%p 변화 기준이므로 1%p의 효과는 100으로 나누어 구합니다.",
        )
    ]
    if given["steps"]:
        notes.append(
            Text(
                "These are the lattice's own figures, which swing with the number of steps. Remove steps for "
                "their limit.",
                "격자에서 구한 값이므로 단계 수에 따라 오르내립니다. 수렴값이 필요하면 steps를 빼고 요청하십시오.",
            )
        )
    return Report(
        headline=headline.fill(
            style=Text("American", "미국형") if is_american else Text("European", "유럽형"),
            type=Text("call", "콜옵션") if given["type"] == "call" else Text("put", "풋옵션"),
            value=money(result["value"], unit),
            critical=money(result["critical_spot"], unit),
        ),
        figures=[*names, *_FIGURES[1:]],
        charts=[_chart(given, result)],
        notes=notes,
    )


KIND = Kind(
    name="option",
    title=Text("Call or put option", "콜옵션·풋옵션"),
    question=Text(
        "What is the right to buy, to sell or to defer an investment worth?",
        "사거나 팔 권리, 또는 투자를 미룰 권리의 가치는 얼마인가?",
    ),
    model=Text(
        "Black-Scholes; if American, plus the early-exercise premium over a solved boundary. With steps, a "
        "Cox-Ross-Rubinstein lattice.",
        "블랙-숄즈 모형이며, 미국형은 최적 행사 경계를 구해 조기행사 프리미엄을 더합니다. 단계 수를 주면 "
        "CRR 이항격자로 계산합니다.",
    ),
    source="Black-Scholes, and the lattice of Cox, Ross & Rubinstein as in Jeong, Kim & Kim (2014), eq. 8 and 9",
    prices=NOMINAL,
    request=Option,
    result=OptionResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)

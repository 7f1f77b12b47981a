"""A call or a put, European or American, with its Greeks."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import cache, partial
from typing import Annotated

import numpy as np

from app.kinds.option.report import is_exercised, report
from app.kinds.option.request import MARKET, Option
from app.kinds.shared.choices import (
    coarse_lattice,
    differs,
    finer_steps,
)
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.results import Money, Outcome, Ratio, Result, defined
from app.schema.fields.types import about, about_term
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats
from engine.options.american import exercise_spots
from engine.options.greeks import Numerical
from engine.options.lattice import lattice_of
from engine.options.vanilla import Greeks, european

_FIGURES = [field.name for field in fields(Greeks)]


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
    finer_lattice_value: Annotated[
        Money,
        about(
            "Value on a finer lattice",
            "세분한 격자의 가치",
            Text(
                "A check of a coarse lattice. Null otherwise.",
                "성긴 이항격자의 검산값이며, 그 밖에는 값이 없습니다.",
            ),
        ),
    ] = None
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
    columns = np.broadcast_arrays(*(getattr(option, name) for name in MARKET))
    draws = [
        Numerical(
            replace(option, **dict(zip(MARKET, row, strict=True))),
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
    finer, fine = request.steps and finer_steps(request.steps, request.maturity), None
    if request.steps and finer:
        is_american, coarse = request.style == "american", figures["value"] or 0.0
        fine = defined(Numerical(request.vanilla(), finer, is_american).quote.value)
        payoff = figures["intrinsic_value"]
        reverses = is_american and is_exercised(coarse, payoff) != is_exercised(fine, payoff)
        if fine is not None and (reverses or differs(coarse, fine, underlying=request.spot)):
            warnings.append(coarse_lattice(request.steps, finer, coarse, fine, reverses=reverses))
    critical = defined(spots[0]) if spots else None
    return Outcome(OptionResult(**figures, critical_spot=critical, finer_lattice_value=fine), warnings)


def work(request: Option) -> Work:
    if request.steps:
        drift = abs(2 * float(lattice_of(request.vanilla(), request.steps).up_probability) - 1)
        nodes = request.steps * min(1, drift + 9 / request.steps**0.5)
        return Work(request.steps * (700 + nodes / 2), "steps")
    yearly_spread = request.volatility**2 / 4 + abs(request.risk_free_rate) + abs(request.yield_rate)
    return Work(40 if request.closed_form else 6e6 + 1e5 * yearly_spread * request.maturity)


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

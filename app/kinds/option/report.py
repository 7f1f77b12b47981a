"""The report on a call or a put."""

from dataclasses import replace

import numpy as np

from app.kinds.option.request import vanilla_of
from app.schema.declaring.report import Axis, Chart, Layer, Line, Marker, Points, Report
from app.schema.declaring.results import Json
from app.schema.words import glossary
from app.schema.words.text import Text, money
from engine.options.vanilla import european


def is_exercised(value: float | None, intrinsic: float | None) -> bool:
    """An American option is worth no more than its payoff just when it is best exercised."""
    return bool(intrinsic and value is not None and value <= intrinsic * (1 + 1e-12))


def _chart(given: Json, result: Json) -> Chart:
    option, critical = vanilla_of(given), result["critical_spot"]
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
    finer, intrinsic = result.get("finer_lattice_value"), result["intrinsic_value"]
    today = is_american and is_exercised(result["value"], intrinsic)
    if is_american and finer is not None and today != is_exercised(finer, intrinsic):
        headline += Text(
            "The lattice is too coarse to say whether to exercise today: a finer one gives {finer}.",
            "이항격자가 너무 성겨 지금 행사할지는 판단할 수 없습니다. 세분한 격자의 가치는 {finer}입니다.",
        )
    elif today:
        headline += Text("It is best exercised today.", "지금 행사하는 것이 가장 유리합니다.")
    elif result["critical_spot"] is not None and result["value"]:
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
                "격자에서 구한 값이므로 단계 수에 따라 오르내립니다. 수렴값이 필요하면 단계 수를 비우십시오.",
            )
        )
    return Report(
        headline=headline.fill(
            style=Text("American", "미국형") if is_american else Text("European", "유럽형"),
            type=Text("call", "콜옵션") if given["type"] == "call" else Text("put", "풋옵션"),
            value=money(result["value"], unit),
            finer=money(finer, unit),
            critical=money(result["critical_spot"], unit),
        ),
        figures=[*names, "delta", "gamma", "theta", "vega", "rho"],
        charts=[_chart(given, result)],
        notes=notes,
    )

"""The report on a project's choices: what they add, and where each is made."""

from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Points, Report
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, money

_DECISIONS = {
    "continue": Text("Continue", "유지"),
    "expand": glossary.EXPAND,
    "shrink": Text("Shrink", "축소"),
    "abandon": glossary.ABANDON,
    "invest": Text("Pay the stage", "단계 투자"),
    "stop": Text("Stop", "중단"),
}
_ALONE = {
    "expand_value": _DECISIONS["expand"],
    "shrink_value": _DECISIONS["shrink"],
    "abandon_value": _DECISIONS["abandon"],
    "staging_value": Text("Stop between stages", "단계별 중단"),
}
_TODAY = {
    "expand": Text("It is best to expand today.", "지금 확장하는 것이 가장 유리합니다."),
    "shrink": Text("It is best to shrink today.", "지금 축소하는 것이 가장 유리합니다."),
    "abandon": Text("It is best to abandon today.", "지금 포기하는 것이 가장 유리합니다."),
    "invest": Text("The first stage is worth paying for.", "첫 단계에 투자할 가치가 있습니다."),
    "stop": Text("The first stage is not worth paying for.", "첫 단계에 투자할 가치가 없습니다."),
}
_WAIT = Text("It is best to wait.", "지금은 기다리는 것이 가장 유리합니다.")
_RULES = {
    "once": Text(
        "One choice may be made, at any node, and it ends the others. So, without stages, the options "
        "together are worth no more than the sum of each alone.",
        "선택은 어느 시점에서든 한 번만 할 수 있고, 하나를 행사하면 나머지는 소멸합니다. 따라서 단계별 투자가 "
        "없다면 옵션 전체의 가치는 개별 가치의 합을 넘지 않습니다.",
    ),
    "repeated": Text(
        "A choice may be made again at each year's end, and acts on the value of all later choices too. Gains "
        "and savings compound year after year: check that the contract allows so many.",
        "매년 말에 다시 선택할 수 있고, 그 효과는 이후의 선택 가치에도 적용됩니다. 증가율과 절감액이 해마다 "
        "누적되므로 협약상 그만큼 반복할 수 있는지 확인하십시오.",
    ),
}
_LIMIT = Text(
    "The project's value is taken as lognormal: it pays nothing out and never falls below zero. So the lattice "
    "undervalues the right to leave a project that can run at a loss: value that with tariff-paths.",
    "사업가치는 중간 배당이 없고 0 아래로 내려가지 않는 로그정규 과정으로 가정합니다. 따라서 운영 손실이 날 수 "
    "있는 사업에서 철수할 권리는 과소평가되므로, 그 권리는 요금·판매량 시뮬레이션으로 평가하십시오.",
)


def _lattice(result: Json) -> Chart:
    groups = {name: [node for node in result["nodes"] if node["decision"] == name] for name in _DECISIONS}
    title = Text("The decision at each node", "노드별 의사결정")
    return Chart(
        title + Text("(a sample of the nodes)", "(일부 노드만 표시)") if result["thinned"] else title,
        Axis(glossary.YEARS_FROM_TODAY),
        Axis(Text("Project value without options", "기초자산 가치"), "money", log=True),
        [
            Points(_DECISIONS[name], column(nodes, "time"), column(nodes, "project_value"))
            for name, nodes in groups.items()
            if nodes
        ],
    )


def _headline(given: Json, result: Json) -> Text:
    unit, finer = given["unit"], result.get("finer_lattice")
    amounts = {name: money(result[name], unit) for name in ("expanded_npv", "option_value", "npv")}
    if all(result[name] is None for name in _ALONE):
        return Text(
            "No option was given, so the project is worth its NPV of {npv}.",
            "입력한 옵션이 없어 사업가치는 순현재가치와 같은 {npv}입니다.",
        ).fill(**amounts)
    if finer and finer["decision"] != result["decision"]:
        words = Text(
            "The lattice asked for is too coarse to decide on: it values the project at {expanded_npv}, and one "
            "of {steps:,} steps at {fine}. Go by the finer one.",
            "입력한 이항격자는 판단의 근거로 삼기에 너무 성깁니다. 사업가치(ENPV)가 이 격자에서는 {expanded_npv}, "
            "{steps:,}단계 격자에서는 {fine}이므로 세분한 격자를 따르십시오.",
        ).fill(steps=finer["steps"], fine=money(finer["expanded_npv"], unit), **amounts)
        return words + _TODAY.get(finer["decision"], _WAIT)
    words = Text(
        "With its options the project is worth {expanded_npv}: they add {option_value} to an NPV of {npv}.",
        "옵션을 반영한 사업가치(ENPV)는 {expanded_npv}입니다. 순현재가치는 {npv}, 옵션가치는 {option_value}입니다.",
    ).fill(**amounts)
    return words + _TODAY[result["decision"]] if result["decision"] in _TODAY else words


def report(given: Json, result: Json) -> Report:
    alone = [name for name in _ALONE if result[name] is not None]
    charts = [_lattice(result)]
    if len(alone) > 1:
        labels = [*(_ALONE[name] for name in alone), Text("Together", "동시 고려")]
        bars = Bars(None, labels, [result[name] for name in (*alone, "option_value")])
        charts.append(
            Chart(Text("Each option alone, and together", "옵션별 가치"), Axis(""), AMOUNT_AXIS, [bars])
        )
    has_choices = any(given[name] for name in ("expand", "shrink", "abandon"))
    return Report(
        headline=_headline(given, result),
        figures=["expanded_npv", "npv", "option_value", *(alone if len(alone) > 1 else []), "up_probability"],
        charts=charts,
        notes=[_RULES[given["exercise"]], _LIMIT] if has_choices else [_LIMIT],
    )

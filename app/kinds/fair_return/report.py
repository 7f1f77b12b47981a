"""The report on a fair return."""

from dataclasses import replace

from app.kinds.fair_return.parts import FINANCIAL_PREMIUM
from app.kinds.risk_premium import SURVEY_NOTE
from app.kinds.shared.risk_register import group_title
from app.kinds.shared.working import build_up_chart
from app.schema.declaring.report import Axis, Band, Chart, Figure, Line, Marker, Report, Words
from app.schema.declaring.results import Json, column
from app.schema.simulation.outputs import histogram_chart
from app.schema.words import glossary
from app.schema.words.text import Text, percent

_METHOD_NOTE = Text(
    "The premium rests on a small gap between the planned and the simulated return, multiplied several times. "
    "It changes with the distributions fitted, so treat the range as one input to a negotiation. Each draw holds its "
    "rates and inflation for the whole concession, and the beta is an assumption.",
    "프리미엄은 기준 수익률과 시뮬레이션 수익률의 작은 차이를 몇 배로 환산한 값입니다. 적용한 분포에 따라 달라지므로 "
    "협상의 참고 자료 중 하나로만 쓰십시오. 각 시행의 금리와 물가상승률은 사업기간 내내 유지된다고 보았으며, 베타는 "
    "가정한 값입니다.",
)
_GIVEN_NOTE = Text(
    "The financial premium was given, not simulated. It is multiplied several times, so the result is only as "
    "good as that input. The beta is an assumption.",
    "재무위험 프리미엄은 시뮬레이션 결과가 아니라 입력한 값입니다. 이 값을 몇 배로 환산하므로 결과의 신뢰도는 "
    "입력값에 달려 있습니다. 베타는 가정한 값입니다.",
)


def _range(result: Json, name: str) -> Text:
    ends = {end: percent(result[f"{name}_{end}"]) for end in ("low", "high")}
    return (
        ends["low"] if ends["low"] == ends["high"] else Text("{low} to {high}", "{low}~{high}").fill(**ends)
    )


def _charts(result: Json, label: Text) -> list[Chart]:
    table = sorted(result["waccs"], key=lambda row: row["equity_ratio"])
    x, low, high = (column(table, name) for name in ("equity_ratio", "wacc_low", "wacc_high"))
    by_gearing = Chart(
        Text("{label} by equity ratio", "자기자본비율별 {label}").fill(label=label),
        Axis(glossary.EQUITY_RATIO, "percent"),
        Axis(label, "percent"),
        [
            Band(None, x, low, high),
            Line(Text("High", "상한"), x, high),
            Line(Text("Low", "하한"), x, low, dashed=True),
            Marker(Text("This project", "이 사업"), x=result["equity_ratio"]),
        ],
    )
    parts: list[tuple[Words, float | None]] = [
        (group_title(row["group"]), row["premium_high"]) for row in result["groups"] if row["included"]
    ]
    title = Text("How the high premium builds up", "위험프리미엄(상한)의 구성")
    build_up = build_up_chart(title, parts, glossary.RISK_PREMIUM)
    if not result["laws"]:
        return [by_gearing, build_up]
    spread = histogram_chart(glossary.INVESTORS_RETURN, result["outputs"]["investor_return"], "percent")
    planned = Marker(Text("As planned", "기준 수익률"), x=result["base_return"])
    return [by_gearing, replace(spread, layers=[*spread.layers, planned]), build_up]


def _objection(given: Json, result: Json) -> Text | None:
    """Why the result may not be called fair, if it may not."""
    if result.get("distant_bases"):
        return Text(
            "Do not agree on it: it counts the distance between a base and its history as risk.",
            "기준값과 과거 평균의 차이가 위험으로 계산된 값이므로 협약 수익률의 근거로 삼지 마십시오.",
        )
    if result["cost_of_equity_low"] < given["cost_of_debt"]:
        return Text(
            "Do not agree on it: it pays equity as little as {equity}, when debt costs {debt}.",
            "자기자본비용(하한 {equity})이 타인자본비용({debt})보다 낮으므로 협약 수익률의 근거로 삼지 마십시오.",
        ).fill(equity=percent(result["cost_of_equity_low"]), debt=percent(given["cost_of_debt"]))
    return None


def _headline(result: Json, objection: Text | None) -> Text:
    rates = Text("{nominal} a year before tax", "세전 경상 연 {nominal}")
    if result["real_fair_return_low"] is not None:
        rates = Text(
            "{nominal} a year before tax, or {real} in real terms", "세전 경상 연 {nominal}, 실질 연 {real}"
        )
    words = (
        Text(
            "With {equity} equity, the method gives {rates}.",
            "자기자본비율 {equity}에서 이 방법으로 산정한 수익률은 {rates}입니다.",
        )
        + objection
        if objection
        else Text(
            "With {equity} equity, a fair return is {rates}.",
            "자기자본비율 {equity}에서 적정 수익률은 {rates}입니다.",
        )
    )
    return words.fill(
        equity=percent(result["equity_ratio"], 1),
        rates=rates.fill(nominal=_range(result, "fair_return"), real=_range(result, "real_fair_return")),
    )


def report(given: Json, result: Json) -> Report:
    if result["fair_return_low"] is None:
        words = Text(
            "No draw has a return, so there is no fair return.",
            "수익률이 산정된 시행이 없어 적정 수익률이 없습니다.",
        )
        return Report(headline=words, figures=["base_return"])
    objection = _objection(given, result)
    fair, real = glossary.FAIR_RETURN, Text("Real fair return", "실질 적정 수익률")
    if objection:
        fair, real = Text("Computed return", "산정 수익률"), Text("Real computed return", "실질 산정 수익률")
    ranges = {
        "fair_return": fair,
        "real_fair_return": real,
        "cost_of_equity": glossary.COST_OF_EQUITY,
        "risk_premium": glossary.RISK_PREMIUM,
        "financial_premium": FINANCIAL_PREMIUM,
    }
    figures = [
        Figure(label, _range(result, name))
        for name, label in ranges.items()
        if result[f"{name}_low"] is not None
    ]
    return Report(
        headline=_headline(result, objection),
        figures=[*figures, "base_return"],
        charts=_charts(result, fair),
        notes=[_GIVEN_NOTE if given.get("financial_premium") else _METHOD_NOTE, SURVEY_NOTE],
    )

"""The report on a cost of capital."""

from app.kinds.cost_of_capital.request import (
    in_order,
)
from app.kinds.shared.working import build_up_chart
from app.schema.declaring.report import Report, Words
from app.schema.declaring.results import Json
from app.schema.words import glossary
from app.schema.words.text import Text, percent

_KDI_PREMIUMS = {
    "term": Text("Term and liquidity", "기간·유동성"),
    "construction_and_operation": Text("Construction and operation", "건설·운영위험"),
    "demand": glossary.DEMAND_RISK,
    "political": Text("Political", "정치적 위험"),
}


def _equity_parts(given: Json, result: Json) -> list[tuple[Words, float | None]]:
    equity = given["equity"]
    if equity["model"] == "gordon":
        return [
            (glossary.DIVIDEND_YIELD, equity["dividend_yield"]),
            (glossary.DIVIDEND_GROWTH, equity["growth"]),
        ]
    parts: list[tuple[Words, float | None]] = [
        (glossary.RISK_FREE_RATE, given["risk_free_rate"]),
        (glossary.LIQUIDITY_PREMIUM, given["liquidity_premium"]),
    ]
    if equity["model"] == "capm":
        return [*parts, (Text("Beta × market premium", "베타 × 시장위험프리미엄"), result["equity_premium"])]
    names = in_order(equity["premiums"])
    if equity["model"] == "fama_french":
        steps = {step["name"]: step["value"] for step in result["steps"]}
        return parts + [(name, steps[f"equity_premium.{name}"]) for name in names]
    parts += [(_KDI_PREMIUMS.get(name, name), equity["premiums"][name]) for name in names]
    return [*parts, (glossary.TERMINATION_OPTION, -equity["termination_option"])]


def report(given: Json, result: Json) -> Report:
    headline = (
        Text("The weighted average cost of capital is {wacc} a year.", "가중평균자본비용은 연 {wacc}입니다.")
        if result["real_wacc"] is None
        else Text(
            "The weighted average cost of capital is {wacc} a year, or {real} in real terms.",
            "가중평균자본비용은 명목 연 {wacc}, 실질 연 {real}입니다.",
        )
    )
    charts = []
    if given["equity"]["model"] != "given":
        title = Text("How the cost of equity builds up", "자기자본비용의 구성")
        charts.append(build_up_chart(title, _equity_parts(given, result), glossary.COST_OF_EQUITY))
    parts: list[tuple[Words, float | None]] = [
        (Text("Equity", "자기자본 기여분"), result["equity_contribution"]),
        (Text("Debt, after tax", "타인자본 기여분(세후)"), result["debt_contribution"]),
        (glossary.PROJECT_PREMIUM, given["project_premium"]),
    ]
    if not charts or result["debt_contribution"] or given["project_premium"]:
        title = Text("How the WACC builds up", "가중평균자본비용의 구성")
        charts.append(build_up_chart(title, parts, glossary.WACC))
    figures = ["wacc", "real_wacc", "cost_of_equity", "cost_of_debt", "equity_beta", "equity_ratio"]
    note = Text(
        "Discount nominal amounts at the nominal rate, and amounts at constant prices at the real rate.",
        "경상가격 금액에는 명목 할인율을, 불변가격 금액에는 실질 할인율을 적용하십시오.",
    )
    if result["equity_ratio"] < 1:
        note += Text(
            "The gearing is taken to stay the same, though a project repays its debt.",
            "차입금이 상환되어도 자본구조는 일정하다고 가정했습니다.",
        )
    return Report(
        headline=headline.fill(wacc=percent(result["wacc"]), real=percent(result["real_wacc"])),
        figures=[name for name in figures if result[name] is not None],
        charts=charts,
        notes=[note],
    )

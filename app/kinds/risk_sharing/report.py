"""What a risk-sharing case says."""

from app.kinds.shared.contract import scheme_notes
from app.schema.declaring.report import AMOUNT_AXIS, YEAR_AXIS, Bars, Chart, Line, Report
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, money


def _headline(result: Json, unit: str | None, drifts: bool) -> Text:
    guarantee, clawback, net = (result[f"{name}_value"] for name in ("guarantee", "clawback", "net"))
    level, lasting = result.get("net_value_without_drift"), result.get("clawback_value_lasting_miss")
    words = Text(
        "The guarantee costs the government {guarantee} at present value.",
        "정부 위험분담금의 현재가치는 {guarantee}입니다.",
    )
    if net is not None and level is not None and (net < 0 <= level or level < 0 < net):
        words += Text(
            "The clawback is worth {clawback}, which leaves a net cost of {net}. But its sign comes from the "
            "method's drift: if revenue is expected to meet its forecast, the net cost is {level}.",
            "환수금 가치 {clawback}을(를) 빼면 순부담은 {net}입니다. 그러나 이 부호는 수입 증가 가정에서 비롯된 "
            "것으로, 운영수입의 기댓값이 추정치와 같다면 순부담은 {level}입니다.",
        )
    elif net is not None and net < 0 and level is None and drifts:  # stored before the drift was checked
        words += Text(
            "The clawback is worth {clawback}, which leaves a net cost of {net}. That need not be a gain: the "
            "method lets revenue drift above its forecast, which can turn the sign. Value the case again to see "
            "the net cost without that drift.",
            "환수금 가치 {clawback}을(를) 빼면 순부담은 {net}입니다. 그러나 운영수입이 추정치보다 늘어난다는 가정이 "
            "부호를 바꿀 수 있으므로 순이익으로 단정할 수 없습니다. 다시 계산하여 이 가정을 뺀 순부담을 확인하십시오.",
        )
    elif net is not None and net < 0 and (lasting is None or lasting > guarantee):
        words += Text(
            "The clawback is worth {clawback}, so on balance the government gains {gain}.",
            "환수금 가치가 {clawback}이므로 정부는 {gain}의 순이익을 얻습니다.",
        )
    elif clawback:
        words += Text(
            "After a clawback worth {clawback}, the net cost is {net}.",
            "환수금 가치 {clawback}을(를) 빼면 순부담은 {net}입니다.",
        )
    if lasting is not None and money(lasting, unit) != money(clawback, unit):
        words += Text(
            "If a miss of the forecast lasts, the clawback is worth {lasting}.",
            "예측오차가 지속되면 환수금 가치는 {lasting}입니다.",
        )
    amounts = {"guarantee": guarantee, "clawback": clawback, "net": net, "level": level, "lasting": lasting}
    return words.fill(gain=money(net and -net, unit), **{name: money(x, unit) for name, x in amounts.items()})


def report(given: Json, result: Json) -> Report:
    years = result["years"]
    x = column(years, "year")
    labels = {
        "revenue": glossary.FORECAST_REVENUE,
        "base": Text("Amount compared with the thresholds", "기준금과 비교하는 금액"),
        "guarantee_threshold": glossary.GUARANTEE_LEVEL,
        "clawback_threshold": glossary.CLAWBACK_THRESHOLD,
    }
    if column(years, "base") == column(years, "revenue"):
        del labels["base"]
    lines = [
        Line(label, x, column(years, name), dashed=name.endswith("threshold"))
        for name, label in labels.items()
        if any(amount is not None for amount in column(years, name))
    ]
    bars = [Bars(glossary.GUARANTEE, x, column(years, "guarantee_value"))]
    if result["clawback_value"]:
        bars.append(Bars(glossary.CLAWBACK, x, column(years, "clawback_value")))
    limit = Text(
        "This method takes the forecast as today's spot. Revenue then drifts from its forecast at the risk-free "
        "rate, and a longer maturity also delays the payment. It assumes unbiased forecasts and cannot show a "
        "bad decade, so the cost may be far higher: the demand simulation shows by how much.",
        "이 방법은 추정 수입을 현재의 기초자산 가치로 봅니다. 따라서 수입이 추정치에서 무위험이자율만큼 변하고, "
        "만기를 늘리면 지급 시점도 늦어집니다. 수요 예측에 편의가 없다고 가정하여 장기간의 수요 부진은 반영하지 "
        "못하므로 실제 부담은 훨씬 클 수 있습니다. 수요위험 시뮬레이션으로 확인하십시오.",
    )
    further = ("clawback_value_lasting_miss", "net_value_without_drift", "guarantee_value_undiscounted")
    return Report(
        headline=_headline(result, given["unit"], given["risk_free_rate"] > 0),
        figures=[
            "guarantee_value",
            "clawback_value",
            "net_value",
            *(name for name in further if result.get(name) is not None),
        ],
        charts=[
            Chart(Text("Revenue against thresholds", "운영수입과 기준금"), YEAR_AXIS, AMOUNT_AXIS, lines),
            Chart(Text("Present value by year", "연도별 현재가치"), YEAR_AXIS, AMOUNT_AXIS, bars),
        ],
        notes=[limit, *scheme_notes(given["scheme"])],
    )

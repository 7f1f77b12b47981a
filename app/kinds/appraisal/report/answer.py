"""The proposal in plain sentences: what it costs the government, how likely it is to fail, and its toll."""

from collections.abc import Iterator
from itertools import accumulate

from app.kinds.appraisal.amounts import Amounts
from app.kinds.appraisal.report.candidates import NET_VALUE, VALUE, Candidate
from app.kinds.appraisal.report.phrases import chance, listed, paragraph, year_of
from app.kinds.appraisal.result import GOVERNMENT_COST, VALUE_FOR_MONEY
from app.kinds.appraisal.warnings import NO_REAL_IRR
from app.schema.declaring.report import Figure
from app.schema.declaring.results import column
from app.schema.words import glossary
from app.schema.words.text import Text, percent, same
from engine.project.waterfall import COVER_TOLERANCE

PAID = {
    "subsidy_value": Text("Subsidy", "건설보조금"),
    "payments_value": Text("Lease and availability payments", "정부지급금"),
    "guarantee_value": glossary.GUARANTEE,
    "termination_value": Text("Termination payment", "해지시지급금"),
}
RECEIVED = {
    "clawback_value": glossary.CLAWBACK,
    "takeover_value": Text("Income after takeover", "인수 후 순수입"),
}
TAKEOVER_LOSSES = Text("Losses after takeover", "인수 후 운영적자")
_AVERAGE = Text(" on average", "평균 ")
_BREAK_EVEN = {  # by whether the forecast covers the debt, and whether the turn lies above the forecast
    (True, False): Text(
        "Below {level} of forecast demand, some year's cash falls short of senior debt service.",
        "수요가 추정치의 {level}에 못 미치면 선순위 원리금을 그해 현금으로 갚지 못하는 해가 생깁니다.",
    ),
    (True, True): Text(
        "Above {level} of forecast demand, variable costs leave some year's cash short of senior debt service.",
        "수요가 추정치의 {level}을(를) 넘으면 변동운영비 때문에 선순위 원리금을 그해 현금으로 갚지 못하는 해가 생깁니다.",
    ),
    (False, True): Text(
        "Even on the forecast, cash falls short of senior debt service. To meet it every year takes {level} of "
        "forecast demand.",
        "추정 수요로도 선순위 원리금을 다 갚지 못합니다. 해마다 갚으려면 수요가 추정치의 {level}은(는) 되어야 합니다.",
    ),
    (False, False): Text(
        "Even on the forecast, cash falls short of senior debt service. Variable costs let it be met every year only "
        "below {level} of forecast demand.",
        "추정 수요로도 선순위 원리금을 다 갚지 못합니다. 변동운영비 때문에 수요가 추정치의 {level} 이하일 때만 해마다 "
        "갚을 수 있습니다.",
    ),
}


def headline(proposal: Candidate, amounts: Amounts) -> Text:
    cost = proposal.mean("government_cost")
    if cost > 0:
        words = Text(
            "The proposal costs the government {amount}{average}, at present value.",
            "이 제안의 정부 부담은 현재가치로 {average}{amount}입니다.",
        )
    elif cost < 0:
        words = Text(
            "The government takes in {amount} more than it pays{average}, at present value.",
            "이 제안에서 정부는 지급액보다 현재가치로 {average}{amount}을(를) 더 거둡니다.",
        )
    else:
        words = Text("The proposal costs the government nothing.", "이 제안에는 정부 부담이 없습니다.")
    return words.fill(amount=amounts(abs(cost)), average=_average(proposal)) + _failure(proposal)


def _average(proposal: Candidate) -> Text:
    return _AVERAGE if _cost_varies(proposal) else same("")


def _on_the_forecast(proposal: Candidate) -> Text:
    return Text(" on the forecast", "추정 수요에서 ") if proposal.terms.follows_demand else same("")


def _cost_varies(proposal: Candidate) -> bool:
    cost = proposal.result["outputs"]["government_cost"]
    return bool(cost["max"] - cost["min"] > proposal.dust)


def _is_risk_adjusted(proposal: Candidate) -> bool:
    return bool((proposal.given["demand"] or {}).get("risk_premium"))


def _failure(proposal: Candidate) -> Text:
    share = proposal.default
    if share is None:
        return Text("The risk of default was not assessed.", "부도 위험은 평가하지 않았습니다.")
    if not proposal.is_uncertain and share:
        words = Text(
            "On these assumptions the company fails in {year}.",
            "가정대로라면 사업시행자는 {year}에 부도가 납니다.",
        )
        return words.fill(year=_year_of_half(proposal))
    if not proposal.is_uncertain:
        return Text("On these assumptions the company does not fail.", "가정대로라면 부도는 나지 않습니다.")
    if share in (0, 1):
        every = (
            Text("every one", "모두에서 부도가 났습니다") if share else Text("none", "중 부도는 없었습니다")
        )
        words = Text(
            "The company fails in {every} of the {draws:,} futures drawn.", "수요 경로 {draws:,}개 {every}."
        )
        return words.fill(every=every, draws=proposal.given["draws"])
    if _is_risk_adjusted(proposal):
        words = Text(
            "The risk-adjusted chance of default is {chance}.", "위험을 조정한 부도 확률은 {chance}입니다."
        )
    else:
        words = Text(
            "The chance that the company fails is {chance}.", "사업시행자가 부도날 확률은 {chance}입니다."
        )
    return words.fill(chance=chance(share))


def _year_of_half(proposal: Candidate) -> Text:
    """By the end of which half of the defaults have come."""
    years = proposal.result["years"]
    so_far = list(accumulate(column(years, "probability_of_default")))
    return year_of(
        proposal, next(row["year"] for row, s in zip(years, so_far, strict=True) if s >= so_far[-1] / 2)
    )


def findings(proposal: Candidate, amounts: Amounts) -> list[Figure]:
    parts = (
        (GOVERNMENT_COST, _cost(proposal, amounts)),
        (Text("Default", "부도 위험"), _default(proposal, amounts)),
        (VALUE_FOR_MONEY, _value(proposal, amounts)),
    )
    return [Figure(lead, paragraph(sentences)) for lead, said in parts if (sentences := list(said))]


def _make_up(proposal: Candidate, amounts: Amounts) -> Iterator[Text]:
    """A facility that the government takes over may lose money, and is then one more thing to pay for."""
    signed = {title: proposal.mean(name) for name, title in PAID.items()}
    signed |= {title: -proposal.mean(name) for name, title in RECEIVED.items()}
    if signed[RECEIVED["takeover_value"]] > 0:
        signed[TAKEOVER_LOSSES] = signed.pop(RECEIVED["takeover_value"])
    parts = sorted(
        ((Text(t.en.lower(), t.ko), mean) for t, mean in signed.items() if mean), key=lambda p: -abs(p[1])
    )
    one = Text("{title} ({amount})", "{title} {amount}")
    paid, received = (
        [one.fill(title=title, amount=amounts(abs(mean))) for title, mean in parts if sign * mean > 0]
        for sign in (1, -1)
    )
    if paid and received:
        words = Text("That is {paid}, less {received}.", "{paid}에서 {received}을(를) 뺀 금액입니다.")
        yield words.fill(paid=listed(paid), received=listed(received))
    elif len(parts) == 1:
        yield Text("All of it is {title}.", "전액이 {title}입니다.").fill(title=parts[0][0])
    elif parts:
        yield Text("That is {parts}.", "{parts}을(를) 더한 금액입니다.").fill(parts=listed(paid or received))


def _cost(proposal: Candidate, amounts: Amounts) -> Iterator[Text]:
    yield from _make_up(proposal, amounts)
    if (gain := proposal.mean("takeover_value") - proposal.mean("termination_value")) > proposal.dust:
        words = Text(
            "So the cost counts on the government gaining {gain} by taking over after a default.",
            "즉, 부도 후 시설을 인수하여 정부가 오히려 {gain}의 이익을 본다는 계산이 들어 있습니다.",
        )
        yield words.fill(gain=amounts(gain))
    on_forecast = proposal.result["forecast"]["government_cost"]
    if abs(on_forecast - proposal.mean("government_cost")) > proposal.dust:
        words = Text(
            "If demand is exactly as forecast, the cost is {amount}.",
            "수요가 추정치대로 나오면 정부 부담은 {amount}입니다.",
        )
        yield words.fill(amount=amounts(on_forecast))
    if _cost_varies(proposal):
        words = Text(
            "The bad case is {amount}: there is a 95% {chance} of no more than that.",
            "나쁜 경우에는 {amount}입니다(이 금액을 넘지 않을 {chance} 95%).",
        )
        sort = (
            Text("risk-adjusted chance", "위험조정 확률")
            if _is_risk_adjusted(proposal)
            else Text("chance", "확률")
        )
        yield words.fill(amount=amounts(proposal.statistic("government_cost", "p95") or 0.0), chance=sort)
    elif proposal.mean("government_cost") and (proposal.is_uncertain or not proposal.has_revenue):
        yield Text("It does not depend on demand.", "수요에 따라 달라지지 않습니다.")


def _break_even(proposal: Candidate, level: float) -> Text:
    """Cover falls as demand rises where variable costs exceed the revenue."""
    cover, topped_up = proposal.result["forecast"]["dscr_min"], proposal.terms.project.guaranteed_dscr == 1
    is_covered = cover > 1 + COVER_TOLERANCE if topped_up else cover >= 1 - COVER_TOLERANCE
    words = _BREAK_EVEN[is_covered, round(level, 6) > 1]
    if topped_up:
        words += Text("The government's top-up makes up any such gap.", "그 부족액은 정부가 보전합니다.")
    return words.fill(level=percent(level, 0 if abs(level - 1) > 0.005 else 2))


def _default(proposal: Candidate, amounts: Amounts) -> Iterator[Text]:
    result, demand = proposal.result, proposal.given["demand"] or {}
    if (level := result["break_even_demand"]) is not None:
        yield _break_even(proposal, level)
        if demand.get("bias", 1) != 1:
            words = Text(
                "Demand is assumed to be {bias} of the forecast{average}{later}.",
                "실제 수요는 {later}{average}추정치의 {bias}(으)로 가정했습니다.",
            )
            yield words.fill(
                bias=percent(demand["bias"], 0),
                average=Text(_AVERAGE.en, "평균적으로 ") if proposal.is_uncertain else same(""),
                later=Text(", after its ramp-up", "운영 초기 이후 ") if demand["ramp_up"] else same(""),
            )
    elif (cover := result["forecast"]["dscr_min"]) is not None:
        words = Text(
            "In its worst year{where}, cash is {cover:.2f} times senior debt service.",
            "{where}상환재원은 가장 적은 해에 선순위 원리금의 {cover:.2f}배입니다.",
        )
        yield words.fill(cover=cover, where=_on_the_forecast(proposal))
        if cover >= 1 and result["forecast"]["default_year"] is not None:
            yield Text(
                "The company fails on payments that this ratio leaves out, such as subordinated debt service.",
                "부도는 후순위 원리금처럼 이 비율에 들어가지 않는 지급 때문에 납니다.",
            )
    if proposal.default and proposal.is_uncertain:
        words = Text(
            "At least half of the defaults come by {year}.", "부도의 절반 이상은 {year}까지 일어납니다."
        )
        yield words.fill(year=_year_of_half(proposal))
    if proposal.default and (paid := sum(column(result["years"], "termination_mean"))) > proposal.dust:
        words = Text(
            "On a default the government pays {amount}{average} in one sum, undiscounted.",
            "부도가 나면 정부는 {average}{amount}을(를) 한꺼번에 지급합니다(할인 전).",
        )
        yield words.fill(amount=amounts(paid / proposal.default), average=_average(proposal))
    if loss := proposal.mean("lender_loss"):
        if proposal.is_uncertain:
            words = Text(
                "The chance that lenders lose money is {chance}{arrears}, and their expected loss is {amount}.",
                "대주단이 손실을 볼 확률은 {arrears}{chance}이고, 기대 손실은 {amount}입니다.",
            )
        else:
            words = Text("Lenders lose {amount}.", "대주단은 {amount}의 손실을 봅니다.")
        share = result["probability_of_lender_loss"]
        arrears = Text(
            ", counting subordinated debt left unpaid without a default",
            "부도 없이 남는 후순위 미지급금까지 포함하여 ",
        )
        beyond = share > result["probability_of_default"] + 1e-9
        yield words.fill(chance=chance(share), amount=amounts(loss), arrears=arrears if beyond else same(""))


def _value(proposal: Candidate, amounts: Amounts) -> Iterator[Text]:
    value, net = VALUE.of(proposal), NET_VALUE.of(proposal)
    if value is None:
        yield Text(
            "It was not assessed, since no public project was given to compare with.",
            "비교할 정부실행대안을 입력하지 않아 평가하지 않았습니다.",
        )
        return
    error = proposal.result["outputs"]["value_for_money"]["standard_error"] or 0.0
    if value:
        words = Text(
            "The government pays {amount} {way} than for a public project{taxed}.",
            "{taxed}정부가 직접 할 때보다 정부 부담이 {amount} {way}.",
        )
    else:
        words = Text(
            "The government pays as much as for a public project{taxed}.",
            "{taxed}정부가 직접 할 때와 정부 부담이 같습니다.",
        )
    yield words.fill(
        amount=amounts(abs(value)),
        way=Text("less", "적습니다") if value > 0 else Text("more", "많습니다"),
        taxed=Text(", net of the company's tax", "법인세 수입을 감안하면 ")
        if proposal.mean("tax_value")
        else same(""),
    )
    if 0 < abs(value) <= 2 * error:
        yield Text("That is within the sampling error.", "이 차이는 표본오차 이내입니다.")
    if net is not None and value - net > proposal.dust:
        yield _net_value(value, net, amounts)
    if value > 0 and proposal.default == 1:
        yield Text(
            "This comes from a contract that fails, and is no reason to go ahead.",
            "부도가 나는 협약에서 나온 값이므로 사업 추진의 근거로 삼을 수 없습니다.",
        )
    elif value > 0 and proposal.likely_fails:
        yield Text(
            "This comes from a contract that is likelier to fail than not, and is no reason to go ahead.",
            "부도 확률이 절반을 넘는 협약에서 나온 값이므로 사업 추진의 근거로 삼을 수 없습니다.",
        )


def _net_value(value: float, net: float, amounts: Amounts) -> Text:
    if value > 0 > net:
        words = Text(
            "But investors lose {loss}, and without that the saving is gone: net value for money is {net}.",
            "그러나 투자자 손실 {loss}을(를) 빼면 절감은 사라지고, 순 적격성은 {net}입니다.",
        )
    else:
        words = Text(
            "Less investors' losses of {loss}, net value for money is {net}.",
            "투자자 손실 {loss}을(를) 뺀 순 적격성은 {net}입니다.",
        )
    return words.fill(loss=amounts(value - net), net=amounts(net))


def price_finding(proposal: Candidate, amounts: Amounts) -> Figure | None:
    """The toll that the agreed return needs, or for a lease its yearly rent."""
    forecast, said = proposal.result["forecast"], []
    if lease := forecast["annual_lease"]:
        said.append(
            Text("The lease is {amount} a year.", "시설임대료는 연 {amount}입니다.").fill(
                amount=amounts(lease)
            )
        )
    if (earned := forecast["project_irr_real"]) is not None:
        words = Text(
            "As proposed, the project earns {rate} a year{where}, real and before tax.",
            "제안대로면 {where}세전 실질 사업수익률은 {rate}입니다.",
        )
        said.append(words.fill(rate=percent(earned), where=_on_the_forecast(proposal)))
    if proposal.has_revenue and proposal.given["agreed_return"] is not None:
        said.append(_toll(proposal, amounts))
    lead = Text("Toll", "사용료") if proposal.has_revenue else Text("Return", "수익률")
    return Figure(lead, paragraph(said)) if said else None


def _toll(proposal: Candidate, amounts: Amounts) -> Text:
    scale, tariff = proposal.result["tariff_scale_needed"], proposal.given["tariff"]
    proposed = proposal.given["project"]["tariff_scale"]
    facts = {"agreed": percent(proposal.given["agreed_return"])}
    if not proposal.terms.project.has_real_prices:
        return NO_REAL_IRR
    if scale is None:
        words = Text(
            "No toll from nothing to ten times the forecast's gives the agreed {agreed}.",
            "사용료를 0에서 10배까지 바꾸어도 약정 수익률 {agreed}에 맞출 수 없습니다.",
        )
    elif tariff:
        facts |= {"needed": amounts.price(scale * tariff), "now": amounts.price(proposed * tariff)}
        words = Text(
            "The agreed {agreed} needs a toll of {needed}, against the {now} proposed.",
            "약정 수익률 {agreed}에 필요한 사용료는 {needed}입니다(제안 {now}).",
        )
    else:
        facts |= {"needed": percent(scale / (proposed or 1), 1)}
        words = Text(
            "The agreed {agreed} needs {needed} of the toll proposed. Give the tariff to see it as a price.",
            "약정 수익률 {agreed}에 필요한 사용료는 제안의 {needed}입니다. 요금을 입력하면 금액으로 표시됩니다.",
        )
    return words.fill(**facts)

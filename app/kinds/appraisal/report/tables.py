"""The proposal and its alternatives side by side, a row each."""

from collections.abc import Callable, Sequence

from app.kinds.appraisal.amounts import Amounts, price_decimals
from app.kinds.appraisal.checks import FORMATS, rule_set
from app.kinds.appraisal.report.answer import PAID, RECEIVED
from app.kinds.appraisal.report.candidates import (
    BAD_CASE,
    COST,
    DEFAULT,
    INVESTORS_LOSS,
    LOSSES,
    NET_VALUE,
    USERS,
    VALUE,
    Candidate,
    Measure,
)
from app.kinds.appraisal.report.phrases import chance_decimals
from app.kinds.appraisal.report.terms import changes_of
from app.kinds.appraisal.result import (
    EQUITY_NPV,
    GOVERNMENT_COST,
    LENDER_LOSS,
    NET_VALUE_FOR_MONEY,
    PUBLIC_COST,
    VALUE_FOR_MONEY,
    Appraised,
)
from app.schema.declaring.report import Number, Table, Words
from app.schema.declaring.results import Json
from app.schema.fields.shapes import format_at, title_at
from app.schema.words import glossary
from app.schema.words.codes import CODES
from app.schema.words.refusals import split_path
from app.schema.words.text import Text, same

Reader = Callable[[Candidate], Words | Number]
NOISE, UNRANKED = "≈", "*"
_HEADS = {
    COST: Text("Mean cost", "정부 부담 평균"),
    BAD_CASE: Text("Bad case", "나쁜 경우"),
    DEFAULT: Text("Default", "부도 확률"),
    VALUE: Text(VALUE_FOR_MONEY.en, "적격성 (VfM)"),
    NET_VALUE: Text("Net value", NET_VALUE_FOR_MONEY.ko),
    USERS: Text("Users pay", "이용자 부담"),
    LOSSES: Text("Investors lose", INVESTORS_LOSS.ko),
}
_MEANINGS = {
    COST: Text("Cost is the government's. Amounts are present values.", "금액은 현재가치입니다."),
    BAD_CASE: Text(
        "The bad case is the cost's 95th percentile.", "나쁜 경우는 정부 부담의 95백분위수입니다."
    ),
    VALUE: Text(
        "Value for money is the saving against a public project.",
        "적격성은 정부가 직접 할 때에 견준 절감액입니다.",
    ),
    NET_VALUE: Text(
        "Net value takes users' extra payments and investors' losses off it, and is our own measure, not the Basic Plan's.",
        "순 적격성은 여기서 이용자 추가 부담과 투자자 손실을 뺀 자체 지표로, 기본계획의 지표가 아닙니다.",
    ),
}
_LOSSES_MEANING = Text(
    "Investors' losses are lenders' mean loss, and what shareholders on average fall short of their required return.",
    "투자자 손실은 대주단의 평균 손실과, 출자자가 평균적으로 요구수익률에 못 미치는 금액의 합입니다.",
)
_LENDERS_ALONE = Text(
    "Where the project has no discount rate, investors' losses are lenders' alone.",
    "사업에 출자자의 할인율이 없는 경우 투자자 손실은 대주단 손실뿐입니다.",
)
_NOISE_MEANING = Text(
    "≈ Its difference from the proposal is within the sampling error.",
    "≈ 제안과의 차이가 표본오차 이내입니다.",
)
_NO_NOISE = Text(
    "Every difference from the proposal is beyond the sampling error.",
    "제안과 다른 값은 모두 그 차이가 표본오차보다 큽니다.",
)
_TOLL_MEANING = Text(
    "The toll needed earns the agreed return on the forecast; the other figures are at the toll as given.",
    "필요 사용료는 추정 수요에서 약정 수익률이 나오는 값이며, 다른 지표는 입력한 사용료 기준입니다.",
)
_UNRANKED_MEANING = Text(
    "* Not ranked: it has other assumptions or a shorter term.",
    "* 가정이 제안과 다르거나 운영기간이 짧아 순위에서 뺐습니다.",
)


def _table(
    title: Text | None,
    candidates: Sequence[Candidate],
    columns: dict[Text, Reader],
    remarks: Sequence[Text] = (),
) -> Table:
    """A column that has nothing for anyone is left out."""
    cells = {head: [read(one) for one in candidates] for head, read in columns.items()}
    kept = {
        head: own
        for head, own in cells.items()
        if any(not isinstance(c, Number) or c.value is not None for c in own)
    }
    rows = [[one.label, *(own[index] for own in kept.values())] for index, one in enumerate(candidates)]
    return Table(title, [glossary.ITEM, *kept], rows, remarks)


def comparison(candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    proposal, uncertain = candidates[0], any(one.is_uncertain for one in candidates)
    idle = {BAD_CASE: not uncertain, USERS: not any(one.has_revenue for one in candidates)}
    measures = [m for m in _HEADS if not idle.get(m) and any(m.of(one) is not None for one in candidates)]

    def reader(measure: Measure) -> Reader:
        def read(one: Candidate) -> Number:
            value, mark = measure.of(one), NOISE * measure.is_noise(one, proposal)
            return _chance_cell(value, mark) if measure.is_chance else amounts.cell(value, mark)

        return read

    columns = {
        _HEADS[m] if uncertain or m is not COST else Text("Cost", GOVERNMENT_COST.ko): reader(m)
        for m in measures
    }
    if any(one.has_revenue for one in candidates):
        columns[_toll_head(proposal, amounts)] = _toll
    meanings = [_MEANINGS[measure] for measure in measures if measure in _MEANINGS]
    meanings += [_LOSSES_MEANING] if any(one.equity_loss is not None for one in candidates) else []
    lenders_alone = any(one.equity_loss is None and LOSSES.of(one) is not None for one in candidates)
    meanings += [_LENDERS_ALONE] * lenders_alone
    if uncertain and len(candidates) > 1:
        noisy = any(measure.is_noise(one, proposal) for one in candidates for measure in measures)
        meanings.insert(0, _NOISE_MEANING if noisy else _NO_NOISE)
    table = _table(None, candidates, columns)
    rows = [
        [one.label if one.is_ranked else same(UNRANKED + one.label.en), *row[1:]]
        for one, row in zip(candidates, table.rows, strict=True)
    ]
    meanings += [_TOLL_MEANING] * any(one.result["tariff_scale_needed"] is not None for one in candidates)
    meanings += [_UNRANKED_MEANING] * any(not one.is_ranked for one in candidates)
    return Table(None, table.columns, rows, [sum(meanings[1:], meanings[0])])


def _chance_cell(share: float | None, mark: str = "") -> Number:
    return Number(share, "percent", chance_decimals(share or 0.0), mark)


def _toll_head(proposal: Candidate, amounts: Amounts) -> Text:
    if not proposal.given["tariff"]:
        return Text("Toll scale needed", "필요 사용료 배율")
    return (
        Text("Toll needed (won)", "필요 사용료 (원)")
        if amounts.in_won
        else Text("Toll needed", "필요 사용료")
    )


def _toll(candidate: Candidate) -> Number:
    if tariff := candidate.given["tariff"]:
        return Number(candidate.result["tariff_needed"], "number", price_decimals(tariff))
    return Number(candidate.result["tariff_scale_needed"], "percent", 1)


def changes(candidates: Sequence[Candidate]) -> Table:
    title = Text("What each alternative changes", "대안별로 바꾼 조건")
    return _table(title, candidates[1:], {Text("New terms", "바꾼 내용"): changes_of})


def differences(candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    def reader(measure: Measure, name: str) -> dict[Text, Reader]:
        def mean(one: Candidate) -> Number:
            found = (one.result["differences"][name] or {}).get("mean")
            mark = NOISE * measure.is_noise(one, candidates[0])
            return amounts.fine_cell(found and found * (abs(found) > one.dust), mark)

        def error(one: Candidate) -> Number:
            known = one.result["differences"][name] and one.is_uncertain
            return amounts.fine_cell(one.error(name) * (one.error(name) > one.dust) if known else None)

        return {_HEADS[measure]: mean, Text("± {head}", "± {head}").fill(head=_HEADS[measure]): error}

    named = ((COST, "government_cost"), (VALUE, "value_for_money"), (NET_VALUE, "value_for_money_net"))
    columns = {head: read for pair in named for head, read in reader(*pair).items()}
    remark = Text(
        "± is the standard error of the difference, on the same draws. Within twice that, it is put down to sampling.",
        "±는 같은 수요 경로로 구한 차이의 표준오차입니다. 차이가 그 두 배 이내이면 표본오차로 봅니다.",
    )
    title = Text("Each alternative less the proposal", "제안과의 차이(대안 − 제안)")
    return _table(title, candidates[1:], columns, [remark] * any(one.is_uncertain for one in candidates))


def _means(titles: dict[str, Text], amounts: Amounts, sign: int = 1) -> dict[Text, Reader]:
    def reader(name: str) -> Reader:
        return lambda one: amounts.cell(None if one.statistic(name) is None else sign * one.mean(name))

    return {title: reader(name) for name, title in titles.items()}


def cost_parts(candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    def used(titles: dict[str, Text]) -> dict[str, Text]:
        return {name: title for name, title in titles.items() if any(one.mean(name) for one in candidates)}

    columns = _means(used(PAID), amounts) | _means(used(RECEIVED), amounts, -1)
    columns |= _means({"government_cost": GOVERNMENT_COST}, amounts)
    return _table(
        Text("The government: mean present values", "정부 부담의 구성(평균 현재가치)"), candidates, columns
    )


def other_parties(candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    titles = {
        "extra_tolls": _title("outputs.extra_tolls"),
        "equity_npv": EQUITY_NPV,
        "lender_loss": LENDER_LOSS,
    }
    columns = _means(titles, amounts)
    columns[_title("probability_of_lender_loss")] = lambda one: _chance_cell(
        one.result["probability_of_lender_loss"]
    )
    columns |= _means({"tax_value": _title("outputs.tax_value"), "public_cost": PUBLIC_COST}, amounts)
    title = Text(
        "Users, investors, tax and the public project", "이용자, 투자자, 법인세와 정부실행대안(평균 현재가치)"
    )
    return _table(title, candidates, columns)


def _title(path: str) -> Text:
    return title_at(Appraised, split_path(path))


def on_the_forecast(candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    def reader(name: str) -> Reader:
        form = format_at(Appraised, ("forecast", name))
        if form == "money":
            return lambda one: amounts.cell(one.result["forecast"][name])
        return lambda one: Number(
            one.result["forecast"][name], "percent" if form == "percent" else "number", 2
        )

    names = ("government_cost", "value_for_money", "project_irr_real", "equity_irr", "dscr_min")
    columns = {_title(f"forecast.{name}"): reader(name) for name in names}
    columns[_title("forecast.default_year")] = lambda one: Number(
        one.result["forecast"]["default_year"], "year"
    )
    columns[_title("break_even_demand")] = lambda one: Number(one.result["break_even_demand"], "percent", 1)
    return _table(None, candidates, columns)


def checks(name: str, candidates: Sequence[Candidate], amounts: Amounts) -> Table:
    """Candidates with one outcome and one value share a row."""
    rules, rows = rule_set(name), list[list[Words | Number]]()
    declared = {rule.measure: rule for rule in rules.checks}
    found: dict[tuple[int, str, Text, Text, str], list[Candidate]] = {}
    for one in candidates:
        for place, check in enumerate(one.result["checks"]):
            if check["outcome"] != "not_applicable" and check["measure"] in declared:
                value = amounts.shown(check["value"], FORMATS[check["measure"]])
                key = place, check["measure"], value, _limit(check, amounts), check["outcome"]
                found.setdefault(key, []).append(one)
    for (_, measure, value, limit, outcome), own in sorted(found.items(), key=lambda item: item[0][0]):
        rule = declared[measure]  # type: ignore[index]
        whose = Text(*(", ".join(one.label[language] for one in own) for language in ("en", "ko")))
        whose = Text("All", "모두") if len(own) == len(candidates) > 1 else whose
        title = Text(f"{rule.title} (art. {rule.article})", f"{rule.title_ko}({rule.article_ko})")
        rows.append([title, whose, value, limit, CODES[outcome]])
    heads = [
        Text("Rule", "점검 항목"),
        Text("Applies to", "대상"),
        glossary.VALUE,
        Text("Must be", "기준"),
        _title("checks.0.outcome"),
    ]
    return Table(None, heads, rows)


def _limit(check: Json, amounts: Amounts) -> Text:
    low, high = (amounts.shown(check[name], FORMATS[check["measure"]]) for name in ("limit", "limit_high"))
    limit = (
        low
        if check["limit_high"] is None
        else Text("{low} to {high}", "{low}~{high}").fill(low=low, high=high)
    )
    bounds = {
        "at_least": Text("at least {limit}", "{limit} 이상"),
        "at_most": Text("at most {limit}", "{limit} 이하"),
    }
    return bounds[check["bound"]].fill(limit=limit) if check["bound"] in bounds else limit

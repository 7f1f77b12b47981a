"""What a committee must know before trusting an appraisal. Each sort is said once, for all the alternatives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from app.kinds.appraisal.amounts import Amounts
from app.kinds.appraisal.checks import FORMATS, rule_set
from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.request import Appraisal
from app.kinds.appraisal.result import Appraised, mention
from app.kinds.demand.valuation import RISK_ADJUSTED
from app.kinds.project.year_words import named_year
from app.kinds.shared.said_once import said_once
from app.schema.simulation.outputs import sampling_warnings
from app.schema.words.text import CaseWarning, Text
from engine.appraisal.comparison import Contender

_MOST_NAMED = 4

_NO_DEFAULT = Text(
    "Shareholders are taken to cover every shortfall, so nobody fails and no termination is paid. Add insolvency "
    "to see that risk.",
    "출자자가 모든 부족액을 메운다고 보아 부도와 해지시지급금을 반영하지 않았습니다. 그 위험을 보려면 insolvency "
    "항목을 입력하십시오.",
)
_CERTAIN = Text(
    "Demand is taken as certain, so there is no bad case, and a chance is 0% or 100%. Give demand.forecast_error.",
    "수요가 확실하다고 보았으므로 나쁜 경우가 따로 없고 확률은 0% 또는 100%입니다. demand.forecast_error을 "
    "입력하십시오.",
)
_NO_REVENUE = Text(
    "demand changes nothing, since there is no revenue or variable cost.",
    "demand: 운영수입과 변동운영비가 없어 결과에 영향이 없습니다.",
)
_NO_AGREED_RETURN = Text(
    "tariff changes nothing, since there is no agreed_return.",
    "tariff: agreed_return이 없어 결과에 영향이 없습니다.",
)
_UNCHANGED = Text("Its changes leave the proposal as it is.", "바꾼 내용이 제안과 같습니다.")
_OTHER_START = Text(
    "Its construction starts in another year, which changes no figure. Each present value is as of its own start of "
    "construction, so they do not show what starting earlier or later is worth.",
    "착공 연도가 제안과 다르지만 결과에는 영향이 없습니다. 현재가치는 각각의 착공 시점 기준이므로, 착공을 앞당기거나 "
    "늦추는 효과는 반영되지 않습니다.",
)
_NO_TARIFF = Text(
    "No tariff_scale from 0 to 10 makes the real project IRR equal agreed_return.",
    "사용료 배율을 0에서 10까지 바꾸어도 실질 사업수익률이 약정 사업수익률과 같아지지 않습니다.",
)
NO_REAL_IRR = Text(
    "The agreed return is real, and the project's amounts are nominal with no inflation, so no toll is found for it.",
    "약정 수익률은 실질 기준인데 금액이 경상가격이고 물가상승률이 없어 필요 사용료를 구하지 않았습니다.",
)
_NO_NET_VALUE = Text(
    "With no project.discount_rate, shareholders' losses are not measured, and there is no net value for money.",
    "사업에 출자자의 할인율이 없어 출자자 손실과 순 적격성을 산정하지 않았습니다.",
)
_OTHER_ASSUMPTIONS = Text(
    "It assumes other demand, prices, tax, performance, public costs or required return than the proposal, so it "
    "differs by assumption and not only by contract.",
    "수요, 물가, 법인세, 운영 성과, 정부실행대안 또는 출자자 요구수익률의 가정이 제안과 다르므로, 제안과의 차이는 "
    "협약 조건만의 효과가 아닙니다.",
)
_FAILS = Text(
    "The company fails even if demand is exactly as forecast: {each}. The returns shown for the forecast assume "
    "that shareholders pay on.",
    "수요가 추정치와 같아도 사업시행자가 부도에 이릅니다: {each}. 추정 수요 기준 수익률은 출자자가 계속 부족액을 "
    "메운다고 본 값입니다.",
)
_OF_LATER_YEARS = ("dscr_below_one", "equity_shortfall", "arrears_unpaid")
_WITH_NO_DEFAULT = Text(
    "On the forecast, if the company were kept going:", "추정 수요에서 부도 없이 운영을 계속한다면:"
)
_NOT_ALIKE = Text(
    "Forecast revenue or the term differs from the proposal's, so read the government's cost together with what "
    "users pay. Mean present values: {each}.",
    "추정 운영수입이나 사업기간이 제안과 다르므로 정부 부담을 이용자 부담과 함께 보아야 합니다. 평균 현재가치는 "
    "다음과 같습니다: {each}.",
)
_OTHER_TERM = Text(
    "The shorter of two contracts is charged nothing for running the facility after it ends, which flatters it.",
    "운영기간이 짧은 쪽에는 종료 후 시설을 운영하는 비용이 들어 있지 않아 실제보다 유리하게 나옵니다.",
)
_LOSSES = Text(
    "What investors lose lowers the government's cost and raises value for money, but is no saving: bidders may "
    "ask for it back, or stay away. Mean losses at present value: {each}.",
    "투자자의 손실은 정부 부담을 줄이고 적격성을 높이지만 절감이 아닙니다. 협상에서 보전을 요구하거나 참여를 포기할 "
    "수 있습니다. 평균 손실의 현재가치는 다음과 같습니다: {each}.",
)
_RATE_NOT_CHECKED = Text(
    "The discount rate was not checked against the official real rate, since the amounts are nominal with no inflation.",
    "금액이 경상가격인데 물가상승률이 없어, 할인율이 기본계획의 실질 할인율에 맞는지 점검하지 못했습니다.",
)
_NOT_MET = Text(
    "Article {article} is not met. {title}: {each}.", "{article} 기준에 맞지 않습니다. {title}: {each}."
)


@dataclass(frozen=True)
class Entry:
    """The proposal or an alternative: as given, as run, and as it came out. `warnings` are its project's."""

    number: int
    proposal: Proposal
    contender: Contender
    result: Appraised
    warnings: list[CaseWarning]

    @property
    def name(self) -> Text:
        return mention(self.number, self.result.name)


def _listed(items: Sequence[Text]) -> Text:
    named = items if len(items) <= _MOST_NAMED + 1 else items[:_MOST_NAMED]
    words = Text(", ".join(item.en for item in named), ", ".join(item.ko for item in named))
    more = Text("and {count} more", "외 {count}건").fill(count=len(items) - len(named))
    return words + more if len(named) < len(items) else words


def _each(entries: Sequence[Entry], describe: Callable[[Entry], Text]) -> Text:
    pair = Text("{name} ({facts})", "{name}({facts})")
    return _listed([pair.fill(name=entry.name, facts=describe(entry)) for entry in entries])


def _start(proposal: Proposal) -> int | None:
    """The first year of construction."""
    project = proposal.project
    return project.first_year and project.first_year - len(project.construction_cost)


def _own_warnings(entry: Entry, first: Entry, draws: int) -> Iterator[CaseWarning]:
    proposal, demand, result = entry.proposal, entry.proposal.demand, entry.result
    if not proposal.follows_demand:
        if demand:
            yield CaseWarning("unused_input", _NO_REVENUE)
    elif not proposal.is_uncertain:
        yield CaseWarning("demand_certain", _CERTAIN)
    else:
        rare = {
            name: getattr(result.outputs, name)
            for name in ("guarantee_value", "termination_value", "lender_loss")
        }
        yield from sampling_warnings(rare, draws, certain=False)
    if demand and demand.risk_premium:
        yield RISK_ADJUSTED
    if not proposal.insolvency:
        yield CaseWarning("no_default_modelled", _NO_DEFAULT)
    else:
        yield from proposal.insolvency.warnings(result.probability_of_default)
    if proposal.agreed_return is not None and result.tariff_scale_needed is None:
        yield CaseWarning("no_tariff_found", _NO_TARIFF if proposal.project.has_real_prices else NO_REAL_IRR)
    if proposal.public and result.value_for_money_net is None:
        yield CaseWarning("no_net_value", _NO_NET_VALUE)
    if entry is not first and proposal == first.proposal:
        yield CaseWarning("unused_input", _UNCHANGED)
    if len({_start(proposal), _start(first.proposal)} - {None}) > 1:
        yield CaseWarning("unused_input", _OTHER_START)
    if not proposal.assumes_as(first.proposal):
        yield CaseWarning("assumptions_differ", _OTHER_ASSUMPTIONS)
    for warning in entry.warnings:
        is_moot = warning.code in _OF_LATER_YEARS and result.forecast.default_year is not None
        yield CaseWarning(warning.code, _WITH_NO_DEFAULT + warning.message) if is_moot else warning


def _of_each(entries: Sequence[Entry], draws: int) -> Iterator[CaseWarning]:
    def introduced(names: list[Text], message: Text) -> Text:
        whose = Text("For {names}:", "{names}:").fill(names=_listed(names))
        return message if len(names) == len(entries) else whose + message

    found = (
        (entry.name, warning)
        for entry in entries
        for warning in dict.fromkeys(_own_warnings(entry, entries[0], draws))
    )
    return said_once(found, listed=_listed, introduced=introduced, most=_MOST_NAMED)


def _losses(entry: Entry) -> dict[Text, float]:
    """Shareholders who earn just their rate lose nothing, whatever the rounding."""
    outputs, dust = entry.result.outputs, 1e-9 * float(entry.contender.close.funding.total_project_cost)
    losses = {
        Text("shareholders", "출자자"): -(outputs.equity_npv.mean or 0.0) if outputs.equity_npv else 0.0,
        Text("lenders", "대주단"): outputs.lender_loss.mean or 0.0,
    }
    return {party: loss for party, loss in losses.items() if loss > dust}


def _comparisons(entries: Sequence[Entry], amounts: Amounts) -> Iterator[CaseWarning]:
    def costs(entry: Entry) -> Text:
        outputs = entry.result.outputs
        return Text("government {government}, users {users}", "정부 {government}, 이용자 {users}").fill(
            government=amounts(outputs.government_cost.mean or 0.0),
            users=amounts(outputs.user_payments.mean or 0.0),
        )

    def losses(entry: Entry) -> Text:
        return _listed([party + amounts(loss) for party, loss in _losses(entry).items()])

    def year(entry: Entry) -> Text:
        when = named_year(
            entry.result.forecast.default_year or 0, calendar=bool(entry.proposal.project.first_year)
        )
        return Text("in {when}", "{when}").fill(when=when)

    if failing := [entry for entry in entries if entry.result.forecast.default_year is not None]:
        yield CaseWarning("fails_on_forecast", _FAILS.fill(each=_each(failing, year)))
    if losing := [entry for entry in entries if _losses(entry)]:
        yield CaseWarning("losses_counted_as_savings", _LOSSES.fill(each=_each(losing, losses)))
    if unlike := [entry for entry in entries if not entry.contender.is_like_for_like]:
        words = _NOT_ALIKE.fill(each=_each([entries[0], *unlike], costs))
        terms = {entry.contender.close.years for entry in entries}
        yield CaseWarning("not_like_for_like", words + _OTHER_TERM if len(terms) > 1 else words)


def _checks(name: str, entries: Sequence[Entry], amounts: Amounts) -> Iterator[CaseWarning]:
    rules = rule_set(name)
    for index, rule in enumerate(rules.checks):

        def figures(entry: Entry, index: int = index) -> Text:
            check = entry.result.checks[index]
            value, limit = (
                amounts.shown(figure, FORMATS[check.measure]) for figure in (check.value, check.limit)
            )
            return Text("{value} against {limit}", "{value}, 기준 {limit}").fill(value=value, limit=limit)

        if failing := [entry for entry in entries if entry.result.checks[index].outcome == "not_met"]:
            article, title = Text(rule.article, rule.article_ko), Text(rule.title, rule.title_ko)
            yield CaseWarning(
                "check_not_met", _NOT_MET.fill(article=article, title=title, each=_each(failing, figures))
            )
    if not entries[0].proposal.project.has_real_prices and any(entry.proposal.public for entry in entries):
        yield CaseWarning("no_inflation", _RATE_NOT_CHECKED)
    yield CaseWarning("dated_rules", Text(rules.caveat, rules.caveat_ko))


def warnings_of(request: Appraisal, entries: Sequence[Entry]) -> list[CaseWarning]:
    forecast = entries[0].result.forecast
    amounts = Amounts.of(forecast.total_project_cost + forecast.subsidy, request.unit)
    warnings = [*_comparisons(entries, amounts), *_of_each(entries, request.draws)]
    if request.rule_set:
        warnings += _checks(request.rule_set, entries, amounts)
    if request.tariff and all(entry.proposal.agreed_return is None for entry in entries):
        warnings.append(CaseWarning("unused_input", _NO_AGREED_RETURN))
    return warnings

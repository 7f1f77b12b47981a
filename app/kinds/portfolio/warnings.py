"""What a reader must know before trusting a portfolio's figures. Each sort is said once, for all its items."""

from collections import Counter
from collections.abc import Iterator, Sequence

from app.kinds.demand.valuation import RISK_ADJUSTED
from app.kinds.portfolio.items import GROUP, MINISTRY, PortfolioConcession, label_of, names_of
from app.kinds.portfolio.request import LISTS, ROUNDING, Portfolio
from app.kinds.portfolio.result import PortfolioResult
from app.kinds.project.warnings import concerns_the_government, input_warnings
from app.kinds.shared.contract_warnings import contract_warnings
from app.kinds.shared.said_once import said_once
from app.kinds.shared.unused import unused_input
from app.schema.simulation.outputs import sampling_warnings
from app.schema.simulation.sentences import chance
from app.schema.words.text import CaseWarning, Text, same
from engine.project.model import Close, run_years
from engine.simulation.summary import highest_chance

_MOST_NAMED = 5
_FEW_HITS = 30
_NO_PAYMENTS = Text(
    "No draw makes a guarantee payment, so contracts have no shares.",
    "위험분담금이 지급된 시행이 없어 협약별 비중이 없습니다.",
)
_SELDOM_OVER = Text(
    "Payments pass the ceiling in {hits:,} of {draws:,} draws. At 95% confidence, the chance is under {bound}.",
    "지급액이 한도를 넘은 시행은 {draws:,}회 중 {hits:,}회입니다. 그 확률은 95% 신뢰수준에서 {bound} 미만입니다.",
)
_NO_DEFAULT = Text(
    "With no insolvency, it never fails, and no termination payment is counted. Add insolvency to count that risk.",
    "insolvency 항목이 없어 부도와 해지시지급금을 합계에 넣지 않았습니다. 그 위험을 반영하려면 이 항목을 입력하십시오.",
)
_CERTAIN = Text(
    "Its demand is taken as certain, so it adds nothing to the bad years. Give demand.forecast_error.",
    "수요가 확실하다고 보아 나쁜 해의 부담에 반영되지 않습니다. demand.forecast_error를 입력하십시오.",
)
_ENDED = Text(
    "It ends before from_year, and is in no total.",
    "from_year 이전에 끝나는 사업이어서 합계에 들어가지 않았습니다.",
)
_UNLABELLED = Text(
    "It has no {field}, though other items do, and is totalled apart. If its cell was merged with the one above, "
    "fill it in.",
    "다른 사업과 달리 {field} 항목이 비어 있어 미분류로 합산했습니다. 위 칸과 병합된 셀이었다면 값을 채우십시오.",
)
_TWICE = Text(
    "It is listed more than once, and is counted each time. If that is one project, remove the others.",
    "두 번 이상 입력되어 그 횟수만큼 합산했습니다. 같은 사업이라면 하나만 남기십시오.",
)
_BEFORE_BASE = Text(
    "Payments before {year} are counted, and compounded up to it. If they are past, send from_year.",
    "{year}년 이전의 지급액도 기준연도 가치로 환산하여 합산했습니다. 이미 지난 해라면 from_year를 입력하십시오.",
)
_UNIT_ASSUMED = Text(
    "Some items state no unit, and were taken to be in {unit}.",
    "단위를 적지 않은 사업은 {unit} 단위로 보았습니다.",
)
_FLAT_BASE = Text(
    "ceiling_base stays the same from {year} on, though payments are nominal. Send ceiling_base_growth.",
    "지급액은 경상가격인데 ceiling_base는 {year}년부터 변하지 않는다고 보았습니다. ceiling_base_growth를 "
    "입력하십시오.",
)
_COMMITTED_OVER = Text(
    "What is already committed passes the ceiling in {count} of the years, first in {year}.",
    "확정 지급액만으로 한도를 넘는 해가 {count}개이며, {year}년에 처음 넘습니다.",
)
_SPELLINGS = Text(
    "These names differ only in spaces or capitals, and are totalled apart: {names}. If they are one, spell them alike.",
    "띄어쓰기나 대소문자만 다른 이름을 따로 합산했습니다: {names}. 같은 것이라면 표기를 통일하십시오.",
)


def _concession_warnings(
    concession: PortfolioConcession, close: Close, probability_of_default: float | None
) -> Iterator[CaseWarning]:
    if not concession.follows_demand:
        if concession.demand:
            yield unused_input(
                "demand", Text("there is no revenue or variable cost", "운영수입과 변동운영비가 없어")
            )
    elif not concession.is_uncertain:
        yield CaseWarning("demand_certain", _CERTAIN)
    if concession.insolvency:
        yield from concession.insolvency.warnings(probability_of_default)
    else:
        yield CaseWarning("no_default_modelled", _NO_DEFAULT)
    own = input_warnings(concession.project, run_years(close))
    yield from (warning for warning in own if concerns_the_government(concession.project, warning))


def _item_warnings(
    request: Portfolio, closes: Sequence[Close], result: PortfolioResult
) -> Iterator[tuple[str, CaseWarning]]:
    """With the name of the item that each holds for."""
    for contract, row in zip(request.contracts, result.contracts, strict=True):
        yield from ((row.name, warning) for warning in contract_warnings(contract))
    for concession, close, own in zip(request.concessions, closes, result.concessions, strict=True):
        found = _concession_warnings(concession, close, own.probability_of_default)
        yield from ((own.name, warning) for warning in found)
    lists = [getattr(request, name) for name in LISTS]
    named = [pair for items in lists for pair in zip(names_of(items), items, strict=True)]
    first = request.calendar()[0]
    yield from (
        (name, CaseWarning("ended_before", _ENDED)) for name, item in named if item.span().stop <= first
    )
    for field in request.labels():
        title = Text(field, (MINISTRY if field == "ministry" else GROUP).ko)
        unlabelled = CaseWarning("unlabelled", _UNLABELLED.fill(field=title))
        yield from ((name, unlabelled) for name, item in named if not label_of(item, field))
    listings = Counter(
        (item.name, item.first_year, label_of(item, "ministry"), label_of(item, "group")) for _, item in named
    )
    yield from (
        (key[0], CaseWarning("listed_twice", _TWICE))
        for key, count in listings.items()
        if key[0] and count > 1
    )


def _quoted(names: Sequence[str]) -> Text:
    words = same(", ".join(f"“{name}”" for name in names[:_MOST_NAMED]))
    more = len(names[_MOST_NAMED:])
    return words + Text("and {more} more", "외 {more}건").fill(more=more) if more else words


def _after_names(names: Sequence[str], message: Text) -> Text:
    return same("{whose}:").fill(whose=_quoted(names)) + message


def _input_warnings(request: Portfolio) -> Iterator[CaseWarning]:
    items, calendar = request.items(), request.calendar()
    if calendar[0] < request.base_year_used():
        yield CaseWarning("years_before_base", _BEFORE_BASE.fill(year=request.base_year))
    stated = {bool(own.unit or (isinstance(own, PortfolioConcession) and own.project.unit)) for own in items}
    if not request.unit and len(stated) > 1:
        yield CaseWarning("unit_assumed", _UNIT_ASSUMED.fill(unit=request.common_unit()))
    if request.correlation is not None and not request.contracts and len(request.uncertain()) < 2:
        yield unused_input(
            "correlation", Text("no two items are uncertain", "수요가 불확실한 사업이 둘 미만이어서")
        )
    if request.projection_years != Portfolio.model_fields["projection_years"].default and not (
        request.commitments or request.concessions
    ):
        yield unused_input("projection_years", Text("no payment is contracted", "협약상 정부지급금이 없어"))
    for field in request.labels():
        spellings: dict[str, list[str]] = {}
        for label in sorted({label_of(item, field) or "" for item in items}):
            spellings.setdefault(label.replace(" ", "").casefold(), []).append(label)
        if alike := [label for own in spellings.values() if len(own) > 1 for label in own]:
            yield CaseWarning("names_alike", _SPELLINGS.fill(names=_quoted(alike)))
    if (base := request.ceiling_base) is not None:
        given = len(base) if isinstance(base, list) else 1
        if given < len(calendar) and request.ceiling_base_growth is None:
            yield CaseWarning("ceiling_base_flat", _FLAT_BASE.fill(year=calendar[given - 1]))
        elif given == len(calendar) and request.ceiling_base_growth:
            because = Text("ceiling_base covers every year", "한도 기준액을 모든 해에 입력하여")
            yield unused_input("ceiling_base_growth", because)


def _draw_warnings(request: Portfolio, result: PortfolioResult) -> Iterator[CaseWarning]:
    """The net value and the whole cost are left out, as they would only repeat what is said of their parts."""
    outputs, draws = result.outputs, request.draws
    guarantees = any(contract.may_pay() for contract in request.contracts)
    if request.contracts and not outputs.guarantee_value.mean:
        yield CaseWarning("no_payments", _NO_PAYMENTS)
    may_pay = guarantees or any(
        own.is_uncertain and (own.insolvency or own.project.scheme or own.project.guaranteed_dscr)
        for own in request.concessions
    )
    if may_pay and result.probability_over_ceiling is not None:
        hits = round(result.probability_over_ceiling * draws)
        if hits < min(_FEW_HITS, draws / 20):
            bound = chance(highest_chance(hits, draws))
            yield CaseWarning("rare_event", _SELDOM_OVER.fill(hits=hits, draws=draws, bound=bound))
    names = ("guarantee_value", "clawback_value", "termination_value")
    yield from sampling_warnings(
        {name: output for name in names if (output := getattr(outputs, name))},
        draws,
        certain=not request.uncertain(),
        possible=["guarantee_value"] if guarantees else [],
    )
    if any(item.demand and item.demand.risk_premium for item in request.holdings()):
        yield RISK_ADJUSTED


def warnings_of(request: Portfolio, closes: Sequence[Close], result: PortfolioResult) -> list[CaseWarning]:
    """Commitments alone are meant to be certain, so nothing is then said of the draws."""
    of_items = _item_warnings(request, closes, result)
    warnings = [
        *said_once(of_items, listed=_quoted, introduced=_after_names, most=_MOST_NAMED),
        *_input_warnings(request),
    ]
    over = [
        row.year
        for row in result.years
        if row.ceiling is not None and (row.committed or 0) * (1 - ROUNDING) > row.ceiling
    ]
    if over:
        warnings.append(
            CaseWarning("committed_over_ceiling", _COMMITTED_OVER.fill(count=len(over), year=over[0]))
        )
    return warnings + (list(_draw_warnings(request, result)) if request.holdings() else [])

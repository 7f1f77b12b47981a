"""The lines that bidders' statements hold beside the fields' own headers, and what each is to a project."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from app.schema.words.text import Text
from app.sheets.tables.labels import in_each_language, name_of, without_total

Sort = Literal[
    "whole",
    "part",
    "subsidy",
    "support",
    "lease",
    "escalation",
    "computed",
    "financing",
    "flows",
    "balance",
    "measure",
]


class StatementLine(NamedTuple):
    sort: Sort
    field: str | None = None  # that it is the whole of, or a part of


def _line(pattern: str, sort: Sort, field: str | None = None) -> tuple[re.Pattern[str], StatementLine]:
    return re.compile(pattern), StatementLine(sort, field)


_BOOK_COST = r"(사업시설)?관리운영권의?(취득|증가)|건설중인자산의?(취득|증가)"
_PRIVATE_COST = re.compile("총?민간사업비")
_CAPITAL_AND_RUNNING = (
    re.compile(r"capex|(capital|investment|construction)(costs?|expenditures?)|(공사|건설|사업|투자)비용?"),
    re.compile(r"opex|om|(operating|running|om|maintenance)(costs?|expenses?)|(운영|유지관리|관리운영)비용?"),
)
_RESIDUAL = r"(residual|salvage|terminal)values?|잔존가[치액]"
_OTHER = {
    "inflows": re.compile(
        r"(other|additional|기타|추가)(benefits?|revenues?|income|inflows?|편익|수입|유입)|" + _RESIDUAL
    ),
    "outflows": re.compile(r"(other|additional|기타|추가)(costs?|expenses?|outflows?|비용|지출|유출)"),
}
_SIDE_NAMES = {
    "inflows": re.compile(
        r"(cash|money)(in|inflows?|received)|(cash)?receipts|(현금)?(입금|수납)액?|현금수입"
    ),
    "outflows": re.compile(
        r"(cash|money)(out|outflows?|paid)|(cash)?(payments|disbursements)|outgoings|(현금)?(출금|지급)액?|현금지출"
    ),
}
_STAFF = r"인건비|(staff|labou?r)(costs?)?"
_PAY = r"급여|복리후생비|보험료|salaries|wages|insurance"
_CHARGE = r"통행료|사용료|이용료|요금|운임|tolls?|fares?"  # a price, or what it brings in
_LINES = (
    _line(
        r"(조사|설계|조사설계|(총|순|직접|간접|토목|건축|전기|기계|통신|조경)?공사|(토지|용지|지장물)?보상|용지|부대|감리|운영설비)비|"
        r"영업준비금|예비비|(design|survey|landacquisition|civilworks|epc)(costs?)?",
        "part",
        "construction_cost",
    ),
    _line(_BOOK_COST, "whole", "construction_cost"),
    _line(r"capitalexpenditures?|capitalcosts?|constructioncosts|시설투자비", "whole", "construction_cost"),
    _line(
        r"(통행료|사용료|이용료|운임|요금|부속사업|부속시설|광고|주차장?|휴게소|기타운영)(수입|수익|매출)|(toll|fare)(revenues?|income)|usercharges",
        "part",
        "revenue",
    ),
    _line(r"영업수[익입]|운영수익|operatingrevenues?|turnover", "whole", "revenue"),
    _line(
        r"(인건|제경|경|유지관리|유지보수|일상보수|수선유지|전력|동력|약품|수도광열|일반관리|위탁운영|기타운영|판관|판매비와관리|판매관리)비용?|"
        r"보험료|급여|복리후생비|제세공과금?|세금과공과금?|임차료|지급수수료|매출원가|"
        r"(staff|labou?r|maintenance|insurance|utilities|salaries|wages)(costs?)?",
        "part",
        "operating_cost",
    ),
    _line(
        r"고정(운영)?비용?|영업비용|운영비용?의?(지출|지급)|(fixed(operating)?|running)costs?|operatingexpenses?|"
        r"(om|operations?(and)?maintenance)(costs?|expenses?)|operations?(and)?maintenance",
        "whole",
        "operating_cost",
    ),
    _line(
        r"(건설)?보조금|건설분담금|건설재정지원금?|국고(보조|지원)금?|(construction|capital|government)(subsidy|grant)",
        "subsidy",
    ),
    _line(
        r".*(위험분담금|보전금|수입보장금?|환수금)|mrg(수입|지급금)?|guaranteepayments?|clawbacks?", "support"
    ),
    _line(r"unitary(charge|payment)s?", "whole", "availability_payment"),
    _line(r"시설임대료(수입|수익)?", "lease"),
    _line(r"물가변동비|물가상승비|escalation", "escalation"),
    _line(
        r".*상각비?|법인세(등|비용)?(의?(납부|지급)액?)?|(지급|건설|차입금)?이자의?(비용|수익|수입|수취|지급|상환)?|"
        r"수입이자|금융(부대)?비용|금융수익|영업외(비용|수익)|"
        r"[선후]순위(채|대출|차입)?금?이자(비용)?|법인세및(주민|지방소득)세|지방소득세|"
        r"(tax|book)?(depreciation(and)?(amorti[sz]ation)?|amorti[sz]ation)(expenses?|charges?)?|da|"
        r"(income|corporate|corporation)*tax(es|ation)?(paid|payable|payments?|expenses?)?|financ(e|ing)(costs?|charges)|"
        r"(net|senior|junior|subordinated)?(debt|loan)?interest"
        r"(expenses?|costs?|payments?|income|paid|duringconstruction|on.*(debt|loans?))?|idc",
        "computed",
    ),
    _line(
        r".*(차입|차입금|상환|인출|출자|배당)[금액]?(지급|조달|납입)?|자본금.*|유상[증감]자|(자기|타인)자본.*|총?민간(사업|투자)비|총투자비|"
        r"[선후]순위(채|대출|차입)금?|원리금|"
        r"dividends?(paid)?|distributions|drawdowns?|principal(andinterest)?|(principal|debt|loan)?repayments?|"
        r"(senior|junior|subordinated|mezzanine|shareholders?|bank)?(equity|debt|loans?)"
        r"(service(costs?)?|drawdowns?|injections?|contributions?|repayments?|outstanding|balance)?",
        "financing",
    ),
    _line(r"(영업|투자|재무)활동.*|(현금)?유[입출]액?|(cash)?(in|out)flows?|지출", "flows"),
    _line(
        r"(세[전후])?(사업)?순?현금흐름|(매출총|영업|(당기)?순|경상|세[전후]|법인세.*전순?)(이익|손익)|기[초말](?!.*(비|비용|공사)$).*|.*잔액|현금의?증[감가]|"
        r"이익잉여금|할인현금흐름|dcf|retainedearnings|cashbalance|(profit|earnings|income)(before|after)tax(ation)?|"
        r"과세(표준|소득)|주주현금흐름|(taxable|pretax|net)(profit|income|earnings)|profit|equitycashflows?|fcfe|"
        r"ebt|pbt|npat|cashflows?(toequity|availablefordebtservice)|"
        r"(net|free|((pre|post|after)tax)?project)cashflows?|(gross|operating)(profit|income)|ebit(da)?|cfads|(opening|closing)(?!.*(cost|fee|expense)).*",
        "balance",
    ),
    _line(
        r".*(교통량|통행량|처리량|이용객수?|이용자수|승객수|수요량?|지수|계수|비율|비중|단가)|기준통행료|연차|구성비|전년비|(수입|편익)비용|"
        r"(전년|전기|매출액?|수입|계획|협약|예측)대비|(공정|투입|증가|증감|상승|할인)[율률]|"
        r"unit(cost|price)s?|dscr|[lp]lcr|cpi|rpi|traffic|passengers|ridership|aadt|discountfactor|.*flag",
        "measure",
    ),
    _line(_CHARGE, "measure"),
)
_REASONS: dict[Sort, Text] = {
    "subsidy": Text(
        "The subsidy, which is given as a share of construction cost.",
        "건설보조금은 건설비에 대한 비율로 입력합니다.",
    ),
    "support": Text(
        "The model computes the government's payments from the scheme.",
        "정부 보전금과 환수금은 위험분담 방식에 따라 모형이 계산합니다.",
    ),
    "lease": Text(
        "The model computes the lease from its terms.", "임대료는 입력한 조건으로 모형이 계산합니다."
    ),
    "escalation": Text("The model adds inflation itself.", "물가변동분은 모형이 직접 계산합니다."),
    "computed": Text(
        "The model computes tax, depreciation and interest itself.",
        "세금, 상각비, 이자는 모형이 직접 계산합니다.",
    ),
    "financing": Text(
        "Financing follows from the terms, not from the table.",
        "재원조달은 표가 아니라 입력한 조건으로 계산합니다.",
    ),
    "measure": Text("A quantity or a ratio, and no amount.", "금액이 아닌 수량 또는 비율입니다."),
}
_LIKE = {
    "operating_cost": re.compile(
        r".+(비|비용|료|공과금?|원가|[분부]담금|충당금|지출)|.*(costs?|expenses?|fees?|works|maintenance)"
    ),
    "revenue": re.compile(r".+(수입|수익|매출|지원금|지급금)|.*(revenues?|income|sales)"),
}
# Names that would be too loose beside the field's own header.
_STANDS_FOR = {
    "returns": re.compile(r"(stock|share|fund|portfolio)returns?|(종목|주가|펀드|포트폴리오)수익률"),
    "revenue": re.compile(
        r"(협약|추정|예측|예상|계획)+(운영|통행료|사용료)?수입|(forecast|projected|expected|basecase)(toll|fare)?revenues?"
    ),
    "construction_cost": re.compile("총투자비|(initial|capital)?investment"),
}
_MAY_HOLD_DEPRECIATION = re.compile(r"매출원가|영업비용|operatingexpenses?")

# What a field's total may hold that is not the field's: other fields, and sorts of line.
FIELDS_WITHIN = {
    "operating_cost": ("variable_cost", "lifecycle_cost"),
    "revenue": ("ancillary_income", "availability_payment"),
}
SORTS_WITHIN: dict[str, tuple[Sort, ...]] = {
    "construction_cost": ("computed",),
    "operating_cost": ("computed", "financing"),
    "revenue": ("computed", "subsidy", "support", "lease", "financing"),
}
OCCASIONAL = ("lifecycle_cost",)  # paid in some years, and left empty in the others
NET, SIDES = "flows", ("inflows", "outflows")


@lru_cache(maxsize=4096)
def statement_line(header: str) -> StatementLine | None:
    name = name_of(header)[:60]
    tries = (
        line for own in (name, without_total(name)) for pattern, line in _LINES if pattern.fullmatch(own)
    )
    if (found := next(tries, None)) or not (halves := in_each_language(header)):
        return found
    first, second = map(statement_line, halves)
    return first if first == second else None


def sort_of(header: str) -> Sort | None:
    line = statement_line(header)
    return line.sort if line else None


def is_balance(header: str) -> bool:
    """What is left when one line is taken from another."""
    return sort_of(header) == "balance"


def reason_to_skip(header: str) -> Text | None:
    sort = sort_of(header)
    return _REASONS.get(sort) if sort else None


def resembles(header: str) -> str | None:
    """The field that an unknown line's name suggests."""
    name = without_total(name_of(header)[:60])
    return next((field for field, pattern in _LIKE.items() if pattern.fullmatch(name)), None)


def is_outflow(field: str) -> bool:
    return field.endswith(("cost", "outflows", "investment", "payments"))


def is_charge(header: str) -> bool:
    return bool(re.fullmatch(_CHARGE, name_of(header)))


def speaks_of_charge(header: str) -> bool:
    return bool(re.match(_CHARGE, name_of(header)))


def is_book_cost(header: str) -> bool:
    """Construction as the accounts carry it."""
    return bool(re.fullmatch(_BOOK_COST, name_of(header)))


def is_private_cost(header: str) -> bool:
    """Construction cost after the subsidy."""
    return bool(_PRIVATE_COST.fullmatch(name_of(header)))


def is_investment(header: str) -> bool:
    """Construction cost with the rise in prices and the interest while building."""
    return name_of(header) in ("총투자비", "총민간투자비", "민간투자비")


def are_capital_and_running_cost(headers: list[str]) -> bool:
    """One of each and no more, so that none can hold another or be another case of it. Capital cost may come in its usual parts."""
    capital, running = _CAPITAL_AND_RUNNING
    rest = [header for header in headers if not running.fullmatch(without_total(name_of(header)))]
    if len(rest) != len(headers) - 1 or not rest:
        return False
    if len(rest) == 1:
        return bool(capital.fullmatch(without_total(name_of(rest[0]))))
    parts = {
        without_total(name_of(own)) for own in rest if statement_line(own) == ("part", "construction_cost")
    }
    return len(parts) == len(rest)


def is_residual_value(header: str) -> bool:
    return bool(re.fullmatch(_RESIDUAL, name_of(header)))


def is_cost(header: str) -> bool:
    line = statement_line(header)
    return bool(line and line.field and is_outflow(line.field))


def is_revenue(header: str) -> bool:
    return bool(re.fullmatch(r"revenues?|운영수입|매출액?", without_total(name_of(header))))


def names_takings(header: str) -> bool:
    """As `Farebox revenue` and `하수처리 사용료 수입` do."""
    return bool(re.fullmatch(r".+(수입|매출액?|revenues?)|(net)?sales", without_total(name_of(header)[:60])))


def may_stand_for(field: str, header: str) -> bool:
    return field in _STANDS_FOR and bool(_STANDS_FOR[field].fullmatch(name_of(header)[:60]))


def is_other_revenue(header: str) -> bool:
    """A part of revenue beside its other parts. Beside the whole, it may be in it or not."""
    return bool(re.fullmatch(r"other(operating)?revenues?|기타수입", name_of(header)))


def is_free_cash_flow(header: str) -> bool:
    return bool(
        re.fullmatch(
            r"(free|(pretax)?project)cashflows?|netbenefits?|fcff?|(잉여|사업)현금흐름", name_of(header)
        )
    )


def is_net_cash_flow(header: str) -> bool:
    return name_of(header).endswith(("순현금흐름", "netcashflow")) or is_free_cash_flow(header)


def side_of(header: str) -> str | None:
    """`inflows` for `Cash in` and `Total receipts`."""
    name = without_total(name_of(header))
    return next((side for side, form in _SIDE_NAMES.items() if form.fullmatch(name)), None)


def is_never_in(part: str, whole: str) -> bool:
    """Round figures add up by chance, but staff cost holds no maintenance."""
    return (
        bool(re.fullmatch(_STAFF, name_of(whole)))
        and sort_of(part) == "part"
        and not re.fullmatch(f"{_STAFF}|{_PAY}", name_of(part))
    )


def rest_of_side(header: str) -> str | None:
    """`outflows` for `Other costs`."""
    return next((side for side, form in _OTHER.items() if form.fullmatch(name_of(header))), None)


def may_hold_depreciation(header: str) -> bool:
    return bool(_MAY_HOLD_DEPRECIATION.fullmatch(name_of(header)))

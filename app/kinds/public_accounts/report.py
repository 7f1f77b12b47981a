"""What a finance ministry reads about a project: its liabilities, the deficit, the cash, and Korea's own view."""

from collections.abc import Iterator
from math import floor, log10

from app.kinds.public_accounts.request import ASSET_LIFE, PAID_SHARE, SERVICE_SHARE
from app.kinds.public_accounts.result import (
    ASSET,
    CASH_BALANCE,
    FINANCIAL_LIABILITY,
    LIABILITIES,
    NET_LENDING,
    OPERATING_BALANCE,
    RIGHT_DEDUCTED,
    UNEARNED_REVENUE,
)
from app.kinds.shared.contract import scheme_notes
from app.kinds.shared.project_view import year_in_words
from app.schema.declaring.report import (
    AMOUNT_AXIS,
    YEAR_AXIS,
    Bars,
    Brief,
    Chart,
    Figure,
    Layer,
    Line,
    Number,
    Report,
    Section,
    Table,
    Words,
)
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, money, percent

_BALANCES = {"operating_balance": OPERATING_BALANCE, "net_lending": NET_LENDING, "cash_balance": CASH_BALANCE}
_LIABILITIES = {"financial_liability": FINANCIAL_LIABILITY, "unearned_revenue": UNEARNED_REVENUE}

_KOREA = Text(
    "Korea's view rearranges the same amounts, as we understand its guideline on PPP accounting. The guideline's "
    "text was not at hand, and the year in which it first books the asset may differ.",
    "국가회계 방식은 민간투자사업 회계처리지침의 취지에 따라 같은 금액을 재분류한 것입니다. 지침 원문과 대조하지 "
    "않았으므로 자산의 최초 인식 시점 등은 실제 결산과 다를 수 있습니다.",
)
_CONTROL = Text(
    "The government is taken to control the facility, as IPSAS 32 requires for it to be its asset. National "
    "statistics go by who bears the risks, and may leave it off the books.",
    "국제공공부문회계기준(IPSAS 32)에 따라 정부가 시설을 통제한다고 보았습니다. 재정통계는 위험을 누가 부담하는지로 "
    "판단하므로 정부 자산과 부채에서 빠질 수도 있습니다.",
)
_LEFT_OUT = Text(
    "The accounts are for one path of demand, on which the contract runs to its end. They hold no provision for "
    "guarantees or termination, no tax from the company, and no interest on the government's own borrowing.",
    "하나의 수요 경로에서 협약이 만료까지 유지된다고 보았습니다. 위험분담금과 해지시지급금의 충당부채, 사업시행자가 "
    "내는 세금, 정부 지출의 조달 이자는 반영하지 않았습니다.",
)
_MEANINGS = Text(
    "A negative balance is a deficit. The operating balance counts the asset as it wears out, net lending as it is "
    "built, and the cash balance as the government pays.",
    "음수는 적자입니다. 시설의 원가를 순운영수지는 감가상각할 때, 발생주의 재정수지(순융자·순차입)는 건설할 때, "
    "현금수지는 정부가 지급할 때 반영합니다.",
)
NOTES = (_LEFT_OUT, _CONTROL, _KOREA)


def _position(result: Json, year: int) -> int:
    return column(result["years"], "year").index(year)


def _of_gdp(result: Json, year: int, name: str) -> Words:
    """To two digits, however small."""
    share = abs(result["gdp_shares"][_position(result, year)][name] or 0) if result["gdp_shares"] else 0
    if not share:
        return ""
    decimals = min(8, max(1, -1 - floor(log10(share))))
    return Text(" ({share} of GDP)", "(국내총생산의 {share})").fill(share=percent(share, decimals))


def headline(given: Json, result: Json) -> Text:
    """`given` is any request that holds the project."""

    def sentence(words: Text, figure: str, name: str) -> Text:
        year = result[f"{figure}_year"]
        return words.fill(
            amount=money(abs(result[figure]), given["unit"]),
            share=_of_gdp(result, year, name),
            year=year_in_words(given["project"], year),
        )

    owed = Text(
        "The project adds nothing to the government's liabilities.",
        "이 사업으로 늘어나는 정부 부채는 없습니다.",
    )
    if (result["largest_liabilities"] or 0) > 0:
        words = Text(
            "Under IPSAS 32 the project raises the government's liabilities by {amount}{share} at their peak, at the end of {year}.",
            "국제공공부문회계기준으로 정부 부채는 {year} 말에 최대 {amount}{share}만큼 늘어납니다.",
        )
        owed = sentence(words, "largest_liabilities", "liabilities")
    if (result["lowest_net_lending"] or 0) >= 0:
        return owed
    words = Text(
        "It adds most to the deficit in {year}: {amount}{share}, on an accrual basis.",
        "발생주의 재정수지는 {year}에 {amount}{share}만큼 악화되어 영향이 가장 큽니다.",
    )
    return owed + sentence(words, "lowest_net_lending", "net_lending")


def findings(given: Json, result: Json) -> Iterator[Text]:
    unit, years = given["unit"], result["years"]
    peak = years[_position(result, result["largest_liabilities_year"])]
    owed, right = (money(peak[name], unit) for name in _LIABILITIES)
    if peak["financial_liability"] and peak["unearned_revenue"]:
        yield Text(
            "Of the peak liabilities, payments must repay {owed}. The other {right} is the right to charge users, which "
            "no cash repays. Korea deducts that right from the asset, and so shows only the first as a liability.",
            "최대 부채 중 정부지급금으로 갚을 금융부채는 {owed}이고, 나머지 {right}은(는) 사용료를 받을 권리를 준 대가여서 "
            "현금으로 갚지 않습니다. 국가회계 방식은 이 권리를 자산에서 차감하므로 금융부채만 부채로 표시합니다.",
        ).fill(owed=owed, right=right)
    elif peak["unearned_revenue"]:
        yield Text(
            "All of that liability is the right to charge users, which no cash repays. Korea deducts that right from "
            "the asset, and so shows no liability.",
            "이 부채는 모두 사용료를 받을 권리를 준 대가여서 현금으로 갚지 않습니다. 국가회계 방식은 이 권리를 자산에서 "
            "차감하므로 부채가 표시되지 않습니다.",
        )
    elif peak["financial_liability"]:
        yield Text(
            "Payments must repay all of that liability, and Korea books it as one too.",
            "이 부채는 모두 정부지급금으로 갚아야 하며, 국가회계 방식에서도 부채입니다.",
        )
    if result["implicit_rate"] is not None:
        yield Text(
            "In effect the government borrows at {rate} a year.",
            "정부는 사실상 연 {rate}의 이자율로 차입하는 셈입니다.",
        ).fill(rate=percent(result["implicit_rate"]))
    yield _cash(result["cash_balance_total"] or 0, unit)


def _cash(total: float, unit: str | None) -> Text:
    if not total:
        return Text(
            "In cash, the government pays nothing on balance.", "현금 기준으로는 정부의 순지출이 없습니다."
        )
    paid = Text(
        "In cash, the government pays {total} net over the whole term, undiscounted.",
        "현금 기준으로 정부의 순지출은 전체 기간에 {total}입니다(할인 전).",
    )
    taken = Text(
        "In cash, the government receives {total} net over the whole term, undiscounted.",
        "현금 기준으로 정부의 순수입은 전체 기간에 {total}입니다(할인 전).",
    )
    return (paid if total < 0 else taken).fill(total=money(abs(total), unit))


def charts(result: Json) -> list[Chart]:
    years = result["years"]
    x = column(years, "year")
    held: list[Layer] = [
        Bars(label, x, column(years, name), stacked=True)
        for name, label in _LIABILITIES.items()
        if any(column(years, name))
    ]
    held.append(Line(ASSET, x, column(years, "asset")))
    balances = [Line(label, x, column(years, name)) for name, label in _BALANCES.items()]
    return [
        Chart(Text("The asset and the liabilities", "정부의 자산과 부채"), YEAR_AXIS, AMOUNT_AXIS, held),
        Chart(
            Text("Three measures of the deficit", "기준별 재정수지 영향"), YEAR_AXIS, AMOUNT_AXIS, balances
        ),
    ]


def _two_views(given: Json, result: Json) -> Table:
    year = result["largest_liabilities_year"]
    row, korea = (result[table][_position(result, year)] for table in ("years", "korea"))
    right, owed = row["unearned_revenue"], row["financial_liability"]
    lines = [
        (ASSET, row["asset"], korea["asset"]),
        (RIGHT_DEDUCTED, 0.0, 0.0 - korea["right_deducted"]),
        (Text("Assets in all", "자산 합계"), row["asset"], korea["net_asset"]),
        (FINANCIAL_LIABILITY, owed, korea["liability"]),
        (UNEARNED_REVENUE, right, 0.0),
        (LIABILITIES, owed + right, korea["liability"]),
    ]
    title = Text("At the end of {year}, when liabilities peak", "부채가 가장 큰 {year} 말의 재정상태")
    return Table(
        title.fill(year=year_in_words(given["project"], year)),
        [glossary.ITEM, Text("IPSAS 32", "국제 기준(IPSAS 32)"), Text("Korea's view", "국가회계 방식")],
        [[label, Number(first), Number(second)] for label, first, second in lines],
    )


def _by_phase(given: Json, result: Json) -> Table:
    years, building = result["years"], len(given["project"]["construction_cost"])
    spans = (years[:building], years[building:], years)
    return Table(
        Text("The balances, added up", "기간별 재정수지 합계"),
        [
            glossary.ITEM,
            Text("Construction", "건설기간"),
            Text("Operation", "운영기간"),
            Text("All years", "전체 기간"),
        ],
        [[label, *(Number(sum(column(span, name))) for span in spans)] for name, label in _BALANCES.items()],
        [_MEANINGS],
    )


def summary(given: Json, result: Json) -> list[Table]:
    return [_two_views(given, result), _by_phase(given, result)]


def terms_used(result: Json) -> list[Figure]:
    """As booked, whether given or taken by default."""
    life = Text("{years:g}", "{years:g}").fill(years=result["asset_life"])
    shares = {PAID_SHARE: result["paid_share"], SERVICE_SHARE: result["service_share"]}
    return [
        Figure(ASSET_LIFE, life),
        *(Figure(title, percent(share, 1)) for title, share in shares.items() if share is not None),
    ]


def report(given: Json, result: Json) -> Report:
    figures = [
        "largest_liabilities",
        "largest_financial_liability",
        "lowest_net_lending",
        "cash_balance_total",
    ]
    figures += ["implicit_rate"] * (result["implicit_rate"] is not None)
    sections = [
        Section(Text("On the government's books", "정부 재무제표와 재정수지"), summary(given, result))
    ]
    project = (f"project.{name}" for name in ("first_year", "subsidy_ratio", "demand_ratio", "inflation"))
    return Report(
        headline=headline(given, result),
        findings=list(findings(given, result)),
        figures=figures,
        charts=charts(result),
        sections=sections,
        notes=[*NOTES, *scheme_notes(given["project"]["scheme"])],
        brief=Brief(sections=sections, assumptions=[*terms_used(result), "gdp", "gdp_growth", *project]),
    )

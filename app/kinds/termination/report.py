"""What an official reads about termination: the sum for each cause, what it is made of, and how it runs in time."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.kinds.shared.contract import scheme_notes
from app.kinds.shared.project_view import year_in_words
from app.kinds.termination.request import CAUSE, CAUSES
from app.kinds.termination.result import LARGEST_PAYMENT, LARGEST_YEAR, PARTS, PAYMENT, WITH_VAT
from app.schema.declaring.report import (
    AMOUNT_AXIS,
    YEAR_AXIS,
    Bars,
    Brief,
    Chart,
    Figure,
    Layer,
    Line,
    Marker,
    Number,
    Report,
    Section,
    Table,
    Words,
)
from app.schema.declaring.results import Json, column
from app.schema.words import glossary
from app.schema.words.text import Text, money, same

_ASSUMPTIONS = [
    "after_years",
    "vat_rate",
    *(
        f"project.{name}"
        for name in ("first_year", "subsidy_ratio", "equity_ratio", "demand_ratio", "inflation")
    ),
]
_MOST_LINES = 6  # that a chart's colours tell apart
NOT_THE_ANNEX = Text(
    "The payments follow the shares that were given. They are not those of annex 4 of the PPP Basic Plan unless the "
    "shares were taken from it: check them against the contract.",
    "입력한 지급비율로 계산한 금액이며, 민간투자사업기본계획 별표 4의 산식을 자동으로 적용한 것이 아닙니다. "
    "실시협약의 조항과 대조하십시오.",
)
_CONTINGENT = Text(
    "These sums fall due only if the contract ends, and say nothing of how likely that is. The government then takes "
    "over the facility, whose value is not set against them.",
    "협약이 해지될 때에만 생기는 우발채무이며, 해지 가능성은 반영하지 않았습니다. 해지 후 정부가 인수하는 시설의 "
    "가치도 차감하지 않았습니다.",
)
_ONE_PATH = Text(
    "Balances are those of the one path of demand given, with loans served on time. Break costs, redundancy, "
    "insurance proceeds and interest on late payment are left out.",
    "잔액은 입력한 하나의 수요 경로에서 원리금을 제때 갚는다고 본 값입니다. 중도상환 수수료, 퇴직 비용, 보험금, "
    "지연이자는 반영하지 않았습니다.",
)
_FLOORED = Text(
    "Where the cash deducted exceeds the other parts, nothing is paid.",
    "차감할 현금이 나머지 항목의 합보다 크면 지급액은 0입니다.",
)
_BASES = {
    "senior_debt": Text("{share} of senior debt", "선순위 차입금의 {share}"),
    "subordinated_debt": Text("{share} of subordinated debt", "후순위 차입금의 {share}"),
    "book_value": Text("{share} of {cost}, written off {how}", "{cost} 상각잔액({how})의 {share}"),
    "equity": Text("{share} of unrecovered equity{earning}", "미회수 자기자본{earning}의 {share}"),
    "future_cash": Text(
        "{share} of future cash, discounted at {rate}", "미래 기대수익(할인율 {rate})의 {share}"
    ),
    "cash": Text("{share} of the company's cash", "보유 현금의 {share}"),
}


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def _share_in_words(shares: float | list[float]) -> Text:
    low, high = (_percent(float(end)) for end in (np.min(shares), np.max(shares)))
    varying = Text("{low} to {high}, by year,", "{low}~{high}(연차별)")
    return same(low) if low == high else varying.fill(low=low, high=high)


def rule_in_words(rule: Json) -> Text:
    """A stored rule, as the sum that it pays."""
    declining, earned = rule["declining_rate"], rule["equity_return"]
    facts = {
        "cost": Text("total project cost", "총민간투자비")
        if rule["book_includes_financing"]
        else Text("private spending", "민간 지출"),
        "how": Text("evenly", "정액법")
        if declining is None
        else Text("at {rate} a year", "정률법 연 {rate}").fill(rate=_percent(declining)),
        "earning": Text(" with a return of {rate}", "(수익률 {rate} 가산)").fill(rate=_percent(earned))
        if earned
        else "",
        "rate": _percent(rule.get("discount_rate") or 0),
    }
    terms = [
        same("−" if name == "cash" else "+") + words.fill(share=_share_in_words(shares), **facts)
        for name, words in _BASES.items()
        if np.any(shares := rule.get(f"{name}_share", 0))
    ]
    if not terms:
        return Text("no payment", "지급 없음")
    whole = sum(terms[1:], terms[0])
    return Text(whole.en.removeprefix("+ "), whole.ko.removeprefix("+ "))


def _parts_in(rows: Sequence[Json]) -> dict[str, Text]:
    return {name: title for name, title in PARTS.items() if any(column(list(rows), name))}


def _floor_remarks(rows: Sequence[Json]) -> list[Text]:
    return [_FLOORED] if any(sum(row[name] for name in PARTS) < 0 for row in rows) else []


def parts_chart(title: Words, years: list[Json]) -> Chart:
    x, parts = column(years, "year"), _parts_in(years)
    layers: list[Layer] = [Bars(label, x, column(years, name), stacked=True) for name, label in parts.items()]
    if len(parts) != 1:
        layers.append(Line(PAYMENT, x, column(years, "payment")))
    return Chart(title, YEAR_AXIS, AMOUNT_AXIS, layers)


def parts_table(years: list[Json]) -> Table:
    parts = _parts_in(years)
    shown = (parts if len(parts) > 1 else {}) | {"payment": PAYMENT}
    shown |= {"vat": glossary.VAT} if any(column(years, "vat")) else {}
    rows: list[list[Words | Number]] = [
        [str(row["year"]), *(Number(row[name]) for name in shown)] for row in years
    ]
    return Table(None, [glossary.YEAR, *shown.values()], rows, _floor_remarks(years))


def _when(given: Json) -> Text:
    years = given["after_years"]
    if not years:
        return Text("as operation starts", "운영 개시 시점에")
    before = Text("{count:g} year{s} before operation starts", "운영 개시 {count:g}년 전에")
    after = Text("after {count:g} year{s} of operation", "운영 개시 {count:g}년 후에")
    return (before if years < 0 else after).fill(count=abs(years), s="" if abs(years) == 1 else "s")


def _at_the_time(given: Json, causes: list[Json]) -> Text:
    low, high = (pick(causes, key=lambda cause: cause["payment"]) for pick in (min, max))
    least, most = (money(cause["payment"], given["unit"]) for cause in (low, high))
    if not high["payment"]:
        words = Text(
            "If the contract ends {when}, nothing is paid.", "{when} 협약이 해지되면 지급액은 없습니다."
        )
    elif least == most:
        words = Text(
            "If the contract ends {when}, the government pays {most}.",
            "{when} 협약이 해지되면 정부는 {most}을(를) 지급합니다.",
        )
    else:
        words = Text(
            "If the contract ends {when}, the government pays from {least} (“{low}”) to {most} (“{high}”), by the cause.",
            "{when} 협약이 해지되면 정부는 사유에 따라 최소 {least}(“{low}”), 최대 {most}(“{high}”)의 해지시지급금을 부담합니다.",
        )
    return words.fill(when=_when(given), least=least, most=most, low=low["name"], high=high["name"])


def peak(given: Json, schedule: Json, cause: str | None = None) -> Text:
    """`given` is any request that holds the project."""
    if schedule["largest_year"] is None:
        return Text("In no year is anything paid.", "어느 해에 해지되어도 지급액은 없습니다.")
    return Text(
        "The most that the government could owe is {amount}, if the contract ends{cause} at the end of {year}.",
        "해지시지급금은 {year} 말에{cause} 해지될 때 {amount}(으)로 가장 큽니다.",
    ).fill(
        amount=money(schedule["largest_payment"], given["unit"]),
        year=year_in_words(given["project"], schedule["largest_year"]),
        cause=Text(" under “{name}”", " “{name}” 사유로").fill(name=cause) if cause else "",
    )


def _findings(given: Json, result: Json) -> Iterator[Text]:
    if given["vat_rate"] and result["largest_payment"]:
        yield Text(
            "VAT of {rate} comes on top of these sums.", "이 금액에 부가가치세 {rate}이(가) 별도로 붙습니다."
        ).fill(rate=_percent(given["vat_rate"]))
    if given["after_years"] is None:
        return
    years = result["years"]
    x = [years[0]["after_years"] - 1, *column(years, "after_years")]
    owed = [0, *(row["senior_debt"] for row in years)]
    if debt := float(np.interp(given["after_years"], x, owed)):
        yield Text(
            "If it ends {when}, senior lenders are owed {debt}.",
            "{when} 남아 있는 선순위 차입금은 {debt}입니다.",
        ).fill(when=_when(given), debt=money(debt, given["unit"]))


def _summary(given: Json, causes: list[Json]) -> Table:
    shown: dict[str, Text] = {}
    if given["after_years"] is not None:
        shown = {"payment": Text("Payment at that time", "해지 시점 지급액")}
        shown |= {"payment_with_vat": WITH_VAT} if given["vat_rate"] else {}
    shown["largest_payment"] = LARGEST_PAYMENT
    rows: list[list[Words | Number]] = [
        [cause["name"], *(Number(cause[name]) for name in shown), Number(cause["largest_year"], "year")]
        for cause in causes
    ]
    return Table(None, [CAUSE, *shown.values(), LARGEST_YEAR], rows)


def _split(given: Json, causes: list[Json]) -> Iterator[Table]:
    if given["after_years"] is not None and len(parts := _parts_in(column(causes, "parts"))) > 1:
        rows: list[list[Words | Number]] = [
            [cause["name"], *(Number(cause["parts"][name]) for name in parts), Number(cause["payment"])]
            for cause in causes
        ]
        title = Text("Its parts, if it ends {when}", "{when} 해지될 때 지급액의 구성").fill(when=_when(given))
        yield Table(title, [CAUSE, *parts.values(), PAYMENT], rows, _floor_remarks(column(causes, "parts")))


def _charts(given: Json, result: Json) -> Iterator[Chart]:
    causes, x = result["causes"], column(result["years"], "year")
    title = Text("The payment if the contract ends at each year's end", "연도 말 해지 시 사유별 지급액")
    for start in range(0, len(causes), _MOST_LINES):
        own = causes[start : start + _MOST_LINES]
        layers: list[Layer] = [Line(cause["name"], x, column(cause["years"], "payment")) for cause in own]
        if given["after_years"] is not None:
            opening = x[len(given["project"]["construction_cost"]) - 1]
            layers.append(Marker(Text("Time of termination", "해지 시점"), x=opening + given["after_years"]))
        yield Chart(title, YEAR_AXIS, AMOUNT_AXIS, layers)


def _by_year(cause: Json) -> Section:
    title = Text("By year: “{name}”", "연도별 지급액: “{name}”").fill(name=cause["name"])
    years, made_of = cause["years"], Text("What the payment is made of", "연도별 지급액의 구성")
    return Section(title, [*[parts_chart(made_of, years)] * (len(_parts_in(years)) > 1), parts_table(years)])


def report(given: Json, result: Json) -> Report:
    causes = result["causes"]
    dearest = max(causes, key=lambda cause: cause["largest_payment"] or 0)
    headline = peak(given, result, dearest["name"] if len(causes) > 1 else None)
    if given["after_years"] is not None:
        headline = _at_the_time(given, causes) + headline
    rules: list[list[Words | Number]] = [[cause["name"], rule_in_words(cause)] for cause in given["causes"]]
    summary = [
        Section(
            Text("The payment for each cause", "사유별 해지시지급금"),
            [_summary(given, causes), *_split(given, causes)],
        ),
        Section(CAUSES, [Table(None, [CAUSE, Text("What is paid", "산식")], rules)]),
    ]
    figures: list[str | Figure] = ["largest_payment", *["largest_year"] * bool(result["largest_year"])]
    return Report(
        headline=headline,
        findings=list(_findings(given, result)),
        figures=figures,
        charts=list(_charts(given, result)),
        sections=[*summary, *map(_by_year, causes)],
        notes=[NOT_THE_ANNEX, _CONTINGENT, *scheme_notes(given["project"]["scheme"]), _ONE_PATH],
        tables=["years"],
        brief=Brief(figures=[], sections=summary, assumptions=_ASSUMPTIONS),
    )

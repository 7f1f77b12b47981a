"""The full report's sections on the proposal's termination payments and public accounts."""

from collections.abc import Iterator

from app.kinds.public_accounts import report as accounts_report
from app.kinds.termination import report as termination_report
from app.schema.declaring.report import Section
from app.schema.declaring.results import Json
from app.schema.words.text import Text

_RULE = Text("The proposal's rule pays: {rule}.", "제안의 해지시지급금 산식: {rule}.")
_ON_THE_FORECAST = Text(
    "These sums are for demand as forecast, with loans served on time. After a default, what is overdue adds to the "
    "debt. The government's cost above counts the payment only as often as the company fails.",
    "수요가 추정치대로이고 원리금을 제때 갚을 때의 금액이며, 부도가 나면 연체액만큼 차입금이 늘어납니다. 앞의 정부 "
    "부담에는 이 금액이 부도 확률만큼만 반영되어 있습니다.",
)
_FORECAST_BOOKS = Text(
    "The accounts are the proposal's, at demand as forecast.", "제안을 추정 수요 기준으로 계산한 결과입니다."
)
_NO_RULE = Text(
    "Termination payments by year are left out, since no rule for them was given. Add insolvency to see them.",
    "해지시지급금 산정 기준이 없어 연도별 해지시지급금은 싣지 않았습니다. 부도와 해지 조건을 입력하면 표시됩니다.",
)
_NO_SHARES = Text(
    "The public accounts are left out, since the project does not say what the government's payments buy. Give "
    "accounts.paid_share and accounts.service_share to see them.",
    "정부지급금으로 무엇을 상환하는지 알 수 없어 재정·회계 영향은 싣지 않았습니다. accounts.paid_share과 "
    "accounts.service_share을 입력하면 표시됩니다.",
)


def sections(given: Json, result: Json) -> Iterator[Section]:
    if schedule := result.get("termination"):
        rule, years = termination_report.rule_in_words(given["insolvency"]["termination"]), schedule["years"]
        title = Text("The payment at each year's end", "연도 말 해지 시 해지시지급금")
        shown = [termination_report.parts_chart(title, years), termination_report.parts_table(years)]
        yield Section(
            Text("If the contract ends early", "협약이 중도에 해지될 때"),
            [
                termination_report.peak(given, schedule) + _RULE.fill(rule=rule),
                _ON_THE_FORECAST + termination_report.NOT_THE_ANNEX,
                *(shown if schedule["largest_payment"] else ()),
            ],
        )
    if books := result.get("accounts"):
        yield Section(
            Text("The deficit and the debt", "재정수지와 부채에 미치는 영향"),
            [
                sum(accounts_report.findings(given, books), accounts_report.headline(given, books)),
                *accounts_report.terms_used(books),
                *accounts_report.charts(books),
                *accounts_report.summary(given, books),
                sum(accounts_report.NOTES, _FORECAST_BOOKS),
            ],
        )


def tables(result: Json) -> list[str]:
    return [f"accounts.{name}" for name in ("years", "korea", "gdp_shares") if result.get("accounts")]


def notes(given: Json, result: Json) -> Iterator[Text]:
    """Of each section that is left out."""
    if not given["insolvency"]:
        yield _NO_RULE
    if not result.get("accounts"):
        yield _NO_SHARES

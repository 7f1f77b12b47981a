"""What a project does to the government's assets, liabilities, deficit and cash."""

from app.kinds.project import valuation as project_kind
from app.kinds.public_accounts.books import ProjectBooks
from app.kinds.public_accounts.report import report
from app.kinds.public_accounts.request import PublicAccounts
from app.kinds.public_accounts.result import PublicAccountsResult
from app.kinds.shared.project_view import PRICES
from app.schema.declaring.kind import Kind, Measures, Work
from app.schema.declaring.results import Outcome
from app.schema.words.text import Text

_CELLS_A_YEAR = 20


def value(request: PublicAccounts) -> Outcome[PublicAccountsResult]:
    accounts = request.project.accounts()
    books = ProjectBooks.of(request, request.project, accounts)
    return Outcome(books.result(), [*books.warnings(request.unit), *request.project_warnings(accounts)])


def measure(request: PublicAccounts) -> Measures:
    books = ProjectBooks.of(request, request.project, request.project.accounts())
    return books.figures() | {
        f"{table}.*.{name}": values
        for table, columns in books.tables().items()
        for name, values in columns.items()
    }


def work(request: PublicAccounts) -> Work:
    own = project_kind.work(request.project)
    return Work(own.effort + _CELLS_A_YEAR * own.width, f"project.{own.path}", own.width)


KIND = Kind(
    name="public-accounts",
    title=Text("Public accounts", "정부 재정·회계 영향"),
    question=Text(
        "What does a project do to the government's deficit and debt?",
        "이 사업은 정부의 재정수지와 부채에 어떤 영향을 주는가?",
    ),
    model=Text(
        "The facility is the government's asset. What payments buy is a financial liability at its implicit rate, "
        "and what the right to charge users buys is unearned revenue.",
        "시설을 정부의 자산으로 봅니다. 정부지급금으로 갚는 몫은 내재이자율이 붙는 금융부채로, 사용료를 받을 권리로 갚는 "
        "몫은 이연수익으로 인식합니다.",
    ),
    source="IPSAS 32, Service Concession Arrangements: Grantor; the balances of the IMF's Government Finance "
    "Statistics Manual 2014",
    prices=PRICES,
    request=PublicAccounts,
    result=PublicAccountsResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)

"""A project's books under given terms: their figures, their tables and their warnings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from app.kinds.project.request import Project
from app.kinds.project.valuation import timeline
from app.kinds.public_accounts.request import AccountingTerms
from app.kinds.public_accounts.result import BooksFlows, BooksYear, GdpYear, PublicAccountsResult
from app.kinds.shared.unused import unused_input
from app.schema.declaring.results import Json, Result, defined, rows
from app.schema.words.text import CaseWarning, Text, money, percent
from engine.arrays import Floats
from engine.cashflow.irr import irrs
from engine.project.model import Accounts
from engine.project.prices import price_index
from engine.project.public_accounts import Books, keep_books

_HIGH_RATE = 0.2  # well above what any government pays for finance
_LARGE_PROJECT = 0.2  # of a year's GDP

_NO_RATE = Text(
    "What the payments leave after service clears the financial liability at no rate. It is shown with no "
    "interest, and ends at {left}. Check the payments and service_share.",
    "운영 용역비를 뺀 정부지급금으로는 금융부채를 모두 갚게 되는 이자율이 없습니다. 이자 없이 계산했으며 종료 "
    "시점에 {left}이(가) 남습니다. 정부지급금과 service_share을 확인하십시오.",
)
_ODD_RATE = Text(
    "The payments imply a rate of {rate} on the share of the asset that they buy. Check paid_share and "
    "service_share, on which the liability and the finance charge depend.",
    "정부지급금으로 상환하는 자산의 내재이자율이 {rate}입니다. 금융부채와 금융비용을 좌우하는 paid_share과 "
    "service_share을 확인하십시오.",
)
_SEVERAL_RATES = Text(
    "{count} rates clear the financial liability. The smallest that is not negative is used, else the largest.",
    "금융부채를 모두 갚게 되는 이자율이 {count}개입니다. 0 이상인 것 중 가장 작은 값(없으면 가장 큰 값)을 썼습니다.",
)
_SHORT_LIFE = Text(
    "asset_life is shorter than the {years} operating years, so the asset is written off while the contract "
    "runs. No replacement is booked.",
    "asset_life이 운영기간 {years}년보다 짧아 협약이 끝나기 전에 자산이 모두 상각됩니다. 대체 취득은 반영하지 않았습니다.",
)
_SMALL_GDP = Text(
    "Construction costs {share} of gdp. Check that GDP is in the same unit as the project.",
    "건설비가 gdp의 {share}에 이릅니다. 국내총생산을 사업과 같은 금액 단위로 입력했는지 확인하십시오.",
)
_ALL_SERVICE = Text(
    "the payments buy no part of the asset, so all of them are booked as service",
    "정부지급금으로 상환하는 자산이 없어 지급액 전부를 운영 용역비로 처리하므로",
)


def _columns(row: type[Result]) -> list[str]:
    return [name for name in row.model_fields if name not in ("year", "gdp")]


@dataclass(frozen=True)
class ProjectBooks:
    terms: AccountingTerms
    project: Project
    books: Books

    @classmethod
    def of(cls, terms: AccountingTerms, project: Project, accounts: Accounts) -> Self:
        books = keep_books(
            accounts,
            paid_share=terms.paid_share_of(project),
            service_share=terms.service_share_of(project),
            asset_life=terms.asset_life_of(project),
        )
        return cls(terms, project, books)

    def figures(self) -> dict[str, Floats]:
        books = self.books
        return {
            "largest_liabilities": books.liabilities.max(axis=-1),
            "largest_financial_liability": books.financial_liability.max(axis=-1),
            "lowest_net_lending": books.net_lending.min(axis=-1),
            "cash_balance_total": books.cash_balance.sum(axis=-1),
            "closing_asset": books.asset[..., -1],
            "implicit_rate": books.implicit_rate,
        }

    def tables(self) -> dict[str, dict[str, Floats]]:
        """The columns of each that has rows."""
        books, terms = self.books, self.terms
        tables = {
            "years": {name: getattr(books, name) for name in _columns(BooksYear)},
            "flows": {name: getattr(books, name) for name in _columns(BooksFlows)},
            "korea": {
                "asset": books.asset,
                "right_deducted": books.unearned_revenue,
                "net_asset": books.net_asset,
                "liability": books.financial_liability,
            },
        }
        if terms.gdp is not None and terms.gdp_growth is not None:
            gdp = terms.gdp * price_index(terms.gdp_growth, books.asset.shape[-1])
            tables["gdp_shares"] = {"gdp": gdp} | {
                name: getattr(books, name) / gdp for name in _columns(GdpYear)
            }
        return tables

    def result(self) -> PublicAccountsResult:
        books, terms, project, years = self.books, self.terms, self.project, timeline(self.project)
        found: Json = {name: float(figure) for name, figure in self.figures().items()} | {
            "implicit_rate": defined(books.implicit_rate),
            "largest_liabilities_year": years[books.liabilities.argmax()],
            "lowest_net_lending_year": years[books.net_lending.argmin()],
            "paid_share": terms.paid_share_of(project).item(),
            "service_share": terms.service_share_of(project).item() if books.on_credit else None,
            "asset_life": terms.asset_life_of(project),
            "gdp_shares": [],
        }
        found |= {table: rows(year=years, **columns) for table, columns in self.tables().items()}
        return PublicAccountsResult(**found)

    def warnings(self, unit: str | None) -> Iterator[CaseWarning]:
        books, terms, years = self.books, self.terms, self.project.operating_years
        if books.on_credit:
            yield from self._rate_warnings(unit)
        elif terms.service_share:
            yield unused_input("service_share", _ALL_SERVICE)
        if terms.asset_life_of(self.project) < years:
            yield CaseWarning("short_asset_life", _SHORT_LIFE.fill(years=years))
        if terms.gdp and (share := books.construction_cost.sum() / terms.gdp) > _LARGE_PROJECT:
            yield CaseWarning("gdp_unit", _SMALL_GDP.fill(share=percent(share, 0)))

    def _rate_warnings(self, unit: str | None) -> Iterator[CaseWarning]:
        rate = float(self.books.implicit_rate)
        if np.isnan(rate):
            left = money(self.books.financial_liability[-1], unit)
            yield CaseWarning("no_implicit_rate", _NO_RATE.fill(left=left))
        elif not 0 <= rate <= _HIGH_RATE:
            yield CaseWarning("odd_implicit_rate", _ODD_RATE.fill(rate=percent(rate)))
        if (count := len(irrs(self.books.accruals))) > 1:
            yield CaseWarning("several_implicit_rates", _SEVERAL_RATES.fill(count=count))

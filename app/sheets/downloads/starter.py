"""A workbook whose formulas call this service, to try it and to copy from."""

import io
from typing import Any

from app.catalog import examples
from app.schema.words import glossary
from app.schema.words.text import Language, Text
from app.sheets.downloads.safe_workbook import safe_workbook

_NOT_YET = "…"  # shown until the formulas have run; the default, 0, would pass for an answer
_INTRODUCTION = Text(
    "Change a yellow cell and the answers follow. In Excel, choose Enable Editing, then Enable Content. "
    "In LibreOffice, allow updating.",
    "노란 칸을 바꾸면 결과가 다시 계산됩니다. Excel에서는 '편집 사용'과 '콘텐츠 사용'을 차례로 누르고, "
    "LibreOffice에서는 업데이트를 허용하십시오.",
)
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "head": {"bold": True, "bottom": 1, "bg_color": "#E8EEF4"},
    "given": {"bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D9D9"},
    "given_rate": {"bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D9D9", "num_format": "0.00%"},
    "given_text": {"bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D9D9", "num_format": "@"},
    "amount": {"bold": True, "num_format": "#,##0.00"},
    "rate": {"bold": True, "num_format": "0.00%"},
    "plain": {},
    "reply": {"font_color": "#777777"},
}


class _Page:
    """Labels in column A, inputs and answers in B, the service's own reply in C, and series from E on."""

    def __init__(self, book: Any, language: Language) -> None:
        self.book, self.language, self.row = book, language, 0
        self.sheet = book.add_worksheet("pppval")
        self.styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for columns, width in (
            ("A:A", 38),
            ("B:B", 28),
            ("C:C", 24),
            ("D:D", 3),
            ("E:F", 13),
            ("G:G", 3),
            ("H:J", 20),
        ):
            self.sheet.set_column(columns, width)

    def line(self, label: Text, style: str = "plain") -> None:
        self.row += 1
        self.sheet.write_string(f"A{self.row}", label[self.language], self.styles[style])

    def heading(self, label: Text, *, replies: bool = True) -> None:
        self.row += 1
        self.line(label, "head")
        reply = Text("Reply", "서비스 응답")[self.language] if replies else ""
        self.sheet.write_row(f"B{self.row}", ["", reply], self.styles["head"])

    def given(self, label: Text, name: str, value: str | float, style: str) -> None:
        self._named(label, name)
        self.sheet.write(f"B{self.row}", value, self.styles[style])

    def formula(self, label: Text, name: str, formula: str, style: str) -> None:
        self._named(label, name)
        self.sheet.write_formula(f"B{self.row}", formula, self.styles[style], _NOT_YET)

    def answer(
        self, label: Text, name: str, url: str, field: str, style: str, *, needs: str = "service"
    ) -> None:
        """An error stays as its text, so that it is read and never summed."""
        reply = f"C{self.row + 1}"
        self.formula(label, name, f"=IFERROR(VALUE({reply}),{reply})", style)
        call = f'=IF({needs}="","",_xlfn.WEBSERVICE(service&{url}&"field={field}"&options))'
        self.sheet.write_formula(reply, call, self.styles["reply"], _NOT_YET)

    def series(self, column: str, label: Text, values: list[float], name: str = "") -> None:
        self.sheet.write_string(f"{column}4", label[self.language], self.styles["head"])
        self.sheet.write_column(f"{column}5", values, self.styles["given" if name else "plain"])
        if name:
            self.book.define_name(name, f"=pppval!${column}$5:${column}${4 + len(values)}")

    def _named(self, label: Text, name: str) -> None:
        self.line(label)
        self.book.define_name(name, f"=pppval!$B${self.row}")


def _joined(name: str) -> str:
    """Empty cells are kept, so that the service refuses them and no year slips."""
    return f'_xlfn.TEXTJOIN(";",FALSE,{name})'


def starter_workbook(base: str, key: str, case_id: str, language: Language) -> bytes:
    file = io.BytesIO()
    with safe_workbook(file) as book:
        page = _Page(book, language)
        page.line(Text("pppval from a cell", "셀에서 쓰는 pppval"), "title")
        page.line(_INTRODUCTION)
        _connection(page, base, key)
        _cashflow(page)
        _guarantee(page)
        _stored_case(page, case_id)
    return file.getvalue()


def _connection(page: _Page, base: str, key: str) -> None:
    page.heading(Text("Connection", "연결"), replies=False)
    page.given(Text("Service", "서비스 주소"), "service", base, "given_text")
    page.given(Text("Read-only key, if needed", "읽기 전용 키(필요한 경우)"), "api_key", key, "given_text")
    # A number joined to text takes the user's own decimal mark, and VALUE expects the same.
    mark = 'IF(MID(3/2,2,1)=",","comma","point")'
    options = f'="&on_error=text&lang={page.language}&decimal="&{mark}&IF(api_key="","","&key="&api_key)'
    page.formula(Text("Added to every call", "모든 호출에 붙는 옵션"), "options", options, "reply")


def _cashflow(page: _Page) -> None:
    flows: list[float] = [-1000, 200, 300, 400, 500]
    page.series("E", glossary.PERIOD, list(range(len(flows))))
    page.series("F", glossary.NET_CASH_FLOW, flows, "flows")
    page.heading(Text("A cash flow (columns E and F)", "현금흐름(E·F열)"))
    page.given(glossary.DISCOUNT_RATE, "discount_rate", 0.045, "given_rate")
    url = f'"/v1/valuations/cashflow?flows="&{_joined("flows")}&"&rate="&discount_rate&"&"'
    page.answer(glossary.NET_PRESENT_VALUE, "flows_npv", url, "npv", "amount")
    page.answer(glossary.IRR, "flows_irr", url, "irr", "rate")
    page.answer(glossary.WARNINGS, "flows_warnings", url, "warnings", "plain")


def _guarantee(page: _Page) -> None:
    road = examples()["highway"].request
    page.series("H", glossary.YEAR, [road["first_year"] + at for at in range(len(road["revenue"]))])
    page.series("I", glossary.REVENUE, road["revenue"], "revenue")
    page.series(
        "J",
        glossary.GUARANTEE_THRESHOLD,
        road["scheme"]["guarantee_threshold"],
        "thresholds",
    )
    page.heading(Text("A BTO-a highway (columns H to J)", "BTO-a 고속도로(H~J열)"))
    page.given(glossary.RISK_FREE_RATE, "risk_free_rate", road["risk_free_rate"], "given_rate")
    page.given(glossary.VOLATILITY, "volatility", road["volatility"], "given_rate")
    url = (
        f'"/v1/valuations/risk-sharing?revenue="&{_joined("revenue")}'
        f'&"&scheme.type=bto_a&scheme.guarantee_threshold="&{_joined("thresholds")}'
        '&"&risk_free_rate="&risk_free_rate&"&volatility="&volatility&"&"'
    )
    label = Text("Guarantee value ({unit})", "위험분담금 가치({unit})").fill(unit=road["unit"])
    page.answer(label, "guarantee_value", url, "guarantee_value", "amount")


def _stored_case(page: _Page, case_id: str) -> None:
    page.heading(Text("A stored risk-sharing case", "저장된 위험분담 분석"))
    page.given(Text("Case id", "분석 ID"), "case_id", case_id, "given_text")
    url = '"/v1/cases/"&case_id&"/value?"'
    page.answer(glossary.STATUS, "case_status", url, "status", "plain", needs="case_id")
    page.answer(
        glossary.GUARANTEE_VALUE,
        "case_value",
        url,
        "guarantee_value",
        "amount",
        needs="case_id",
    )
    page.given(Text("What if volatility were", "가정할 변동성"), "other_volatility", 0.3, "given_rate")
    changed = f'{url}&"volatility="&other_volatility&"&"'
    page.answer(
        Text("Guarantee value then", "그때의 위험분담금 가치"),
        "what_if",
        changed,
        "guarantee_value",
        "amount",
        needs="case_id",
    )

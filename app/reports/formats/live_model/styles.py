"""How a live model's cells look."""

from typing import Any

from app.reports.formats.live_model.rows import Row

_NAVY, _GREY = "#1f4e79", "#59636f"
_BOXED = {"border": 1, "border_color": "#c9cfd6"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": _NAVY},
    "subtitle": {"font_color": _GREY},
    "heading": {"bold": True, "font_color": _NAVY, "bg_color": "#dde7f1"},
    "note": {"font_color": _GREY, "text_wrap": True, "valign": "top", "indent": 1},
    "label": {"indent": 1},
    "unit": {"font_color": _GREY, "align": "center", "shrink": True},
    "remark": {"font_color": _GREY, "font_size": 9},
    "right": {"align": "right"},
    "head": {"bold": True, "font_color": "white", "bg_color": _NAVY},
    "sum": {"bold": True, "top": 1, "top_color": "#9aa5b1"},
    "formula": {},
    "input": {"font_color": "#0000ff", "bg_color": "#fff9db", **_BOXED},
    "fixed": {"bg_color": "#e7e9ec", "shrink": True, **_BOXED},
    "pasted": {"font_color": "#7f3f00", "bg_color": "#fde3c8", **_BOXED},
    "status": {"bold": True, "align": "right", "font_color": "#1a6b35"},
}
ALARM = {"bg_color": "#c00000", "font_color": "#ffffff"}
CAUTION = {"bg_color": "#ffe699", "font_color": "#5f4600"}


class Styles:
    """`decimals` are those of money."""

    def __init__(self, workbook: Any, decimals: int) -> None:
        self._workbook, self.decimals = workbook, decimals
        self._made: dict[tuple[str | None, ...], Any] = {}
        money = "#,##0" + ("." + "0" * decimals if decimals else "")
        self._numbers = {
            "money": f'{money}_);({money});"–"_)',
            "percent": "0.00%_)",
            "number": "#,##0.00_)",
            "times": "#,##0.00_)",
            "years": "0_)",
            "months": "0.0#_)",
            "factor": "0.0000_)",
            "tiny": "0.0E+00_)",
            "count": "0_)",
            "year": "0_)",
            "flag": "0_)",
        }
        # A rate or a ratio that was typed shows all its usual digits, and an amount of zero shows as one.
        self._typed = {"money": f"{money}_);({money})", "percent": "0.00##%_)", "times": "0.00##_)"}

    def __call__(self, *names: str | None, number: str | None = None) -> Any:
        if (key := (*names, number)) not in self._made:
            style = {"font_size": 10, "valign": "vcenter"} | ({"num_format": number} if number else {})
            for name in filter(None, names):
                style |= _STYLES[name]
            self._made[key] = self._workbook.add_format(style)
        return self._made[key]

    def of(self, row: Row) -> Any:
        if row.form == "status":
            return self("status")
        number = (self._numbers | self._typed if row.role == "input" else self._numbers).get(row.form)
        return self("right", row.role, row.emphasis, number=number)

"""The workbook that every writer starts from. In it a string is only ever text: no formula, link or markup.

Earlier versions of XlsxWriter than pyproject.toml admits take `{=…}` for a formula and `<r>…</r>` for markup.
"""

from io import BytesIO
from typing import Any

from xlsxwriter import Workbook


def safe_workbook(file: BytesIO) -> Any:
    """Use it in a `with` block. A formula takes `write_formula`."""
    return Workbook(file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})

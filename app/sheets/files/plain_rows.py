"""Finds a worksheet's rows that hold plain values alone, which a pattern reads far sooner than a parser of XML.

Whatever the pattern does not know, such as a hidden row, rich text or a formula with no number, is left to the parser.
"""

import re
from collections.abc import Iterator

from app.sheets.files.counting import RowCount

ROW_END = b"</row>"
_LOOKS = "spans|s|customFormat|ht|customHeight|outlineLevel|collapsed|thickTop|thickBot|x14ac:dyDescent"
_ATTRIBUTE = rf' (?:(?:{_LOOKS})="[\w:.]*+"|hidden="(?:0|false)")'
_VALUE = r'(?: t="[ns]")?+><v>[-+.0-9Ee]++</v></c>'
_FORMULA = r'<f(?: (?:t|ref|si|aca|ca)="[\w:]*+")*+(?:/>|>(?:[^<&]++|&(?:amp|lt|gt|quot|apos);)*+</f>)'
_CALCULATED = rf'(?: t="n")?+>{_FORMULA}<v>[-+.0-9Ee]++</v></c>'
_TEXT = r' t="inlineStr"><is><t>[0-9A-Za-z][-+.,:/ 0-9A-Za-z]*+</t></is></c>'
_CELL = rf'<c r="[A-Z]{{1,3}}+\1"(?: s="[0-9]++")?+(?:{_VALUE}|{_CALCULATED}|{_TEXT}| ?/>)'
_ROW = rf'<row r="([1-9][0-9]{{0,6}}+)"(?:{_ATTRIBUTE})*+>(?:{_CELL})++</row>'

PLAIN_ROW = re.compile(_ROW.encode())
# In such a row: a filled cell's column, style and type, an f if it has a formula, and its value.
PLAIN_CELL = re.compile(
    r'<c r="([A-Z]++)[0-9]++"(?: s="([0-9]++)")?+(?: t="(\w++)")?+>'
    r"(?:<(f)[^<]*+(?:</f>)?+)?+<(?:v|is><t)>([^<]++)"
)
_INLINE_FIGURE = re.compile(rb"<is><t>[0-9]")  # as a date that a program wrote


def row_counts(xml: bytes) -> Iterator[RowCount]:
    """For each row that ends in this piece of a worksheet. It may count too few figures, but not too many."""
    *rows, _ = xml.split(ROW_END)
    has_texts = any(mark in xml for mark in (b't="s', b"<is>", b"<v></v>"))
    for row in rows:
        if has_texts:
            dates = len(_INLINE_FIGURE.findall(row))
            texts = row.count(b't="s') - row.count(b't="shared') + row.count(b"<v></v>")
            yield max(0, row.count(b"</v>") - texts) + dates, texts + row.count(b"<is>") - dates
        else:
            yield row.count(b"</v>"), 0

"""Numbers as people type them and as spreadsheets save them."""

import re
import unicodedata
from decimal import Decimal
from math import isfinite
from typing import Literal, NamedTuple

Mark = Literal[".", ","]  # the decimal mark

PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,29})(?:\.[0-9]{1,40})?")
_MINUS = str.maketrans(dict.fromkeys("−–△Δ∆", "-"))  # not ▲, which is a rise in Korea and a fall in Japan
_CURRENCY = r"[₩\\$€£¥]"
_DRESSED = re.compile(
    rf"(?:{_CURRENCY} ?(?=\())?(?P<open>\()? ?(?P<sign>[+-])? ?(?:{_CURRENCY} ?(?P<late_sign>-)?)?"
    r"(?P<digits>[0-9.,][0-9.,' ]*?)(?P<exponent>[eE][+-]?[0-9]{1,3})? ?(?P<percent>%)? ?[€₩]?"
    r"(?P<close>\))?(?P<last_sign>-)?"
)
_DASH = re.compile(rf"(?:{_CURRENCY} ?)?[-–—―−](?: ?€)?")
# Statistical offices' marks for a break, an estimate, a forecast, a provisional or a revised figure, and the like.
_FLAG = "[bdefprsu]{1,3}"
_FLAGGED = re.compile(rf"(.*[0-9%])(?: {_FLAG}| ?(?:\(?{_FLAG}\)|\[{_FLAG}\]))")
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]+|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    )
    for mark, other in (".,", ",.")
}


class Number(NamedTuple):
    value: float
    percent: bool = False  # written with %, and already divided by 100
    grouped: bool = False  # written with thousands separators


def hundredth(value: float) -> float:
    """Divided in decimal, so that 1.52 gives exactly 0.0152."""
    return float(Decimal(repr(value)).scaleb(-2))


def read_number(text: str, mark: Mark) -> Number | None:
    """Such as 1,234.5, (1,234), △1,234, 1.2E+05 or 4.5%. None if it is no number under this decimal mark."""
    if mark == "." and PLAIN_NUMBER.fullmatch(text):
        return Number(float(text))
    if len(text) >= 80:
        return None
    text = plain_text(text).replace("’", "'").translate(_MINUS)
    match = _DRESSED.fullmatch(text.replace("(-)", "-").replace("(+)", "+"))
    if not match or not (digits := _DIGITS[mark].fullmatch(match["digits"])):
        return None
    signs = [sign for sign in match.group("open", "sign", "late_sign", "last_sign") if sign]
    if len(signs) > 1 or bool(match["open"]) != bool(match["close"]):
        return None
    bare = digits[0].replace(digits[1], "") if digits[1] else digits[0]
    value = float(bare.replace(",", ".") + (match["exponent"] or "")) * (1 if signs in ([], ["+"]) else -1)
    if not isfinite(value):
        return None
    percent = bool(match["percent"])
    return Number((hundredth(value) if percent else value) + 0.0, percent, bool(digits[1]))


def without_flag(text: str) -> str:
    """4.66 of `4.66 p` and of `4.66 (e)`."""
    match = None if text[-1:].isdigit() or len(text) >= 80 else _FLAGGED.fullmatch(text)
    return match[1] if match else text


def is_dash(text: str) -> bool:
    """As accounts write nothing: `-`, or `$ -`."""
    return len(text) < 20 and bool(_DASH.fullmatch(plain_text(text)))


def plain_text(text: str) -> str:
    """Without full-width forms, unusual spaces or invisible marks."""
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def bare_number(value: float, mark: Mark = ".") -> str:
    """Every digit, in a form that Excel and LibreOffice read as a number."""
    return repr(value + 0.0).removesuffix(".0").upper().replace(".", mark)

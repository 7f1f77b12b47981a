"""Units, as headers, titles and cells state them. Amounts are never converted; percentages are."""

import re
from typing import NamedTuple

from app.sheets.notation.numbers import plain_text

PERCENT, FRACTION, OTHER = "%", "fraction", "other"
_POWERS = {
    "": 0,
    "천": 3,
    "만": 4,
    "십만": 5,
    "백만": 6,
    "천만": 7,
    "억": 8,
    "십억": 9,
    "백억": 10,
    "천억": 11,
    "조": 12,
}
_POWERS |= {"thousand": 3, "k": 3, "million": 6, "mn": 6, "m": 6, "hundredmillion": 8, "100million": 8}
_POWERS |= {"000": 3, "mil": 6, "mm": 6, "mln": 6, "b": 9, "billion": 9, "bn": 9, "trillion": 12}
_CURRENCIES = {"원": "krw", "won": "krw", "krw": "krw", "₩": "krw", "usd": "usd", "$": "usd", "달러": "usd"}
_CURRENCIES |= {"dollar": "usd", "eur": "eur", "€": "eur", "euro": "eur", "gbp": "gbp", "£": "gbp"}
_CURRENCIES |= {
    "us$": "usd",
    "aud": "aud",
    "cad": "cad",
    "nzd": "nzd",
    "jpy": "jpy",
    "엔": "jpy",
    "유로": "eur",
}
_SIZE, _MONEY = ("|".join(map(re.escape, filter(None, names))) for names in (_POWERS, _CURRENCIES))
_AMOUNT = re.compile(
    rf"(?:in)?(?:(?P<size>{_SIZE})s?(?:of)?)?(?:(?P<money>{_MONEY})s?)?(?:(?P<late>{_SIZE})s?)?"
)
_PERCENT = re.compile(r"(?:연|월|분기|연리|in)?(?:%|percent|pct|퍼센트)(?:p\.?a\.?|p|peryear|perannum)?")
_SUFFIXED = re.compile(r"(.*[\d)]) ?(\D+)")
_PREFIXED = re.compile(r"([(-]?)([A-Z]{3}|US\$) ?([-(]?[\d.,]+\)?)")
_BRACKETED = re.compile(r"(.*?) ?[(\[]([^()\[\]]*)[)\]]")
_STATED = re.compile(r"(?:단 ?위|\bunits?) ?[:=] ?([^)\]]*)", re.IGNORECASE)
_LABEL = re.compile(r"\W*(?:단 ?위|units?)[^\w%％$€£¥₩￦]*", re.IGNORECASE)
_MONEY_SIGNS = re.compile(
    r"[$€£¥₩]|[천만억조] ?[원불엔]|위안|000s?\b|thousand|illion|lakh|crore|\b(?:CHF|CNY|INR|RMB|VND)\b",
    re.IGNORECASE,
)
_SIGN = re.compile(r"[$€£¥₩￦\\]")
_SPOKEN = re.compile(
    r"(?<![\d십백천만억조])([십백천만억조]+ ?원) ?(?:단위|기준)|단위는 ([십백천만억조]* ?원)|"
    r"\bin ((?:\S{1,3} )?(?:thousand|[mb]illion)s?)"
)
_PERCENT_TITLE = re.compile(
    r"(?:annual |monthly |quarterly )?(?:per ?cent(?:age)?|%(?= ))(?: change| growth)?", re.IGNORECASE
)
_IN_WORDS = re.compile(r"[(\[]([^()\[\]]*)[)\]]|\b(in [^,.;()]*)")


class Unit(NamedTuple):
    text: str
    meaning: str  # PERCENT, FRACTION, OTHER, or a currency and a power of ten

    @property
    def is_yearly(self) -> bool:
        return bool(re.search(r"연|year|annum|p\.?a", self.text.lower()))

    @property
    def is_money(self) -> bool:
        return self.meaning not in (PERCENT, FRACTION, OTHER)

    @property
    def is_scaled(self) -> bool:
        """Money in thousands or more."""
        return self.is_money and not self.meaning.endswith(":0")


def read_unit(text: str) -> Unit | None:
    text = plain_text(text[:80]).strip("()[] ")
    text = stated[1].strip() if (stated := _STATED.fullmatch(text)) else text
    squeezed = re.sub(r"[\s'’]|:?_|/년|/year|/yr", "", text.lower())
    if _PERCENT.fullmatch(squeezed):
        return Unit(text, PERCENT)
    if squeezed in (FRACTION, "소수"):
        return Unit(text, FRACTION)
    if (match := _AMOUNT.fullmatch(squeezed)) and not (match["size"] and match["late"]):
        size = match["size"] or match["late"] or ""
        if match["money"] or size not in ("", "k", "m", "b", "mm"):
            currency = _CURRENCIES.get(match["money"], "" if size.isascii() else "krw")
            return Unit(text, f"{currency}:{_POWERS[size]}")
    return None


def percent_in(qualifier: str) -> Unit | None:
    """As `annual %` or `% of GDP`. With a digit, as `at 5%`, it states a rate and no unit."""
    return Unit(PERCENT, PERCENT) if re.fullmatch(r"[^\d%]*%\D*", qualifier) else None


def looks_like_money(text: str) -> bool:
    """For a unit that `read_unit` does not know, such as 천불 or R$ lakh."""
    return len(text) < 20 and bool(_MONEY_SIGNS.search(text))


def is_unit_label(text: str) -> bool:
    return len(text) < 20 and bool(_LABEL.fullmatch(text))


def units_in(text: str) -> list[Unit]:
    """Of a list such as `억원, %`. Beside a known unit, another such as 천대 counts too: % is not of all."""
    parts = [part.strip() for part in text.split(",")[:10] if part.strip()]
    units = [read_unit(part) or Unit(part, OTHER) for part in parts]
    return units if any(unit.meaning != OTHER for unit in units) else []


def split_unit(cell: str) -> tuple[str, Unit | None]:
    """`199.6억원` or `KRW 500` as its digits and its unit. A sign such as $ stays with the digits."""
    if cell.removesuffix(")")[-1:].isalpha() and (match := _SUFFIXED.fullmatch(cell[:80])):
        # The M of £2.4M is a unit only beside its currency.
        unit = read_unit(match[2]) or read_unit(currency_sign(match[1]) + match[2])
        if unit and unit.is_money:
            return match[1] + ")" * cell.endswith(")"), unit
    if not cell[:1].isdigit() and (match := _PREFIXED.fullmatch(cell)) and match[2].lower() in _CURRENCIES:
        return match[1] + match[3], read_unit(match[2])
    return cell, None


def currency_sign(cell: str) -> str:
    """CP949 writes ₩ as a backslash."""
    found = _SIGN.search(cell)
    return plain_text(found[0]).replace("\\", "₩") if found else ""


def units_spoken_of(note: str) -> list[Unit]:
    """In a sentence, as `건설비는 억원 단위임` and `Capex is in KRW billion`."""
    found = (read_unit("".join(words)) for words in _SPOKEN.findall(note[:400]))
    return [unit for unit in found if unit and unit.is_money]


def split_header(header: str) -> tuple[str, list[str]]:
    """`운영수입(경상)(억원)` as its name and what qualifies it. So too `revenue, 억원` and `rate %`."""
    name = header[:200]
    qualifiers: list[str] = []
    while (match := _BRACKETED.fullmatch(name)) and match[1]:
        name = match[1]
        qualifiers[:0] = [part.strip() for part in re.split(r",(?!000)", match[2])]
    for cut in list(re.finditer(r"[ ,_]+|(?=%)", name))[-4:]:
        if cut.start() and read_unit(name[cut.end() :]):
            return name[: cut.start()], [name[cut.end() :], *qualifiers]
    return name, qualifiers


def stated_units(cells: list[str], *, title: bool) -> list[Unit]:
    """`(단위: 억원, %)`, or `단위` with the unit in the next cell. In a `title`, also `Tolls (KRW billion)`."""
    units = []
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        if is_unit_label(cell):
            units += units_in(following)
        elif stated := _STATED.search(cell[:400]):
            units += units_in(stated[1]) + (units_in(following) if cell.count("(") > cell.count(")") else [])
        elif title and _PERCENT_TITLE.fullmatch(cell) and set(cells) <= {cell, ""}:
            units = [Unit(cell, PERCENT)]
        elif title:
            units += [unit for found in _IN_WORDS.findall(cell[:400]) for unit in units_in("".join(found))]
    return units


def agree(first: Unit, second: Unit) -> bool:
    """`million` agrees with `KRW million`."""
    (money, power), (other_money, other_power) = (
        first.meaning.partition(":")[::2],
        second.meaning.partition(":")[::2],
    )
    return power == other_power != "" and (money == other_money or not (money and other_money))

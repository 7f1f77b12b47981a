"""What the words in a table's margins say: a total, a summary, a unit, a place in an outline."""

import re
from functools import lru_cache

from app.sheets.notation.numbers import plain_text
from app.sheets.notation.units import is_unit_label, split_header

_PERIOD_HEADER = re.compile(
    r"years?|yr|fy|(fiscal|calendar|operating)year|period|months?|quarters?|date|t|"
    r"(사업|회계|운영)?연도|년도|년|(운영)?연차|년차|기간|시점|연월|년월|월|개월|분기|일자|날짜"
)
# By what follows a count in such periods, the headers over a bare one: Quarter no., 경과월수, Period (months).
_COUNTED_IN = {
    suffix: re.compile(
        r"(?:period|time|project|model|operating|calendar|fiscal|elapsed|(?:no|number)of|in|기간|시점|경과|운영|사업|단위)*"
        rf"(?:{names})(?:periods?|no|num|number|index|count|elapsed|(?:since|from|after|of).+|수|차|별|번호)?"
    )
    for suffix, names in (
        ("월", "months?|monthly|mths?|mos?|개?월"),
        ("주", "weeks?|weekly|wks?|주"),
        ("q", "quarters?|quarterly|qtrs?|분기"),
        ("반기", "halfyears?|halfyearly|semiannual|half|semesters?|반기"),
    )
}
_FLOWS_EVERY = re.compile(
    r"(monthly|quarterly|semiannual|halfyearly|월별|분기별|반기별)(?:net|순)?(?:cashflow|현금흐름)"
)
_ATTRIBUTE = re.compile(r"가중치|변환|코드|weight|code|conversion")  # of a series, as ECOS lists them
_TOTAL = re.compile(r"(총|소|합|총합|전체합)?계|총합|총액|(grand|sub)?totals?|sum")
_TOTAL_OF = re.compile(r"(?:총|(?:grand|sub)?total)?(.+?)(?:(?:총|소|합|총합)?계|총액|(?:sub)?total)?")
_STATISTIC = (
    r"(전체|전국|기간|산술|단순|가중|기하|연|\d+개?(년간?|사업))*평균[값치]?|(overall|simple|weighted)(average|mean)|"
    r"누계|중앙값|중위수|표준편차|분산|최[대소댓솟고저][값치]?|개수|(순)?현재가치|순?현가|내부수익률|회수기간|"
    r"중간값|중[앙위]치|최빈[값치]|표준오차|변동계수|왜도|첨도|(표본|관측치?)수|(제?\d+)?[사백]?분위수?|"
    r"skew(ness)?|kurt(osis)?|mode|sd|(std|standard)error|observations|(\d+(st|nd|rd|th)|upper|lower)(percent|quart)ile|"
    r"average|avg|mean|median|std?dev|std|standarddeviation|variance|max(imum)?|min(imum)?|count|"
    r"x?n?pv|[xm]?irr|(net)?presentvalue|cagr|payback(period)?|bcr?"
)
_SUMMARY = re.compile(rf"{_TOTAL.pattern}|{_STATISTIC}")
_SUM_WITHIN = re.compile(
    r"[합소총누] ?계|[\d간년] ?계$|평균|\b((sub)?totals?|sum|average|avg|mean)\b", re.IGNORECASE
)
_STATISTIC_WITHIN = re.compile(
    r"현재 ?가치|현가|수익률|할인율|비고|\b(x?n?pv|[xm]?irr|cagr|notes?|remarks?)\b", re.IGNORECASE
)
_RATIO_WITHIN = re.compile(r"비[중율]|구성비|증[감가]|대비|\b(share|change|growth|rate)\b|%", re.IGNORECASE)
_AGGREGATE = re.compile(
    r".*(평균[값치]?|average|mean|median|소계)|range|iqr|total(sample|portfolio|projects)|전국계?|전체(사업)?|전산업|전?세계|overall|world|national|"
    r"all(projects|schemes|contracts|countries|regions|sectors|industries)|"
    r"(europeanunion|euroarea|eu|oecd)(total|\d+(countries)?)?"
)
_DERIVED = re.compile(
    r"누[계적]|현재 ?가치|현가|할인 ?후|할인된|cumul|running(?! (?:cost|expense))|present value|\b(?:pv|disc|cum|ytd)\b|\bdiscounted",
    re.IGNORECASE,
)
_DISCOUNTED = re.compile(
    r"(현재 ?가치|현가) ?(기준|환산|[)\]])|의 (현재 ?가치|현가) ?($|\()|할인 ?후|할인된|"
    r"^present values? of|in present values?|present value terms|[(\[](discounted|present values?)[)\]]",
    re.IGNORECASE,
)
_MISSING = re.compile(
    r"#?n\.?/?a\.?|nan|null|nd|\.{1,3}|…|x|결측|:(?: ?[a-z]{1,3})?|\[[cxz]\]", re.IGNORECASE
)
# From the outermost level of an outline to the innermost.
_OUTLINE = [
    re.compile(rf"(?:{pattern}) ?")
    for pattern in (
        r"[IVX]{1,4}[.)]",
        r"[0-9]{1,2}\.(?![0-9])|[0-9]{1,2} (?=[가-힣])|[A-H]\.",
        r"[가나다라마바사아자차]\.|[a-h]\.|[0-9]{1,2}(?:[.-][0-9]{1,2})+[. ]",
        r"\(?(?:[0-9]{1,2}|[가나다라마바사아자차a-hA-H])\)",
        r"[-–·•○◦▪■□└ᄂᄋ]|o |\(?(?:[그이] ?중|[Oo]f which|o/w):?\)?",
    )
]
_SIGN = re.compile(r"(?:\([+-]\)|\+|(?:less|plus|차감|가산) ?:) ?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?<=[가-힣a-z)]) ?(?:주 ?[0-9]{0,2}|[0-9]{1,2})\)$")
_BILINGUAL = re.compile(
    r"([가-힣][가-힣 ]*)[ /|]+([A-Za-z][^가-힣]*)|([A-Za-z][^가-힣]*)[ /|]([가-힣][가-힣 ]*)"
)
_INCLUDING = re.compile(r"(.+?) ?(?<!미)(?<!불)포함|incl(?:\.|uding|udes)? (.+)", re.IGNORECASE)
_CIRCLED = re.compile("^[①-⑳]")


def squeezed(header: str) -> str:
    """Case, spaces and punctuation do not tell headers apart."""
    return re.sub(r"[\W_]+", "", plain_text(header).casefold())


def heading_text(raw: str) -> str:
    """Without a footnote's mark, as in `운영비1)`. `plain_text` would make a bare digit of ①."""
    text = plain_text(_CIRCLED.sub(lambda found: f"({plain_text(found[0])})", raw))
    return _FOOTNOTE.sub("", text) if text.count(")") > text.count("(") else text


def in_each_language(header: str) -> list[str]:
    """The two halves of `운영비 / Opex`, or none."""
    match = _BILINGUAL.fullmatch(split_header(unnumbered(header))[0])
    return [half for half in match.groups() if half] if match else []


def included_in(header: str) -> list[str]:
    """What its brackets say that a line holds, as in `운영비(감가상각비 포함)`."""
    match = next(filter(None, map(_INCLUDING.fullmatch, split_header(header)[1])), None)
    return re.split(r" ?[·/&] ?| 및 | and ", match[1] or match[2]) if match else []


def outline_level(header: str) -> int | None:
    return next((level for level, mark in enumerate(_OUTLINE) if mark.match(header)), None)


def is_inside(header: str, other: str) -> bool:
    """Whether its number or bullet puts a header under the other."""
    own, above = outline_level(header), outline_level(other)
    return own is not None and own > (len(_OUTLINE) - 2 if above is None else above)


def is_deduction(header: str) -> bool:
    return bool(re.match(r"less\b|차감", header, re.IGNORECASE) or header.endswith(("차감", "(-)")))


def unnumbered(header: str) -> str:
    """`1. 총사업비` and `(-) 운영비` without what stands before the name."""
    found = next(filter(None, (mark.match(header) for mark in (_SIGN, *_OUTLINE))), None)
    return header[found.end() :] or header if found else header


@lru_cache(maxsize=4096)
def name_of(header: str) -> str:
    """Squeezed, and without its number or its brackets."""
    return squeezed(split_header(unnumbered(header))[0])


def without_total(name: str) -> str:
    """운영비 of 운영비합계 and of 총운영비."""
    match = _TOTAL_OF.fullmatch(name)
    return match[1] if match else name


def is_period_header(header: str) -> bool:
    return bool(_PERIOD_HEADER.fullmatch(name_of(header)))


def counted_in(header: str) -> str | None:
    """What to write after a bare count under this header, to say how long its periods are."""
    names = name_of(header), squeezed(header[:60])
    return next((suffix for suffix, form in _COUNTED_IN.items() if any(map(form.fullmatch, names))), None)


def counts_days(header: str) -> bool:
    return bool(
        re.fullmatch(r"(trading|elapsed)?days?(no|number)?|(경과|거래|영업)?일[차수]?", name_of(header))
    )


def counted_by_title(title: str) -> str | None:
    """As `counted_in`, under a title such as 월별 현금흐름표."""
    found = _FLOWS_EVERY.search(squeezed(title[:200]))
    return counted_in(found[1]) if found else None


def is_attribute(label: str) -> bool:
    """Whether a row so labelled describes each series, and holds none of its values."""
    return len(label) < 20 and (is_unit_label(label) or bool(_ATTRIBUTE.fullmatch(squeezed(label))))


def is_total(label: str) -> bool:
    """A total that does not say of what."""
    return len(label) < 40 and bool(_TOTAL.fullmatch(name_of(label)))


def is_summary(label: str) -> bool:
    return len(label) < 40 and bool(_SUMMARY.fullmatch(name_of(label)))


def aggregates_among(names: list[str]) -> list[int]:
    """The places of those that stand for the others together, as 전국 does among provinces. They are few."""
    own = [name_of(name) if len(name) < 80 else "" for name in names]
    coded = [at for at, name in enumerate(own) if re.fullmatch(r"p\d+", name)]
    are_percentiles = all(re.fullmatch(r"p([1-9]?5|[1-9]0|99)", own[at]) for at in coded)
    found = [at for at, name in enumerate(own) if _AGGREGATE.fullmatch(name)] + coded * are_percentiles
    # A name that recurs is a class of observations.
    is_few = 2 * len(found) < sum(map(bool, own)) and len({names[at] for at in found}) == len(found)
    return found if is_few else []


def speaks_of_summary(label: str) -> bool:
    """For a label where a period should be, as `NPV @ 5%` or `운영기간 합계`."""
    return names_a_statistic(label) or speaks_of_ratio(label) or bool(_SUM_WITHIN.search(label[:80]))


def names_a_statistic(label: str) -> bool:
    """One that no run of periods adds up to, as `NPV @ 5%`; or a column of remarks."""
    return is_summary(label) or label in ("N", "n") or bool(_STATISTIC_WITHIN.search(label[:80]))


def speaks_of_ratio(label: str) -> bool:
    return bool(_RATIO_WITHIN.search(label[:80]))


def is_derived(words: str) -> bool:
    """Cumulative or discounted, and so not a period's own amount."""
    return bool(_DERIVED.search(words))


def says_discounted(title: str) -> bool:
    """Of the amounts. A title may merely name an analysis of present value."""
    return bool(_DISCOUNTED.search(title))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))

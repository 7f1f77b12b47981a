"""The topics of a title, a note or a bracket that bear on what a table's numbers mean."""

import re

_VAT = r"(?:부가(?:가치)?세|vat|gst)"
_COMPUTED = rf"(?:{_VAT}|(?:감가|관리운영권)?상각비?|법인세|이자|금융비용|depreciation|amorti[sz]ation|tax(?:es)?|interest|financ\w+)"
# That the amounts leave out what the model takes them to leave out.
AS_EXPECTED = re.compile(
    rf"{_COMPUTED}[은는을를]? ?(?:제외|[미불]포함|별도|차감 ?전|포함[하되]지)|"
    rf"\b(?:excl\w*\.?|ex\.?|before|pre-?|without) ?{_COMPUTED}|net of {_VAT}|세[전후]|(?:after|post)[ -]tax",
    re.IGNORECASE,
)
# A letter or a sum of letters, a footnote, a section, or what every forecast is.
HARMLESS = re.compile(
    r"(?:[^a-z가-힣%]|\b(?:[a-h]|[ivx]{1,4}|[가나다라마바])\b)*+|"
    r"(?:주|note) ?\d*|제?\d+ ?(?:공구|단계|구간)|(?:phase|section|lot) \w+|"
    r"(?:추정|예상|예측|계획|전망|협약|제안|실적|기준|기본|연간?|총|순|현금|유[입출]|정부|민간)+[치액안]?|"
    r"forecast|estimated?|projected|expected|planned|actual|base(?: case)?|annual|yearly|p\.?a\.?|per (?:year|annum)|"
    r"net|cash|\d{4}\S* ?(?:기준|prices?)?",
    re.IGNORECASE,
)
WITH_VAT = re.compile(
    rf"{_VAT}[가를]? ?포함(?![하되]지| 안)|\b(?:incl\w*\.?|gross)(?: of)? {_VAT}|{_VAT}[ -]incl",
    re.IGNORECASE,
)
ADJUSTED = re.compile(r"포함|제외|차감|별도|미반영|\b(?:in|ex)cl|\bnet of\b", re.IGNORECASE)
SHORT_PERIOD = re.compile(
    r"\b(?:per|each|a) (?:day|week|month|quarter|half)|\b(?:daily|weekly|monthly|quarterly|semi-?annual|half-?year|six-month)|"
    r"(?<![\d가-힣])(?<!\d )[월일] ?(?:평균|기준|단위|별|간|액)|(?<!\d)(?<!\d )(?<![상하])[분반]기|개월 ?(?:단위|간격)",
    re.IGNORECASE,
)
# Money for each month or kilometre, as in (단위: 백만원/월).
MONEY_PER = re.compile(
    r"\D*(?:원|[$£€][a-z]*|krw|usd|gbp|eur|illions?|thousands?) ?(?:/|per ) ?(?:[월일주]|[분반]기|km|day|week|month|quarter)\D*",
    re.IGNORECASE,
)
INFLATED = re.compile(
    r"물가.{0,20}(?<![미불])(?:반영|적용|포함)(?![하되]지| 안| ?전)|"
    r"(?<!not )\b(?:(?:incl\w*\.?|with|after) (?:inflation|escalation|indexation)|inflated|escalated|indexed)\b",
    re.IGNORECASE,
)
OPEN_ENDED = re.compile(
    r"이 ?후|[~–-] ?\d{4}\D*[)\]]|\b(?:onwards?|thereafter|beyond|later)\b", re.IGNORECASE
)
# Of a project in a register: it may be owed nothing.
NOT_IN_FORCE = re.compile(
    r"해지|취소|철회|중단|\b(?:terminated|cancell?ed|withdrawn|bought out)\b", re.IGNORECASE
)
# A footnote that gives a figure other than a date, or speaks of the amounts at large.
OF_AMOUNTS = re.compile(
    r"\d ?(?:%|배|개월|[천만억조]? ?원)|금액|[ 한된]값|수치|비용[은는]|수입[은는]|"
    r"\b(?:amounts|values|figures|costs|revenues|flows)\b",
    re.IGNORECASE,
)
PERCENTAGE = re.compile(r"\d ?%")
OF_A_RATE = re.compile(r"할인율|수익률|금리|세율|\b(?:rate|irr|wacc|npv)\b", re.IGNORECASE)
RATE_ALONE = re.compile(
    r"\W*(?:(?:주|notes?) ?\d?\W+)?(?:(?:사회적|재무적) ?)?(?:할인율[은는]?|discount rate(?: is| of)?)\W*[\d.]+ ?%(?:를? ?적용함?)?\W*",
    re.IGNORECASE,
)
ROUTINE = re.compile(
    r"^\W*(?:자료|출처|sources?)\b|반올림|단수|미만[은을]? ?(?:절[사상]|버림)|\bround(?:ed|ing)\b|"
    r"(?:shown|entered) as (?:positive|negative)s?(?: \w+)?\W*$|(?:occur|fall|arise) at (?:the )?(?:year.end|end of (?:the|each) year)\W*$",
    re.IGNORECASE,
)
REBASED = re.compile(
    r"기준[연년]?도? ?(?:변경|개편)|단절|\b(?:rebased|series break|break in)\b", re.IGNORECASE
)
CALENDAR_YEAR = re.compile(r"(?<![\d,.])2[01]\d\d(?![\d,])")
CHANGE = re.compile(
    r"(?:증감|증가|등락|상승|변동|변화)[율률]|전[년월기분]\w*비|\b(?:changes?|growth|returns?(?! index)|yoy|mom|qoq)\b",
    re.IGNORECASE,
)
MEASURE = re.compile(
    r"(?:계정|통계)?항목|지표명?|단위|변환|items?|series|indicators?|measures?|variables?|units?"
)
YEAR = re.compile(r"[년연]|year|yr|y ?\d", re.IGNORECASE)

"""A Korean particle depends on the sound before it, which a template cannot know: it writes 을(를)."""

import re
from functools import lru_cache

# As a template writes each; then its form after a consonant, and after a vowel.
_FORMS = {
    "은(는)": ("은", "는"),
    "을(를)": ("을", "를"),
    "이(가)": ("이", "가"),
    "과(와)": ("과", "와"),
    "와(과)": ("과", "와"),
    "(으)로": ("으로", "로"),
    "(이)": ("이", ""),  # as in (이)라는, (이)며, (이)나
}
# A template's particles become noncharacters while it is filled, so that those in a user's text stay as typed.
_MARKS = {pair: chr(0xFDD0 + index) for index, pair in enumerate(_FORMS)}
_PAIRS = {mark: pair for pair, mark in _MARKS.items()}
BOTH_FORMS = re.compile("|".join(map(re.escape, _FORMS)))
_MARKED = re.compile(f"[{''.join(_PAIRS)}]")
_CHOSEN = re.compile("으로|[로과와]|[은는을를이가](?![가-힣])")
_PAIR_OF = {form: pair for pair, forms in reversed(_FORMS.items()) for form in forms}

_SPOKEN = dict(zip("0123456789%LMNRσ", "영일이삼사오육칠팔구트엘엠엔알마", strict=True))
_ENDINGS = (("l|le", "엘"), ("m|me|n|ne|ng|ck|ic|[aeiou]p", "엠"))  # of English words, as Korean says them
_UNSPOKEN = re.compile(r"(?:(?<=\S) ?\([^()]*\)|[\W_](?<!%))+$")  # a bracketed aside, quotes and signs
_FINALS, _RIEUL = 28, 8  # Unicode orders the syllables by their final consonant


def _final(before: str) -> int:
    """The number of the consonant in which this text ends when read aloud, or 0 for a vowel."""
    word = _UNSPOKEN.sub("", before[-60:])
    last = _SPOKEN.get(word[-1:], word[-1:])
    if not "가" <= last <= "힣":
        last = next((sound for ending, sound in _ENDINGS if re.search(f"({ending})$", word)), "가")
    return (ord(last) - ord("가")) % _FINALS


def _form(before: str, pair: str) -> str:
    final = _final(before)
    return _FORMS[pair][final == 0 or (final == _RIEUL and pair == "(으)로")]


@lru_cache(maxsize=4096)
def marked(template: str) -> str:
    return BOTH_FORMS.sub(lambda found: _MARKS[found[0]], template)


def resolved(filled: str) -> str:
    """Chooses each particle that `marked` set aside."""
    return _MARKED.sub(lambda found: _form(filled[: found.start()], _PAIRS[found[0]]), filled)


def with_particles(sentence: str) -> str:
    """For a sentence that an earlier release stored with both forms."""
    return resolved(BOTH_FORMS.sub(lambda found: _MARKS[found[0]], sentence))


def followed_by(word: str, rest: str) -> str:
    """`rest` may open with a particle that was chosen for another word."""
    if found := _CHOSEN.match(rest):
        return word + _form(word, _PAIR_OF[found[0]]) + rest[found.end() :]
    return word + rest

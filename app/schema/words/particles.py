"""A Korean particle depends on the sound before it, which a template cannot know: it writes 을(를)."""

import re

# After a consonant, and after a vowel.
_FORMS = {
    "은(는)": ("은", "는"),
    "을(를)": ("을", "를"),
    "이(가)": ("이", "가"),
    "과(와)": ("과", "와"),
    "와(과)": ("과", "와"),
    "(으)로": ("으로", "로"),
}
_SPOKEN = dict(zip("0123456789%", "영일이삼사오육칠팔구트", strict=True))
_OPEN = re.compile(f"([가-힣0-9%])({'|'.join(map(re.escape, _FORMS))})")
_FINALS, _RIEUL = 28, 8  # Unicode orders the syllables by their final consonant


def with_particles(sentence: str) -> str:
    """After a Latin letter both forms stay, since the word's sound is not known."""

    def chosen(found: re.Match[str]) -> str:
        final = (ord(_SPOKEN.get(found[1], found[1])) - ord("가")) % _FINALS
        return found[1] + _FORMS[found[2]][final == 0 or (final == _RIEUL and found[2] == "(으)로")]

    return _OPEN.sub(chosen, sentence)

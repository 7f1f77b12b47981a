"""The warning for an input that was given and had no part in the answer."""

from app.schema.words.text import CaseWarning, Text


def unused_input(path: str, because: Text) -> CaseWarning:
    words = Text("`{path}` is not used: {because}.", "{because} {path}은(는) 계산에 쓰이지 않았습니다.")
    return CaseWarning("unused_input", words.fill(path=path, because=because))

"""The result of matching: the lines that each field is made of, and what is in doubt."""

from dataclasses import dataclass, field

from app.schema.words.refusals import InputError, show
from app.schema.words.text import Text
from app.sheets.notation.units import Unit
from app.sheets.tables.labels import is_total
from app.sheets.tables.lines import Line
from app.sheets.upload.targets import Target

_ADDED = Text(
    "{path} was read as {formula}. No total in the file confirms that, so check it.",
    "{path}을(를) {formula}(으)로 읽었습니다. 파일에 이를 검증할 합계가 없으니 확인하십시오.",
)


@dataclass(frozen=True)
class Term:
    """A line that a field is made of, alone or in a sum."""

    target: Target
    line: Line
    negative: bool = False
    unit: Unit | None = None  # as the caller gave it
    chosen: bool = False  # by the caller


@dataclass
class Matching:
    terms: list[Term] = field(default_factory=list)
    problems: list[InputError] = field(default_factory=list)  # a field with one has no terms
    unproved: list[Text] = field(default_factory=list)  # sums that no total confirms
    refused: set[Line] = field(default_factory=set)  # the lines that those are about

    def of(self, path: str) -> list[Term]:
        return [term for term in self.terms if term.target.path == path]

    def doubt(self, terms: list[Term]) -> None:
        """These make up one field, and no total in the file says so."""
        self.unproved.append(_ADDED.fill(path=terms[0].target.path, formula=formula_of(terms, quote=True)))


def formula_of(terms: list[Term], *, quote: bool = False) -> str:
    names = [
        (f"{t.line.heading.group} " if is_total(t.line.header) else "").lstrip() + t.line.name for t in terms
    ]
    signed = [
        f"{'−' if term.negative else '+'} {show(name).en if quote else name}"
        for term, name in zip(terms[:20], names, strict=False)
    ]
    return (
        " ".join(signed).removeprefix("+ ")
        if len(terms) > 1 or terms[0].negative or quote
        else names[0] * bool(terms[0].line.header)
    )

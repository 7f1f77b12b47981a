"""Holds a table to the price basis that it states: nominal amounts must not be indexed again."""

from app.schema.declaring.kind import NOMINAL
from app.schema.words.refusals import InputError, Keys, Refusal, show
from app.schema.words.text import Text
from app.sheets.files.grid import quoted
from app.sheets.tables.titles import Basis, StatedBasis
from app.sheets.upload.draft import Draft
from app.sheets.upload.statement_lines import SIDES
from app.sheets.upload.targets import Target, declared
from app.sheets.upload.terms import Term

_OTHER_BASIS = Refusal(
    "prices_differ_from_file",
    "is {given}, but the file says {words}. Send {found}, or correct the file.",
    '{field}은(는) {given}인데 파일에는 {words}(이)라고 적혀 있습니다. "{found}"(으)로 바꾸거나 파일을 고치십시오.',
)
_MIXED = Refusal(
    "mixed_price_bases",
    "{cell} is marked {words}, but {other} is marked {other_words}. Put the amounts at one price basis.",
    "{cell}은 {words} 기준인데 {other}은(는) {other_words} 기준입니다. 금액의 가격 기준을 하나로 맞추십시오.",
)
_BOTH = Text(
    "The file speaks of both price bases: {words}. Check which the amounts are at, and give it as {path}.",
    "파일에 두 가격 기준이 모두 적혀 있습니다: {words}. 금액의 기준을 확인해 {path}에 입력하십시오.",
)
_UNCONVERTED = Text(
    "The file says {words}, and its amounts were not converted. This method takes them as follows. {taken}",
    "파일에 {words}(이)라고 적혀 있으나 금액을 환산하지 않았습니다. 이 분석의 가격 기준은 다음과 같습니다. {taken}",
)
_MARKED = Text(
    "The column read as {path} is marked {mark}, and was not converted. Check it against the prices that the method takes.",
    "{path} 항목으로 읽은 열에 {mark} 표시가 있으며 환산하지 않았습니다. 분석 방법의 가격 기준과 맞는지 확인하십시오.",
)
_FROM_FILE = Text(
    "The file says {words}, so {path} is {basis}.",
    "파일에 {words}(이)라고 적혀 있어 {path}을(를) {basis}(으)로 보았습니다.",
)
BASIS_NAMES = {"constant": Text("constant", "불변가격"), "nominal": Text("nominal", "경상가격")}


def basis_field(draft: Draft, target: Target) -> Keys | None:
    """The field that says at which prices this series is, if it has one."""
    keys = draft.beside(target, "prices")
    is_basis = keys and any(
        "nominal" in shape.get("enum", ()) for shape in declared(draft.kind.request, keys)
    )
    return keys if is_basis else None


def expected_basis(draft: Draft, target: Target, titled: list[StatedBasis]) -> Basis:
    """Which to read, of lines that are given at both."""
    keys = basis_field(draft, target)
    if keys is None:
        return "nominal"
    stated = draft.held(keys) or (titled[0].basis if len(titled) == 1 else None)
    return "nominal" if stated == "nominal" else "constant"


def settle_prices(draft: Draft, terms: list[Term], titled: list[StatedBasis]) -> None:
    if not (amounts := [term for term in terms if term.target.is_money]):
        return
    keys = basis_field(draft, amounts[0].target)
    # A scheme's thresholds are nominal whatever the project's prices are.
    governed = [t for t in amounts if keys and (t.target.keys[:-1] == keys[:-1] or t.target.name in SIDES)]
    marked = [(term, own) for term in governed for own in term.line.bases[:1]]
    for term in amounts:
        for own in term.line.bases[:1] if term not in governed else ():
            draft.log.warn("header_qualified", _MARKED, path=term.target.path, mark=show(own.words))
    # The title speaks for the lines that have no mark of their own.
    unmarked = [term for term in governed if not term.line.bases]
    _check_one_basis([(term, titled[0]) for term in unmarked if len(titled) == 1] + marked)
    if marked and unmarked and len(titled) != 1:  # one line's mark says nothing of the others
        draft.log.warn(
            "header_qualified", _MARKED, path=marked[0][0].target.path, mark=show(marked[0][1].words)
        )
        marked = []
    stated = [marked[0][1]] if marked else titled
    if keys and stated:
        _set(draft, keys, stated, amounts[0].target)
    elif stated and not (draft.kind.prices == NOMINAL and [own.basis for own in stated] == ["nominal"]):
        draft.log.warn(
            "price_basis", _UNCONVERTED, words=quoted([own.words for own in stated]), taken=draft.kind.prices
        )


def _check_one_basis(stated: list[tuple[Term, StatedBasis]]) -> None:
    for term, own in stated:
        first, first_own = stated[0]
        if own.basis != first_own.basis:
            line, words = term.line, {"words": show(own.words), "other_words": show(first_own.words)}
            raise line.sheet.refusal(
                term.target.path, line.rows[0], line.column, _MIXED, other=show(first.line.name), **words
            )


def _set(draft: Draft, keys: Keys, stated: list[StatedBasis], first: Target) -> None:
    path, given, (found, words) = draft.path(keys), draft.held(keys), stated[0]
    if len(stated) > 1:
        if given is None:
            draft.log.warn(
                "price_basis",
                _BOTH,
                words=quoted(list(dict.fromkeys(own.words for own in stated))),
                path=path,
            )
    elif given is None:
        draft.set(keys, found)
        draft.log.note(
            first.path, _FROM_FILE, words=show(words), path=Text(path, "가격 기준"), basis=BASIS_NAMES[found]
        )
    elif given != found:
        raise InputError(path, _OTHER_BASIS(given=show(given), words=show(words), found=found))

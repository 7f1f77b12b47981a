"""Read off the source, so that a refusal or warning which no test provokes is checked too."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import app
from app.api.codes import all_refusals
from app.schema.words.particles import BOTH_FORMS
from app.schema.words.warning_codes import warning_codes

ROOT = Path(app.__file__).parent
TREES = {str(file.relative_to(ROOT)): ast.parse(file.read_text("utf-8")) for file in ROOT.rglob("*.py")}
HANGUL = re.compile("[가-힣]")


def calls(*names):
    for file, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names:
                yield f"{file}:{node.lineno}", node


def literals(node):
    return [argument.value for argument in node.args if isinstance(argument, ast.Constant)]


def words_of(template):
    return re.sub(r"\{[^{}]*\}", "", template)


def lacks_a_language(english, korean):
    """A pair with no sentence in it, such as a formula or an abbreviation, may read alike in both."""
    is_sentence = len(re.findall(r"\b[a-z]{2,}\b", words_of(english))) > 2
    return (is_sentence and not HANGUL.search(korean)) or (not english and bool(HANGUL.search(korean)))


def test_the_check_notices_a_missing_language():
    assert lacks_a_language("is too large. Send less.", "is too large. Send less.")
    assert lacks_a_language("", "너무 큽니다.")
    assert not lacks_a_language("is {value}. Send less of it.", "{field}을(를) 줄이십시오.")


@pytest.mark.parametrize("refusal", all_refusals(), ids=lambda refusal: refusal.code)
def test_a_refusal_has_both_languages_and_korean_needs_no_fact_of_its_own(refusal):
    english, korean = (
        {name for _, name, *_ in Formatter().parse(t) if name} for t in (refusal.en, refusal.ko)
    )
    assert re.fullmatch("[a-z][a-z0-9_]+", refusal.code)
    assert refusal.en and refusal.ko and not lacks_a_language(refusal.en, refusal.ko)
    assert korean - {"field"} <= english


def test_every_text_has_both_languages():
    pairs = [(place, literals(node)) for place, node in calls("Text")]
    assert len(pairs) > 500
    assert [place for place, pair in pairs if len(pair) == 2 and lacks_a_language(*pair)] == []


def test_both_forms_of_a_particle_stand_only_after_a_value_that_is_filled_in():
    """Anywhere else the writer knows the word. An f-string is never filled, so its particles stay open."""
    stray = []
    for place, node in calls("Text", "Refusal"):
        for argument in node.args:
            is_template = isinstance(argument, ast.Constant)
            text = str(argument.value) if is_template else ast.unparse(argument)
            for found in BOTH_FORMS.finditer(text):
                if not is_template or "}" not in text[max(0, found.start() - 6) : found.start()]:
                    stray.append(place)
    assert stray == []


def test_a_refusal_is_declared_at_the_top_of_its_module():
    assert {literals(node)[0] for _, node in calls("Refusal")} == {one.code for one in all_refusals()}


def test_each_warning_is_declared_and_each_declared_one_is_raised():
    raised = {literals(node)[0] for _, node in calls("CaseWarning") if literals(node)}
    written = {
        node.value for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.Constant)
    }
    assert raised - set(warning_codes()) == set()
    assert set(warning_codes()) - written == set()
    assert all(one.title.en and HANGUL.search(one.title.ko) for one in warning_codes().values())

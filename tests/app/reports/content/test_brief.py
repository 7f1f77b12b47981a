"""A brief takes at most three pages, whatever the case."""

import re
import subprocess
from dataclasses import replace
from itertools import cycle, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright

from app.catalog import examples
from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.content.paper import page_count
from app.reports.formats.page import report_page
from app.reports.formats.word.file import word_file
from app.schema.declaring.report import Axis, Brief, Chart, Figure, Line, Number, Section, Spans, Table
from app.schema.words.text import same
from app.schema.words.warning_codes import warning_codes
from tests.support.appraisals import appraisal_case
from tests.support.documents import example_case, texts_in
from tests.support.processes import program

LANGUAGES = ("en", "ko")


def crowded(word, length, count, language="en"):
    """A case with `count` of everything, each text `length` letters long, or the 200 that a label may have."""
    text = (word * length)[:length]
    label, case = text[:200], example_case("public-facility")
    warning = {"level": "decision", "message": text, "message_ko": text}
    warnings = [warning | {"code": code} for code in [*warning_codes()][:count] for _ in range(2)]
    case = case | {"name": label, "reference": label, "input": case["input"] | {"unit": label}}
    document = Document(case | {"warnings": warnings}, language)
    names, ones = [f"{number} {label}" for number in range(count)], [1.0] * count
    charts = [
        Chart(label, Axis(label), Axis(label), [Spans(label, names, [0] * count, ones)]),
        Chart(label, Axis(label), Axis(label), [Line(name, [0, 1], [0, 1]) for name in names]),
    ]
    table = Table(label, ["A", "B", "C"], [[name, Number(1e15), label] for name in names], [same(text)])
    figures = [Figure(label, label)] * count
    vars(document)["report"] = replace(
        document.report,
        headline=same(text),
        findings=[same(text)] * count,
        figures=figures,
        charts=charts,
        notes=[same(text)] * count,
        brief=Brief(
            sections=[Section(same("Section"), [same(text), table, *figures])] * 2, assumptions=figures
        ),
    )
    return document


@settings(max_examples=12)
@given(st.sampled_from(["W", "가", "mum ", "위험분담 "]), st.integers(1, 1500), st.integers(1, 60))
def test_any_case_is_cut_to_three_pages_and_keeps_its_answer_its_warnings_and_its_id(word, length, count):
    document = crowded(word, length, count)
    contents = brief(document)
    assert page_count(contents, "en") <= 3
    said = " ".join(texts_in(contents, "en"))
    assert contents.parts[0].blocks[0].headline[:50] == document.headline[:50]
    assert all(notice.title in said for notice in document.notices if notice.level == "decision")
    assert document.case["id"] in said


@pytest.mark.parametrize("name", examples())
def test_an_example_has_room_for_its_weighty_warnings_and_its_first_note_whole(name):
    for language in LANGUAGES:
        document = Document(example_case(name), language)
        contents = brief(document)
        said = "\n".join(texts_in(contents, language))
        weighty = [notice.messages[0] for notice in document.notices if notice.level == "decision"]
        notes = document.notes(document.report.brief.notes)
        assert page_count(contents, language) <= 3
        assert all(text in said for text in [document.headline, *weighty, *notes[:1]])


def documents():
    """One example of each kind and some crowded cases, in each language by turns, and appraisals in both."""
    languages = cycle(LANGUAGES)
    for name in {one.kind.name: name for name, one in examples().items()}.values():
        yield name, Document(example_case(name), next(languages))
    for name, language in product(("expressway", "lease", "hopeless", "twenty"), LANGUAGES):
        yield f"appraisal-{name}-{language}", Document(appraisal_case(name), language)
    for word in ("W", "가", "mum ", "위험분담 "):
        for length, count in ((30, 21), (120, 6), (1500, 60)):
            yield f"crowded-{ord(word[0])}-{length}", crowded(word, length, count, next(languages))


def pages_in(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


@pytest.mark.system
def test_in_libreoffice_no_brief_is_longer_than_reckoned(tmp_path):
    reckoned = {}
    for name, document in documents():
        contents = brief(document)
        (tmp_path / f"{name}.docx").write_bytes(word_file(document, contents))
        reckoned[name] = page_count(contents, document.language)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    files = [f"{name}.docx" for name in reckoned]
    command = [program("soffice"), profile, "--headless", "--convert-to", "pdf", *files]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=600)
    found = {name: pages_in((tmp_path / f"{name}.pdf").read_bytes()) for name in reckoned}
    assert {name: count for name, count in found.items() if not 1 <= count <= reckoned[name] <= 3} == {}


@pytest.mark.system
def test_printed_from_chromium_no_brief_has_over_three_pages():
    found = {}
    with sync_playwright() as playwright:
        page = (
            playwright.chromium.launch(executable_path=program("chromium"))
            .new_context(offline=True)
            .new_page()
        )
        for name, document in documents():
            page.set_content(report_page(document, brief(document), {}))
            found[name] = pages_in(page.pdf(prefer_css_page_size=True))
    assert {name: count for name, count in found.items() if not 1 <= count <= 3} == {}

"""The Word file, read back with python-docx."""

import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import docx
import pytest
from docx.oxml.ns import qn

from app.catalog import examples, kinds
from app.reports.content.blocks import Picture
from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.formats.word.file import word_file
from tests.support.documents import example_case
from tests.support.processes import PATIENCE
from tests.support.valuing import example

NAME = '<w:t>&amp; "A"</w:t> $x^$ 은(는)'


@pytest.fixture
def word(client):
    def read(path, **query):
        response = client.get(f"{path}/report.docx", params=query)
        assert response.status_code == 200, response.text
        assert response.headers["content-type"].endswith("wordprocessingml.document")
        return docx.Document(io.BytesIO(response.content))

    return read


def styled(file, style):
    return [paragraph.text for paragraph in file.paragraphs if paragraph.style.name == style]


def rows_of(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


@pytest.mark.parametrize("lang", ["en", "ko"])
def test_it_says_what_the_page_says_under_real_headings_and_in_real_tables(lang, stored, report, word):
    path = stored("risk-sharing", example("highway"))
    page, file = report(path, lang), word(path, lang=lang)
    assert styled(file, "Title") == [page.all("h1")[0].text]
    assert styled(file, "Headline") == [page.by_id("answer").text]
    titles = [part.attributes.get("aria-label") or part.all("h2")[0].text for part in page.all("section")]
    assert styled(file, "Heading 1") == titles
    headed = [table for table in file.tables if table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")]
    assert [rows_of(table) for table in headed] == [table.rows for table in page.all("table")] != []
    captions = [caption.text for caption in page.all("figcaption")]
    assert styled(file, "Caption") == captions != []
    for caption, shape in zip(captions, file.inline_shapes, strict=True):
        assert caption in shape._inline.docPr.get("descr")


def test_it_is_a4_with_page_numbers_and_a_korean_font(stored, word):
    file = word(stored("forecast-error", {"errors": [0.1, -0.2]}), lang="ko")
    (section,) = file.sections
    assert (round(section.page_width.mm), round(section.page_height.mm)) == (210, 297)
    assert section.footer._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]
    fonts, language = file.styles.element.xpath("w:docDefaults/w:rPrDefault/w:rPr/*")
    assert (fonts.get(qn("w:eastAsia")), language.get(qn("w:eastAsia"))) == ("Malgun Gothic", "ko-KR")
    assert not file.styles["Heading 1"].element.xpath(".//w:rFonts")
    assert file.styles["Heading 1"].element.xpath("w:pPr/w:outlineLvl/@w:val") == ["0"]


@pytest.mark.parametrize("kind", kinds())
def test_every_kinds_brief_opens_with_its_chart(kind):
    name = next(name for name, one in examples().items() if one.kind.name == kind)
    document = Document(example_case(name), "ko")
    contents = brief(document)
    file = docx.Document(io.BytesIO(word_file(document, contents)))
    pictures = [block for part in contents.parts for block in part.blocks if isinstance(block, Picture)]
    assert len(file.inline_shapes) == len(pictures) >= bool(document.report.charts)
    assert document.case["id"] in file.paragraphs[-1].text


def test_a_users_text_is_only_text(stored, word):
    request = example("three-factors", name=NAME, reference="a\tb\nc")
    request["factors"][NAME] = request["factors"].pop("smb")
    file = word(stored("factor-regression", request), lang="ko")
    assert styled(file, "Title") == [NAME] == [file.core_properties.title]
    assert "a b c" in styled(file, "Aside")[0]
    assert any(NAME in row for table in file.tables for row in rows_of(table))
    assert any(NAME in shape._inline.docPr.get("descr") for shape in file.inline_shapes)


@pytest.mark.parametrize("brief", [False, True])
def test_a_case_with_no_result_has_a_file_that_says_so(brief, stored, word):
    path = stored("demand", example("highway-demand", draws=8), result=None, status="cancelled")
    assert "was cancelled" in styled(word(path, brief=brief), "Headline")[0]


def test_a_file_holds_no_link_that_could_carry_a_key(stored, client):
    response = client.get(stored("cashflow", {"flows": [-500] + [1] * 999, "rate": 0.001}) + "/report.docx")
    package = zipfile.ZipFile(io.BytesIO(response.content))
    assert not any(b'TargetMode="External"' in package.read(name) for name in package.namelist())


_WITH_NO_SYSTEM_FONT = """
from matplotlib import get_data_path
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font

from app.reports.charts.png import image_of
from app.schema.declaring.report import Axis, Chart, Line

fontManager.ttflist = [font for font in fontManager.ttflist if get_data_path() in font.fname]
real = [font for font in fontManager.ttflist if "LastResort" not in font.fname]  # that one draws boxes
assert not any(FT2Font(font.fname).get_char_index(ord("가")) for font in real)
charts = (Chart("", Axis(word), Axis(""), [Line(None, [0, 1], [0, 1])]) for word in ("연도", "금액", "연도"))
first, other, again = (image_of(chart, unit=None, language="ko").png for chart in charts)
assert first == again != other
"""


def test_korean_is_drawn_on_a_server_with_no_korean_font(tmp_path):
    """With no glyphs, two words of two syllables would both be the same two boxes."""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[4])}
    command = [sys.executable, "-c", _WITH_NO_SYSTEM_FONT]
    ran = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=PATIENCE
    )
    assert ran.returncode == 0, ran.stderr


def test_a_name_cannot_turn_round_the_text_after_it_here_or_on_the_page(stored, report, word):
    path = stored("risk-sharing", example("highway") | {"name": "A\u202eB\u2067C"})
    assert styled(word(path), "Title") == [report(path, "en").all("h1")[0].text] == ["ABC"]

"""An empty A4 document with the report's styles, fonts and languages, and its page numbers."""

import docx
from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt, RGBColor

from app.reports.content import paper
from app.schema.words.text import Language

INK, SOFT, ACCENT, FAULT, WASH, LINE, RULE = (
    "1D2630",
    "59636F",
    "1F4E79",
    "A82A38",
    "F3F6F9",
    "DDE2E7",
    "B6BFC9",
)
_LATIN_FONT, _KOREAN_FONT = "Arial", "Malgun Gothic"
_STYLES = {
    "Normal": (paper.BODY, INK),
    "Title": (paper.TITLE, INK),
    "Subtitle": (paper.SUBTITLE, ACCENT),
    "Heading 1": (paper.HEADING, INK),
    "Heading 2": (paper.CAPTION, INK),
    "Caption": (paper.CAPTION, INK),
    "Footer": (paper.ASIDE, SOFT),
    "Headline": (paper.HEADLINE, INK),
    "Finding": (paper.BODY, INK),
    "Decision Warning": (paper.BODY, INK),
    "Check Warning": (paper.BODY, INK),
    "Note Warning": (paper.BODY, INK),
    "Aside": (paper.ASIDE, SOFT),
    "Measure": (paper.ASIDE, SOFT),
    "Key Figure": (paper.FIGURE, ACCENT),
    "Table Head": (paper.CELL_HEAD, INK),
    "Table Text": (paper.CELL, INK),
    "Table Label": (paper.CELL, SOFT),
    "Table Gap": (paper.Style(2, paper.GAP), INK),
    "Picture": (paper.BODY, INK),
}
_BARS = {
    "Headline": ACCENT,
    "Finding": ACCENT,
    "Decision Warning": FAULT,
    "Check Warning": "E0B25C",
    "Note Warning": LINE,
}
_KEPT_WITH_NEXT = ("Title", "Subtitle", "Heading 1", "Heading 2", "Caption", "Measure")


def element(xml: str) -> BaseOxmlElement:
    """Of WordprocessingML that does not declare its namespace."""
    made: BaseOxmlElement = parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>")[0]
    return made


def blank_file(language: Language, footer: str) -> WordFile:
    file = docx.Document()
    section = file.sections[0]
    section.page_width, section.page_height = Pt(paper.PAGE_WIDTH), Pt(paper.PAGE_HEIGHT)
    section.left_margin = section.right_margin = Pt(paper.SIDE_MARGIN)
    section.top_margin = section.bottom_margin = Pt(paper.END_MARGIN)
    section.footer_distance = Pt(paper.END_MARGIN / 2)
    _set_defaults(file, language)
    for name, (sizes, colour) in _STYLES.items():
        _set_style(file, name, sizes, colour)
    file.styles["Picture"].paragraph_format.line_spacing = 1.0  # an exact one would crop the picture
    file.styles["Picture"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    file.styles["Measure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    file.styles["Footer"].paragraph_format.tab_stops.add_tab_stop(Pt(paper.WIDTH), WD_TAB_ALIGNMENT.RIGHT)
    line = section.footer.paragraphs[0]
    for before, field in ((f"{footer}\t", "PAGE"), (" / ", "NUMPAGES")):
        line.add_run(before)
        line._p.append(element(f'<w:fldSimple w:instr="{field}"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
    return file


def _set_defaults(file: WordFile, language: Language) -> None:
    """Either language's report may hold Korean that a user typed."""
    (defaults,) = file.styles.element.xpath("w:docDefaults/w:rPrDefault/w:rPr")
    fonts = (
        f'w:ascii="{_LATIN_FONT}" w:hAnsi="{_LATIN_FONT}" w:cs="{_LATIN_FONT}" w:eastAsia="{_KOREAN_FONT}"'
    )
    latin = "en-US" if language == "ko" else "en-GB"
    defaults[:] = [element(f"<w:rFonts {fonts}/>"), element(f'<w:lang w:val="{latin}" w:eastAsia="ko-KR"/>')]
    for theme in file.settings.element.xpath("w:themeFontLang"):
        theme.set(qn("w:eastAsia"), "ko-KR")
    # The library's template asks for Word 2010's layout, which opens in compatibility mode.
    for mode in file.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")


def _set_style(file: WordFile, name: str, sizes: paper.Style, colour: str) -> None:
    """A built-in style loses its theme's fonts and colours, and keeps its name and its place in the outline."""
    styles = file.styles
    style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    for old in style.element.xpath("w:rPr | w:pPr/*[not(self::w:outlineLvl)]"):
        old.getparent().remove(old)
    if name != "Normal":
        style.base_style = styles["Normal"]
    # The schema fixes the order of these. The library then puts each of its own in its place.
    style.element.get_or_add_pPr()[:0] = [element(xml) for xml in _decoration(name)]
    style.font.size, style.font.bold = Pt(sizes.size), sizes.bold
    style.font.color.rgb = RGBColor.from_string(colour)
    layout = style.paragraph_format
    layout.space_before, layout.space_after = Pt(sizes.before), Pt(sizes.after)
    layout.line_spacing, layout.line_spacing_rule = Pt(sizes.line), WD_LINE_SPACING.EXACTLY
    layout.keep_with_next, layout.widow_control = name in _KEPT_WITH_NEXT, True
    if name in _BARS:
        layout.left_indent, layout.right_indent, layout.keep_together = Pt(paper.INDENT), Pt(paper.GAP), True


def _decoration(name: str) -> list[str]:
    if name == "Normal":  # Word would put a space between a figure and its Korean unit
        return ['<w:autoSpaceDE w:val="0"/>', '<w:autoSpaceDN w:val="0"/>']
    if name == "Heading 1":
        return [f'<w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="{INK}"/></w:pBdr>']
    if name not in _BARS:
        return []
    bar = f'<w:left w:val="single" w:sz="24" w:space="8" w:color="{_BARS[name]}"/>'
    if _BARS[name] != ACCENT:
        return [f"<w:pBdr>{bar}</w:pBdr>"]
    top, bottom, right = (
        f'<w:{edge} w:val="single" w:sz="4" w:space="4" w:color="{WASH}"/>'
        for edge in ("top", "bottom", "right")
    )
    return [
        f"<w:pBdr>{top}{bar}{bottom}{right}</w:pBdr>",
        f'<w:shd w:val="clear" w:color="auto" w:fill="{WASH}"/>',
    ]

"""The start page: an empty shell with the titles that its scripts need. It holds nobody's data."""

from functools import cache

from app.catalog import kinds
from app.reports.formats.rendering import render
from app.schema.words.codes import CODES
from app.schema.words.text import Language, Text
from app.sheets.downloads.templates import takes_series
from pppval import __version__


@cache
def start_page(language: Language, time_zone: str, unprotected: Text) -> str:
    """`unprotected` is what to say should the service report that it has no key."""
    data = {
        "language": language,
        "version": __version__,
        "timeZone": time_zone,
        "unprotected": unprotected[language],
        "codes": {code: text[language] for code, text in CODES.items()},
        "kinds": {
            name: {
                "title": kind.title[language],
                "question": kind.question[language],
                "prices": kind.prices[language],
                "modes": kind.modes,
                "takesFile": takes_series(kind),
            }
            for name, kind in kinds().items()
        },
    }
    return render("start.html", "app.web", language=language, data=data)

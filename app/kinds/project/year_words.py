"""How a project's year is named in a sentence."""

from app.schema.words.text import Text


def named_year(year: int, *, calendar: bool) -> Text:
    return (Text("{year}", "{year}년") if calendar else Text("year {year}", "{year}년차")).fill(year=year)

"""The API guide lists the codes from their declarations. `python -m tests.app.api.test_listed_codes` rewrites the list."""

import re
from pathlib import Path
from textwrap import fill

from app.api.codes import all_refusals
from app.schema.words.warning_codes import warning_codes

GUIDE = Path(__file__).parents[3] / "docs" / "api.md"
SECTION = re.compile(r"^## Codes\n.*?(?=^## )", re.MULTILINE | re.DOTALL)
LEVELS = {
    "decision": "which could change the decision",
    "check": "which ask for an input or an assumption to be looked at",
    "note": "which say how the answer was reached",
}


def section():
    lists = {"**Errors**": [refusal.code for refusal in all_refusals()]} | {
        f"**Warnings** of level `{level}`, {meaning}": sorted(
            code for code, declared in warning_codes().items() if declared.level == level
        )
        for level, meaning in LEVELS.items()
    }
    paragraphs = [
        "## Codes",
        "`GET /v1/reference/codes` gives each of these with its words in both languages.",
        *(fill(f"{lead}: {', '.join(f'`{code}`' for code in codes)}.", 124) for lead, codes in lists.items()),
    ]
    return "\n\n".join(paragraphs) + "\n\n"


def test_the_guide_lists_every_declared_code():
    assert SECTION.findall(GUIDE.read_text("utf-8")) == [section()]


def test_the_route_gives_the_same_codes(client):
    served = client.get("/v1/reference/codes").json()
    listed = set(re.findall(r"`(\w+)`[,.]", section())) - set(LEVELS)
    assert {item["code"] for item in served["refusals"] + served["warnings"]} == listed


if __name__ == "__main__":
    GUIDE.write_text(SECTION.sub(lambda _: section(), GUIDE.read_text("utf-8")), "utf-8")

import json
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest
from sqlalchemy import update

from app.cases import Caller, Cases, Submission
from app.catalog import kinds
from app.settings import Settings
from app.store import keys, tables
from app.store.cases import NO_OWNER


@pytest.fixture
def stored(database):
    """Stores a finished case of any kind, with no worker, and gives its path. Keywords overwrite its columns."""

    def store(name, request, **columns):
        kind = kinds()[name]
        submission = Submission(
            caller=Caller(NO_OWNER), kind=kind, mode="valuation", parsed=kind.parse(request)
        )
        case = Cases(Settings(), database).submit(submission)
        changes = {
            column: json.dumps(change(json.loads(getattr(case, column) or "null")))
            if callable(change)
            else change
            for column, change in columns.items()
        }
        if changes:
            with database.write() as connection:
                connection.execute(update(tables.cases).where(tables.cases.c.id == case.id).values(changes))
        return f"/v1/cases/{case.id}"

    return store


@pytest.fixture
def key_for(database):
    def create(owner, read_only=False):
        with database.write() as connection:
            return keys.create(connection, owner, read_only=read_only)

    return create


@dataclass
class Node:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        return " ".join("".join(getattr(child, "text", child) for child in self.children).split())

    def all(self, tag=None, **attributes):
        found = []
        for child in (child for child in self.children if isinstance(child, Node)):
            if tag in (None, child.tag) and attributes.items() <= child.attributes.items():
                found.append(child)
            found += child.all(tag, **attributes)
        return found

    def by_id(self, name):
        (found,) = self.all(id=name)
        return found

    @property
    def facts(self):
        return {title.text: value.text for title, value in zip(self.all("dt"), self.all("dd"), strict=True)}

    @property
    def rows(self):
        return [[cell.text for cell in row.all("th") + row.all("td")] for row in self.all("tr")]


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Node("", {})]

    def handle_starttag(self, tag, attributes):
        node = Node(tag, dict(attributes))
        self.open[-1].children.append(node)
        self.open.append(node)
        if tag in ("meta", "link"):
            self.open.pop()

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, text):
        self.open[-1].children.append(text)


@pytest.fixture
def parsed():
    def parse(html):
        parser = Parser()
        parser.feed(html)
        (root,) = parser.open
        return root

    return parse


@pytest.fixture
def report(client, parsed):
    def read(path, lang="en"):
        response = client.get(f"{path}/report", params={"lang": lang})
        assert response.status_code == 200, response.text
        return parsed(response.text)

    return read

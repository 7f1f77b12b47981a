"""The start page's files, without a browser."""

import re
from posixpath import dirname, join, normpath

from app.reports.formats.rendering import static_files


def test_every_script_is_reached_from_the_page_and_served_as_one(client):
    waiting, reached = re.findall(r'src="static/([^"]+)"', client.get("/").text), set()
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            reply = client.get(f"/static/{name}")
            assert reply.headers["content-type"].startswith("text/javascript"), name
            waiting += [
                normpath(join(dirname(name), path)) for path in re.findall(r'from ?"(\.[^"]+)"', reply.text)
            ]
    assert reached == {name for name in static_files("app.web") if name.endswith(".js")}


def test_a_file_is_sent_again_only_once_it_has_changed(client):
    tag = client.get("/static/styles/shell.css").headers["etag"]
    assert client.get("/static/styles/shell.css", headers={"If-None-Match": tag}).status_code == 304
    assert client.get("/static/styles/forms.css", headers={"If-None-Match": tag}).status_code == 200


def test_only_the_pages_own_files_are_served(client):
    assert client.get("/static/scripts/..%2F..%2Fpage.py").json()["code"] == "static_file_not_found"

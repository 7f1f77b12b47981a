"""`serve --demo`: values each bundled example once, and prints its answer and its link."""

import json
import time
from contextlib import suppress

import typer

from app.cases import Caller, Cases, ConflictError, NotFoundError, Submission, TooManyJobsError
from app.catalog import Example, examples
from app.store.cases import NO_OWNER, UNFINISHED, Case

_LOCAL = Caller(NO_OWNER)
_LEADING = ("highway", "highway-demand", "expressway-appraisal")


def _stored(cases: Cases, example: Example) -> Case:
    case_id, mode = f"demo-{example.name}", example.kind.modes[0]
    with suppress(NotFoundError):
        case = cases.read(_LOCAL, case_id)
        if case.status not in ("failed", "cancelled"):
            return case
        cases.delete(_LOCAL, case_id)
    parsed = example.kind.parse(example.request)
    return cases.submit(
        Submission(caller=_LOCAL, kind=example.kind, mode=mode, parsed=parsed, case_id=case_id)
    )


def _answer(cases: Cases, example: Example) -> str:
    case = _stored(cases, example)
    while case.status in UNFINISHED and cases.settings.workers:
        time.sleep(0.1)
        case = cases.read(_LOCAL, case.id)
    if case.result is None:
        return f"Its status is {case.status}." + " It waits for `pppval worker`." * (
            case.status in UNFINISHED
        )
    return example.kind.report(json.loads(case.input), json.loads(case.result)).headline.en


def run_demo(cases: Cases, url: str) -> None:
    """The leading examples come first, and again last, since the rest fill more than a screen."""
    printed = {}
    for example in sorted(examples().values(), key=lambda example: example.name not in _LEADING):
        # A conflict means that `pppval keys adopt` has handed the case to an owner.
        with suppress(ConflictError, NotFoundError, TooManyJobsError):
            link = f"{url}/v1/cases/demo-{example.name}/report"
            brief = f"\n  The committee's brief: {link}?brief=true" * (example.kind.name == "appraisal")
            printed[example.name] = f"\n{example.title.en}\n  {_answer(cases, example)}\n  {link}{brief}"
            typer.echo(printed[example.name])
    typer.echo("\n".join(["\n" + "-" * 40, *(printed[name] for name in _LEADING if name in printed)]))
    typer.echo(f"\nOpen {url} to run your own. Ctrl-C stops the service.")

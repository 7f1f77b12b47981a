"""An answer and its progress, as a terminal shows them."""

from typing import Any

from rich.console import Console
from rich.progress import Progress
from rich.table import Table

from app.schema.declaring.kind import Answer, AnyKind, Parsed
from app.schema.declaring.report import figures_of, in_language
from app.schema.declaring.results import Json


def run_with_progress(kind: AnyKind, parsed: Parsed[Any]) -> Answer:
    console = Console(stderr=True)
    if not (kind.job and console.is_terminal):
        return kind.run(parsed)
    with Progress(console=console, transient=True) as progress:
        task = progress.add_task(kind.title.en, total=None)
        return kind.run(parsed, lambda done, total: progress.update(task, completed=done, total=total))


def print_answer(kind: AnyKind, case: Json) -> None:
    report = kind.report(case["input"], case["result"])
    table = Table(show_header=False)
    table.add_column()
    table.add_column(justify="right")
    for figure in figures_of(report, kind.result, case["result"], case["input"]["unit"]):
        table.add_row(in_language(figure.label, "en"), in_language(figure.value, "en"))
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(report.headline.en, style="bold")
    console.print(table)
    for warning in case["warnings"]:
        console.print(f"Warning ({warning['code']}): {warning['message']}", style="yellow")
    console.print("Add --json for the whole result.", style="dim")

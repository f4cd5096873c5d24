"""The commands that work on files alone: init, check and plan."""

import gc
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from planner.errors import InputError, Problem
from planner.plan import Method
from sahay.cli.progress import read_with_progress, working
from sahay.cli.terminal import counted, plain, print_notes, require_folder
from sahay.sample import STARTER


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: sahay init flood")(init)
    app.command(epilog="Example: sahay check flood")(check)
    app.command(epilog="Example: sahay plan flood --out results")(plan)


def init(path: Annotated[Path, typer.Argument(help="The folder to create.")]) -> None:
    """Start a small operation to edit. Nothing is ever overwritten."""
    if path.suffix.casefold() in (".xlsx", ".csv"):
        message = "an operation is a folder of CSV files; give a folder's name"
        raise InputError([Problem(str(path), None, None, message)])
    copies = {path / source.name: source for source in sorted(STARTER.iterdir())}
    if taken := [target for target in (path, *copies) if target.is_file()]:
        message = "this file exists already, so nothing was written; choose a new folder"
        raise InputError([Problem(str(taken[0]), None, None, message)])
    path.mkdir(parents=True, exist_ok=True)
    for target, source in copies.items():
        with target.open("xb") as file:
            file.write(source.read_bytes())
    print(plain(f"Wrote {', '.join(target.name for target in copies)} in {path}."))
    print(plain(f"Edit them, then run: sahay plan {shlex.quote(str(path))} --out results"))


def check(
    path: Annotated[Path, typer.Argument(help="An operation's folder, or one table's file.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the rows understood and the problems as JSON.")
    ] = False,
) -> None:
    """List every problem in an operation, or what was understood."""
    from planner.files import inspect_path

    found = inspect_path(path)
    if as_json:
        report = {"tables": found.tables, "problems": found.problems, "notes": found.notes}
        typer.echo(msgspec.json.format(msgspec.json.encode(report)))
    else:
        for name, rows in found.tables.items():
            print(f"{name}: {counted(len(rows), 'row')} understood")
        print_notes(found.notes)
        if not found.problems:
            print("No problems found.")
    if found.problems:
        raise InputError(found.problems)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Planning makes many objects and no cycles among them, so searching for cycles is waste."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


@_without_garbage_collection()
def plan(
    path: Annotated[Path, typer.Argument(help="The operation's folder.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where plan.json, dispatches.csv and map.html go.")
    ],
    method: Annotated[
        Method,
        typer.Option(help="How waiting needs are scheduled. cycle and sequential are baselines."),
    ] = "rolling",
) -> None:
    """Decide what to send where, and draw it on a map."""
    # Bad input is reported before the slow imports.
    operation = read_with_progress(path, "supplies")
    require_folder(out)

    from maps import load_folium_without_pandas
    from planner.supplies import plan_supplies
    from sahay.cli.summary import print_summary
    from sahay.results import write_results

    with working(f"planning {counted(len(operation.needs), 'need')}"):
        result = plan_supplies(operation, method)
    load_folium_without_pandas()
    with working("drawing the map"):
        written = write_results(operation, result, out)
    print_summary(operation, result)
    print(plain(f"Wrote {', '.join(map(str, written))}."))

"""The commands that explain a plan and try changes: explain, what-if and compare."""

import re
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import msgspec
import typer

from planner.errors import InputError, Problem
from planner.model import Closure, Operation, Stock
from planner.plan import Method
from sahay.cli.progress import read_with_progress, working
from sahay.cli.terminal import print_notes

Folder = Annotated[Path, typer.Argument(help="The operation's folder or workbook.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print everything as JSON.")]
ByMethod = Annotated[Method, typer.Option(help="How waiting needs are scheduled.")]

NUMBER = r"\s*([-+]?\d+(?:\.\d+)?)\s*"
POINT = re.compile(f"{NUMBER},{NUMBER}")


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: sahay explain flood --place school")(explain)
    app.command(epilog="Example: sahay what-if flood --weight allocation.transport=0.6")(what_if)
    app.command(epilog="Example: sahay compare flood")(compare)


def explain(
    path: Folder,
    place: Annotated[
        str | None, typer.Option(metavar="ID", help="Only this place, in full.")
    ] = None,
    method: ByMethod = "rolling",
    as_json: AsJson = False,
) -> None:
    """Say why each need got what it got, and where one more unit helps most."""
    from planner.files.findings import quote, suggest

    operation = read_with_progress(path)
    known = [row.id for row in operation.places]
    if place is not None and place not in known:
        raise _bad("--place", f"there is no place {quote(place)}{suggest(place, known)}")

    from planner.advice.account import account_for
    from planner.advice.needs import explain_place
    from planner.advice.resources import explain_resources
    from planner.supplies import plan_supplies
    from planner.travel import travel_matrix
    from sahay.cli import advice_text

    with working("planning"):
        travel = travel_matrix(operation)
        plan = plan_supplies(operation, method, travel)
    account = account_for(operation, plan, travel)
    if place is not None and as_json:
        _print_json(explain_place(account, place))
    elif place is not None:
        advice_text.print_place(explain_place(account, place))
    elif as_json:
        places = [explain_place(account, each) for each in known]
        _print_json({"resources": explain_resources(account), "places": places})
    else:
        advice_text.print_overview(account, explain_resources(account))
    if not as_json:
        print_notes((operation.settings.note, *plan.notes))


def what_if(
    path: Folder,
    preset: Annotated[
        str | None, typer.Option(metavar="NAME", help="Named weights; see sahay compare.")
    ] = None,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="SECTION.NAME=VALUE", help="Another weight.")
    ] = None,
    closure: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE|LAT,LON", help="Close roads, by GeoJSON or at a point."),
    ] = None,
    add_stock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WAREHOUSE:RESOURCE=N[@MINUTE]", help="More stock, now or from a minute on."
        ),
    ] = None,
    method: Annotated[Method | None, typer.Option(help="Another method than rolling.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show how the plan would differ with a change. No file is changed."""
    if not (preset or weight or closure or add_stock or method):
        raise _bad("what-if", "give --preset, --weight, --closure, --add-stock or --method")
    operation = read_with_progress(path)
    weights = dict(map(_weight, weight or ()))
    closures = tuple(each for text in closure or () for each in _closures(text, operation))
    stock = tuple(_stock(text, operation) for text in add_stock or ())

    from planner.advice import what_if as planning
    from sahay.cli.advice_text import print_difference

    change = planning.Change(
        preset=preset, weights=weights, closures=closures, stock=stock, method=method
    )
    with working("planning with and without the change"):
        difference = planning.what_if(operation, change)
    if as_json:
        _print_json(difference)
    else:
        print_difference(operation, difference)
        print_notes((operation.settings.note, *difference.after.notes))


def compare(path: Folder, method: ByMethod = "rolling", as_json: AsJson = False) -> None:
    """Set the weight presets side by side: urgency, fairness and travel."""
    operation = read_with_progress(path)

    from planner.advice.comparison import compare_presets
    from sahay.cli.advice_text import print_presets

    with working("planning with each preset"):
        results = compare_presets(operation, method)
    if as_json:
        _print_json({"presets": results})
    else:
        print_presets(results)
        print_notes((operation.settings.note, *operation.notes))


def _weight(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise _bad("--weight", f"write {text!r} like allocation.transport=0.6") from None


def _closures(text: str, operation: Operation) -> tuple[Closure, ...]:
    from planner.files.closures import parse_closures, read_closures

    if point := POINT.fullmatch(text):
        lat, lon = map(float, point.groups())
        return parse_closures({"type": "Point", "coordinates": [lon, lat]}, "--closure")
    return read_closures(Path(text), ZoneInfo(operation.settings.timezone))


def _stock(text: str, operation: Operation) -> Stock:
    parts = re.fullmatch(rf"(.+:.+)=\s*(\d{{1,30}})\s*(?:@{NUMBER})?", text)
    if parts is None:
        raise _bad("--add-stock", f"write {text!r} like west:water=500, or west:water=500@120")
    pair, quantity, minute = parts.groups()
    # An id may hold a colon itself.
    named = [row.id for row in operation.warehouses if pair.startswith(f"{row.id}:")]
    warehouse = max(named, key=len, default=pair.partition(":")[0])
    row = {
        "warehouse": warehouse,
        "resource": pair[len(warehouse) + 1 :],
        "quantity": int(quantity),
        "available_at": float(minute or 0),
    }
    try:
        return msgspec.convert(row, Stock)
    except msgspec.ValidationError as error:
        raise _bad("--add-stock", f"{text!r} cannot be used: {error}") from error


def _bad(option: str, message: str) -> InputError:
    return InputError([Problem(option, None, None, message)])


def _print_json(value: object) -> None:
    typer.echo(msgspec.json.format(msgspec.json.encode(value)))

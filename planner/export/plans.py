"""A plan, or only its routes, as a report."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import asdict

from planner.export.context import Context, amount, site_columns
from planner.export.report import Feature, Record, Report, Sheet
from planner.model import Operation
from planner.plan import Dispatch, Plan

LOAD = ("resource", "resource_name", "quantity", "unit", "task")
STRAIGHT = "Straight line only: no way by road is known."


def plan_report(operation: Operation, plan: Plan, labels: Sequence[Record] = ()) -> Report:
    """`labels` are more columns for each dispatch, such as a gateway's id."""
    context = Context(operation)
    dispatches, lines = _dispatches(context, plan.dispatches, labels)
    unmet = [
        asdict(row) | context.site("place", row.place) | context.resource(row.resource)
        for row in plan.unmet
    ]
    places = [context.site("place", row.id) | {"status": row.status} for row in plan.places]
    sheets = [
        dispatches,
        Sheet.of("unmet", ("place", "place_name", *LOAD, "reason"), unmet),
        Sheet.of("places", (*site_columns("place"), "status"), places),
    ]
    features = [
        *(_marker(context, "warehouse", row.id) for row in operation.warehouses),
        *(_marker(context, "place", row.id, row.status) for row in plan.places),
        *lines,
    ]
    facts = [("method", plan.method), *asdict(plan.metrics).items()]
    return context.report("plan", sheets, features, facts + [("note", n) for n in plan.notes])


def routes_report(
    operation: Operation, dispatches: Sequence[Dispatch], labels: Sequence[Record] = ()
) -> Report:
    """With only the warehouses and places that these dispatches join."""
    context = Context(operation)
    sheet, lines = _dispatches(context, dispatches, labels)
    ends = [("warehouse", d.warehouse) for d in dispatches]
    ends += [("place", d.place) for d in dispatches]
    markers = [_marker(context, *end) for end in dict.fromkeys(ends)]
    return context.report("routes", [sheet], [*markers, *lines])


def _dispatches(
    context: Context, dispatches: Sequence[Dispatch], labels: Sequence[Record]
) -> tuple[Sheet, list[Feature]]:
    columns = (
        *(labels[0] if labels else ()),
        *("warehouse", "warehouse_name", "place", "place_name", *LOAD),
        *context.times(depart=0, arrive=0),
        *("depart", "arrive", "finish", "back", "km"),
        *("warehouse_lat", "warehouse_lon", "place_lat", "place_lon"),
    )
    records, lines = [], []
    for dispatch, label in zip(dispatches, labels or [{}] * len(dispatches), strict=True):
        cells = {
            **label,
            **asdict(dispatch),
            **context.site("warehouse", dispatch.warehouse),
            **context.site("place", dispatch.place),
            **context.resource(dispatch.resource),
            **context.times(depart=dispatch.depart, arrive=dispatch.arrive),
        }
        records.append({column: cells[column] for column in columns})
        lines.append(_line(context, dispatch, records[-1]))
    return Sheet.of("dispatches", columns, records), lines


def _line(context: Context, dispatch: Dispatch, record: Record) -> Feature:
    start = context.point("warehouse", dispatch.warehouse)
    end = context.point("place", dispatch.place)
    by_road = len(dispatch.route) > 1
    points = dispatch.route if by_road else start + end if start and end else ()
    time = record.get("depart_time")
    leaves = f"{time:%Y-%m-%d %H:%M}" if isinstance(time, datetime) else None
    when = leaves or f"minute {dispatch.depart:,.0f}"
    description = f"{amount(record, 'quantity')}, leaving at {when}, {dispatch.km:,.1f} km."
    name = f"{record['warehouse_name']} to {record['place_name']}"
    if warning := record.get("warning"):
        # A navigation app may show nothing but the name.
        name, description = f"BLOCKED: {name}", f"{warning} {description}"
    return Feature(
        layer="dispatches",
        name=name,
        description=description if by_road else f"{description} {STRAIGHT}",
        points=points,
        properties={**record, "by_road": by_road},
    )


def _marker(context: Context, kind: str, site_id: str, status: str = "") -> Feature:
    name = str(context.site(kind, site_id)[f"{kind}_name"])
    properties = {kind: site_id} | ({"status": status} if status else {})
    return Feature(f"{kind}s", name, status, context.point(kind, site_id), properties)

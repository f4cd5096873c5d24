"""A plan or a schedule as the three files that a coordinator passes on."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from maps import VehicleMarker, render_map
from planner.export.formats import BY_ENDING, FORMATS
from planner.export.plans import plan_report, routes_report
from planner.export.report import Report
from planner.export.schedules import schedule_report
from planner.files.writing import json_by_rows, rows_as_csv, write_whole
from planner.model import Operation
from planner.people.schedule import Assignment, Schedule
from planner.plan import Dispatch, Plan


def write_results(
    operation: Operation,
    plan: Plan,
    folder: Path | str,
    formats: Collection[str] = (),
    *,
    vehicles: Sequence[VehicleMarker] = (),
) -> list[Path]:
    """Writes plan.json, dispatches.csv and map.html, each whole or not at all."""
    formats = _known(formats)
    contents = {
        "plan.json": json_by_rows(plan),
        "dispatches.csv": rows_as_csv(Dispatch, plan.dispatches, without={"route"}),
        "map.html": render_map(operation, plan, vehicles).encode(),
        **_extras("plan", formats - {"gpx"}, lambda: plan_report(operation, plan)),
        **_extras("routes", formats & {"gpx"}, lambda: routes_report(operation, plan.dispatches)),
    }
    return _write(Path(folder), contents)


def write_schedule(
    operation: Operation, schedule: Schedule, folder: Path | str, formats: Collection[str] = ()
) -> list[Path]:
    """Writes schedule.json, schedule.csv and timeline.html, each whole or not at all."""
    from maps.schedule_page import render_timeline  # A plan need not wait for this.

    of_patients = {"patient", "hospital", "condition", "triage"}
    unused = {"volunteers": of_patients, "patients": {"skill"}}.get(schedule.kind)
    contents = {
        "schedule.json": json_by_rows(schedule),
        "schedule.csv": rows_as_csv(
            Assignment, schedule.assignments, unused or {"skill", *of_patients}
        ),
        "timeline.html": render_timeline(operation, schedule).encode(),
        **_extras("schedule", _known(formats), lambda: schedule_report(operation, schedule)),
    }
    return _write(Path(folder), contents)


def left_from_earlier(written: Sequence[Path]) -> list[Path]:
    """The other formats of an older plan, which a driver could take for this one's."""
    names = ["routes.gpx", *(f"plan.{kind.ending}" for kind in FORMATS.values())]
    paths = map(written[0].with_name, names)
    return [path for path in paths if path.exists() and path not in written]


def _known(formats: Collection[str]) -> set[str]:
    names = {formats} if isinstance(formats, str) else set(formats)
    if unknown := names - FORMATS.keys():
        raise ValueError(f"{min(unknown)!r} is not one of {', '.join(FORMATS)}")
    return names


def _extras(stem: str, formats: Collection[str], make: Callable[[], Report]) -> dict[str, bytes]:
    if not formats:
        return {}
    report, kinds = make(), (BY_ENDING[name] for name in sorted(formats))
    return {f"{stem}.{kind.ending}": kind.write(report) for kind in kinds}


def _write(folder: Path, contents: dict[str, bytes]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    write_whole({folder / name: content for name, content in contents.items()})
    return [folder / name for name in contents]

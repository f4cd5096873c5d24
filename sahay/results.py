"""A plan as the three files that a coordinator passes on."""

from collections.abc import Sequence
from pathlib import Path

from maps import VehicleMarker, render_map
from planner.files.writing import json_by_rows, rows_as_csv, write_whole
from planner.model import Operation
from planner.plan import Dispatch, Plan


def write_results(
    operation: Operation, plan: Plan, folder: Path | str, vehicles: Sequence[VehicleMarker] = ()
) -> list[Path]:
    """Writes plan.json, dispatches.csv and map.html, each whole or not at all."""
    folder = Path(folder)
    contents = {
        folder / "plan.json": json_by_rows(plan),
        folder / "dispatches.csv": rows_as_csv(Dispatch, plan.dispatches, without={"route"}),
        folder / "map.html": render_map(operation, plan, vehicles).encode(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(contents)
    return list(contents)

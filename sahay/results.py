"""A plan as the three files that a coordinator passes on."""

from collections.abc import Sequence
from pathlib import Path

import msgspec

from maps import VehicleMarker, render_map
from planner.files.writing import rows_as_csv, write_whole
from planner.model import Operation
from planner.plan import Dispatch, Plan


def write_results(
    operation: Operation, plan: Plan, folder: Path | str, vehicles: Sequence[VehicleMarker] = ()
) -> list[Path]:
    """Writes plan.json, dispatches.csv and map.html, each whole or not at all."""
    folder = Path(folder)
    contents = {
        folder / "plan.json": msgspec.json.format(msgspec.json.encode(plan)) + b"\n",
        folder / "dispatches.csv": rows_as_csv(Dispatch, plan.dispatches),
        folder / "map.html": render_map(operation, plan, vehicles).encode(),
    }
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(contents)
    return list(contents)

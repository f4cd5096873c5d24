"""The example in docs/planning.md is what the planner does."""

from pathlib import Path

from planner.model import Need, Place, Stock
from planner.supplies.allocation import fair_floors, score_terms, unit_scores
from planner.supplies.problem import split_by_resource
from planner.travel import travel_matrix
from tests.support.operations import build, valid_plan

MANUAL = (Path(__file__).parents[3] / "docs" / "planning.md").read_text(encoding="utf-8")
GIVEN = [("school", 1, 200, 20, 1, 100), ("clinic", 3, 100, 10, 3, 100)]
OPERATION = build(
    [Stock("depot", "boat", 2), Stock("depot", "water", 100)],
    [
        Need(place, resource, quantity)
        for place, *_, boats, water in GIVEN
        for resource, quantity in (("boat", boats), ("water", water))
    ],
    {("depot", place): trip for place, _, _, trip, *_ in GIVEN},
    [Place(place, 21.2, 72.8, "", priority, people) for place, priority, people, *_ in GIVEN],
)


def table(rows):
    return "--- |\n" + "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows) + "\n"


def test_the_data_scores_and_floors():
    assert table(GIVEN) in MANUAL
    water, boat = split_by_resource(OPERATION, travel_matrix(OPERATION))
    terms = score_terms(boat)
    assert not terms.pop("ageing").any()
    columns = [[f"{v:.3f}" for v in term.flat] for term in (*terms.values(), unit_scores(boat))]
    assert table(zip(("school", "clinic"), *columns, strict=True)) in MANUAL
    assert fair_floors(water).tolist() == [25, 25]


def test_the_ranking_and_schedule():
    plan = valid_plan(OPERATION)
    clinic, school = (rank for rank in plan.ranking if rank.resource == "boat")
    assert f"closeness {clinic.closeness:.2f} to the school's {school.closeness:.2f}" in MANUAL
    rows = [
        (f"{d.depart:g}", d.place, d.resource, d.quantity, f"{d.arrive:g}", f"{d.finish:g}")
        for d in plan.dispatches
    ]
    assert table(rows) in MANUAL
    assert f"ends at minute {plan.metrics.completion_minutes:g}." in MANUAL
    assert f"it ends at {valid_plan(OPERATION, 'cycle').metrics.completion_minutes:g}." in MANUAL

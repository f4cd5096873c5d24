"""No need starves, though the urgent needs of each cycle could take all the stock."""

from collections import Counter

import pytest
from msgspec.structs import replace

from planner.model import Need, Place, Stock
from planner.settings import RankingWeights, Settings
from planner.supplies.allocation import score_terms
from planner.supplies.problem import split_by_resource
from planner.travel import travel_matrix
from tests.support.operations import build, valid_plan

CYCLES = 40
PLACES = [
    Place("hamlet", 21, 72, priority=1, adults=3),
    Place("town", 21, 72, priority=9, children=900, adults=2000, elderly=700),
]
MINUTES = {("w", "hamlet"): 35, ("w", "town"): 5}


def cycle_that_serves_the_hamlet(method, resource, available_at, settings):
    """Plans anew each cycle, and carries out only what leaves within it."""
    needs = [Need("hamlet", resource, 1, likely=45)]
    for cycle in range(CYCLES):
        needs.append(Need("town", resource, 3, f"call {cycle}", likely=40))
        stock = [Stock("w", resource, 1, available_at)]
        plan = valid_plan(build(stock, needs, MINUTES, PLACES, settings=settings), method)
        sent = Counter()
        for dispatch in plan.dispatches:
            sent[dispatch.task] += dispatch.quantity * (dispatch.depart < available_at + 120)
        if sent[""]:
            return cycle
        needs = [
            replace(need, quantity=need.quantity - sent[need.task], raised_at=need.raised_at - 120)
            for need in needs
            if need.quantity > sent[need.task] and (need.place == "hamlet" or not need.raised_at)
        ]
    return None


@pytest.mark.parametrize("method", ["rolling", "cycle"])
@pytest.mark.parametrize("resource", ["boat", "water"])
@pytest.mark.parametrize("available_at", [0, 20], ids=["allocated", "scheduled"])
def test_an_old_need_is_served_through_ageing_alone(method, resource, available_at):
    assert 3 < cycle_that_serves_the_hamlet(method, resource, available_at, Settings()) <= 12
    ageless = Settings(ranking=RankingWeights(waited=0))
    assert cycle_that_serves_the_hamlet(method, resource, available_at, ageless) is None


@pytest.mark.parametrize("method", ["rolling", "cycle"])
def test_a_need_waits_only_so_long_while_the_backlog_grows(method):
    calls = [Need("town", "boat", 4, f"call {n}", raised_at=120 * n) for n in range(CYCLES)]
    operation = build([Stock("w", "boat", 1)], [Need("hamlet", "boat", 1), *calls], MINUTES, PLACES)
    served = [d.task for d in valid_plan(operation, method).dispatches]
    # Only the calls of the next ten cycles can ever go before it.
    assert set(served[: served.index("")]) <= {call.task for call in calls[:11]}


def test_needs_of_one_age_have_no_ageing_term():
    needs = [Need(place.id, "water", 5, raised_at=-5000) for place in PLACES]
    operation = build([Stock("w", "water", 1)], needs, MINUTES, PLACES)
    water, boat = split_by_resource(operation, travel_matrix(operation))
    assert score_terms(water)["ageing"].tolist() == [0, 0]
    assert score_terms(boat)["ageing"].tolist() == []

import pytest

from planner.model import Need, Stock
from planner.settings import Settings
from tests.support.operations import build, valid_plan

BOTH = pytest.mark.parametrize("method", ["cycle", "sequential"])


def trips(method, *args, **fields):
    plan = valid_plan(build(*args, **fields), method)
    return [(d.depart, d.warehouse, d.place, d.quantity) for d in plan.dispatches]


def test_cycle_passes_over_a_need_that_cannot_be_filled_whole():
    stock = [Stock("w", "boat", 2, 100), Stock("w", "boat", 1, 130)]
    needs = [Need("small", "boat", 1), Need("large", "boat", 3, priority=9)]
    assert trips("cycle", stock, needs) == [(120, "w", "small", 1), (240, "w", "large", 3)]


def test_cycle_starts_from_the_same_allocation_as_rolling():
    case = [Stock("w", "boat", 3)], [Need("a", "boat", 2), Need("b", "boat", 2, priority=9)]
    assert trips("cycle", *case) == [*trips("rolling", *case)[:2], (120, "w", "a", 1)]


def test_sequential_keeps_the_listed_order_and_stops_at_the_first_that_must_wait():
    needs = [Need("a", "boat", 2), Need("b", "boat", 2), Need("c", "boat", 1, priority=9)]
    sent = trips("sequential", [Stock("w", "boat", 3)], needs)
    assert sent == [(0, "w", "a", 2), (120, "w", "b", 2), (120, "w", "c", 1)]


def test_sequential_draws_on_the_nearest_warehouses():
    stock = [Stock(name, "water", 4) for name in ("far", "middle", "near")]
    sent = trips("sequential", stock, [Need("a", "water", 6)], {("far", "a"): 50, ("near", "a"): 1})
    assert sent == [(0, "near", "a", 4), (0, "middle", "a", 2)]


def test_a_need_that_nothing_can_reach_holds_no_one_up():
    needs = [Need("island", "boat", 1), Need("a", "boat", 1)]
    sent = trips("sequential", [Stock("w", "boat", 1)], needs, {("w", "island"): None})
    assert sent == [(0, "w", "a", 1)]


@BOTH
def test_a_need_larger_than_the_fleet_takes_what_there_is(method):
    sent = trips(method, [Stock("w", "boat", 2)], [Need("a", "boat", 5)])
    assert sent == [(0, "w", "a", 2), (120, "w", "a", 2), (240, "w", "a", 1)]


@BOTH
@pytest.mark.parametrize(
    ("wanted", "expected"), [(8, [(9_000_000, 8)]), (11, [(120, 5), (9_000_000, 5)])]
)
def test_a_need_waits_for_later_stock_only_if_that_fills_it(method, wanted, expected):
    stock = [Stock("w", "water", 5, 1), Stock("w", "water", 5, 8_999_999)]
    sent = trips(method, stock, [Need("a", "water", wanted)])
    assert [(depart, quantity) for depart, *_, quantity in sent] == expected


@BOTH
def test_a_unit_back_at_a_cycles_start_leaves_in_that_cycle(method):
    case = [Stock("w", "boat", 1)], [Need("a", "boat", 3)]
    sent = trips(method, *case, settings=Settings(cycle_minutes=50))
    assert [trip[0] for trip in sent] == [0, 50, 100]

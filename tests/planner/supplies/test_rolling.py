import pytest

from planner.model import Need, Stock
from planner.supplies import budget
from tests.support.operations import build, valid_plan


def trips(*args):
    plan = valid_plan(build(*args))
    return [(d.depart, d.warehouse, d.place, d.quantity) for d in plan.dispatches]


def test_units_go_out_again_as_soon_as_they_are_back():
    sent = trips([Stock("w", "boat", 2)], [Need("a", "boat", 7)])
    assert sent == [(0, "w", "a", 2), (50, "w", "a", 2), (100, "w", "a", 2), (150, "w", "a", 1)]


def test_waiting_needs_are_served_in_order_of_rank():
    needs = [Need(f"p{priority}", "boat", 1, priority=priority) for priority in (1, 3, 4, 2)]
    assert [trip[2] for trip in trips([Stock("w", "boat", 1)], needs)] == ["p4", "p3", "p2", "p1"]


def test_needs_are_ranked_anew_at_each_cycle():
    needs = [Need("a", "boat", 6), Need("b", "boat", 6, priority=0.99)]
    assert "".join(trip[2] for trip in trips([Stock("w", "boat", 1)], needs))[:5] == "abbaa"


@pytest.mark.parametrize(("near_at", "expected"), [(30, "near"), (130, "near"), (300, "far")])
def test_a_near_unit_soon_free_beats_a_far_one_free_now(near_at, expected):
    stock = [Stock("far", "boat", 1, available_at=1), Stock("near", "boat", 1, near_at)]
    [(_, warehouse, _, _)] = trips(stock, [Need("a", "boat", 1)], {("far", "a"): 200})
    assert warehouse == expected


def test_the_far_unit_goes_to_the_next_need_meanwhile():
    stock = [Stock("far", "boat", 1, 1), Stock("near", "boat", 1, 130)]
    needs = [Need("a", "boat", 1, priority=9), Need("b", "boat", 1)]
    assert trips(stock, needs, {("far", "a"): 200}) == [(1, "far", "b", 1), (130, "near", "a", 1)]


def test_stock_and_needs_far_in_the_future_wait_for_their_time():
    stock = [Stock("w", "water", 5), Stock("w", "water", 5, available_at=9e6)]
    sent = trips(stock, [Need("a", "water", 8, raised_at=5e6)])
    assert sent == [(5e6, "w", "a", 5), (9e6, "w", "a", 3)]


def test_later_stock_is_kept_for_a_need_that_has_no_other_source():
    stock = [Stock("near", "water", 5, 10), Stock("far", "water", 5, 10)]
    needs = [Need("a", "water", 5, priority=9), Need("b", "water", 5)]
    sent = trips(stock, needs, {("far", "a"): 50, ("far", "b"): None})
    assert sent == [(10, "far", "a", 5), (10, "near", "b", 5)]


def test_only_the_allocation_departs_at_zero_when_trips_take_no_time():
    sent = trips([Stock("w", "boat", 1)], [Need("a", "boat", 3, likely=0)], {("w", "a"): 0})
    assert [trip[0] for trip in sent] == [0, 0.01, 0.02]


@pytest.mark.parametrize("limit", ["MOST_TRIPS", "MOST_EFFORT"])
@pytest.mark.parametrize("minutes", [0, 1e7])
@pytest.mark.parametrize("method", ["rolling", "cycle", "sequential"])
def test_an_endless_schedule_is_cut_short_and_says_so(monkeypatch, limit, minutes, method):
    monkeypatch.setattr(budget, limit, 3000)
    needs = [Need("a", "boat", 10**6, likely=minutes)]
    plan = valid_plan(build([Stock("w", "boat", 1)], needs, {("w", "a"): minutes}), method)
    assert 1 < len(plan.dispatches) < 3100
    assert "boat is cut short" in plan.notes[0]


def test_a_long_trip_is_not_worth_a_few_minutes_while_others_wait():
    stock = [Stock("far", "boat", 1, 1), Stock("near", "boat", 1, 60)]
    first, behind = Need("a", "boat", 1, priority=9), Need("b", "boat", 2)
    minutes = {("far", "a"): 60}
    assert trips(stock, [first], minutes) == [(1, "far", "a", 1)]
    assert (60, "near", "a", 1) in trips(stock, [first, behind], minutes)

import pytest
from msgspec.structs import replace

from planner.advice.comparison import compare_presets
from planner.advice.difference import Totals, plan_difference
from planner.advice.what_if import Change, what_if
from planner.errors import InputError
from planner.files import read_operation
from planner.model import Closure, Link, Need, Place, Stock
from planner.supplies import plan_supplies
from sahay.sample import SAMPLE
from tests.support.operations import build

CAMPS = build(
    [Stock("w", "water", 100)],
    [Need("near", "water", 100), Need("urgent", "water", 100)],
    {("w", "urgent"): 50},
    [Place("urgent", 21.2, 72.8, priority=5)],
)


def sent_now(change):
    return {need.place: need.after.sent_now for need in what_if(CAMPS, change).needs}


def test_no_change_is_no_difference():
    difference = what_if(CAMPS, Change(preset="balanced"))
    assert (difference.needs, difference.places, difference.resources) == ((), (), ())
    assert difference.sentence == "Nothing changes."


def test_each_preset_leans_its_own_way():
    assert sent_now(Change(preset="urgency")) == {"near": 0, "urgent": 100}
    assert sent_now(Change(preset="fairness")) == {"near": 50, "urgent": 50}
    assert sent_now(Change(preset="travel")) == {"near": 100, "urgent": 0}


def test_weights_apply_on_top_of_a_preset():
    change = Change(preset="urgency", weights={"allocation.transport": 9, "fair_share.water": 0.2})
    assert sent_now(change) == {"near": 90, "urgent": 10}


def test_added_stock_shows_in_totals_and_statuses():
    difference = what_if(CAMPS, Change(stock=(Stock("w", "water", 60), Stock("w", "water", 5, 30))))
    (water,) = difference.resources
    assert (water.before, water.after) == (Totals(100, 0, 100), Totals(160, 5, 35))
    assert [(p.place, p.before, p.after) for p in difference.places] == [
        ("urgent", "partial", "served")
    ]


def test_another_method_is_set_against_the_current_one():
    difference = what_if(CAMPS, Change(method="sequential"))
    assert (difference.before.method, difference.after.method) == ("rolling", "sequential")
    assert difference.sentence == "2 needs change: 1 with more now, 1 with less now."


def test_a_closure_without_roads_says_why_it_does_nothing():
    closure = Closure(geometry={"type": "Point", "coordinates": [72.8, 21.2]})
    assert "no road file" in " ".join(what_if(CAMPS, Change(closures=(closure,))).after.notes)


def test_needs_that_are_new_gone_or_cut_off_are_told_apart():
    needs = (Need("near", "water", 100), Need("near", "boat", 1))
    later = replace(CAMPS, needs=needs, links=(Link("w", "near", reachable=False),))
    difference = plan_difference(plan_supplies(CAMPS), plan_supplies(later))
    assert difference.sentence == "3 needs change: 1 cut off, 1 gone, 1 new."


def test_every_fault_of_a_change_is_named_at_once():
    weights = {"allocation.transprt": 1, "ranking.task": float("nan"), "fair_share.water": 2}
    with pytest.raises(InputError) as refusal:
        what_if(CAMPS, Change(preset="kind", weights=weights, stock=(Stock("x", "watr", 1),)))
    assert len(refusal.value.problems) == 6
    assert "did you mean 'allocation.transport'" in str(refusal.value)
    assert "did you mean 'water'" in str(refusal.value)


def test_the_figures_of_a_small_case():
    figures = {result.name: result.figures for result in compare_presets(CAMPS)}
    current = figures["current"]
    assert (current.urgency, current.fairness, current.travel_minutes) == (0.75, 0.8, 40)
    assert (figures["urgency"].fairness, figures["urgency"].needs_with_nothing) == (0.5, 1)


def test_on_the_sample_each_preset_is_best_at_its_own_figure():
    figures = {result.name: result.figures for result in compare_presets(read_operation(SAMPLE))}
    assert figures["urgency"].urgency == max(f.urgency for f in figures.values())
    assert figures["fairness"].fairness == max(f.fairness for f in figures.values())
    assert figures["travel"].travel_minutes == min(f.travel_minutes for f in figures.values())


def test_with_nothing_to_send_there_are_no_figures():
    results = compare_presets(build(needs=[Need("p", "water", 1)]))
    assert {result.figures.fairness for result in results} == {None}

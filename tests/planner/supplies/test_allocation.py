import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from planner.model import Need, Place, Resource, Stock
from planner.rows import MAX_QUANTITY
from planner.settings import AllocationWeights, Settings
from planner.supplies.flow import best_flow
from planner.travel import travel_matrix
from tests.support.operations import build, operations, valid_plan


def stated_model(operation, resource, needs):
    """Stock, floors and unit scores, written out again from docs/planning.md."""
    minutes = travel_matrix(operation).for_resource(resource).minutes
    longest = minutes[np.isfinite(minutes)].max(initial=0)
    columns = [[p.id for p in operation.places].index(n.place) for n in needs]
    pairs = [(n, operation.places[c]) for n, c in zip(needs, columns, strict=True)]
    priority = np.array([p.priority if n.priority is None else n.priority for n, p in pairs])
    people = np.array([p.head_count if n.people is None else n.people for n, p in pairs])
    wanted = np.array([n.quantity for n in needs])
    task = np.array([n.task_minutes for n in needs])
    weights = operation.settings.allocation
    scores = (
        weights.priority * (priority - priority.min()) / (np.ptp(priority) or 1)
        + weights.people * people / (people.max() or 1)
        + weights.utilisation * wanted.min() / wanted
        - weights.transport * np.nan_to_num(minutes[:, columns], posinf=0) / (longest or 1)
        - weights.task * task / (task.max() or 1)
    )
    held = [s for s in operation.stock if s.resource == resource.id]
    stock = [sum(s.quantity for s in held if s.warehouse == w.id) for w in operation.warehouses]
    fair = resource.fair_share
    fair = Fraction(str((0 if resource.reusable else 0.5) if fair is None else fair))
    cover = min(1, Fraction(sum(stock), int(wanted.sum())))
    floors = [math.floor(fair * cover * n.quantity) for n in needs]
    return stock, wanted, floors, scores, np.isfinite(minutes[:, columns])


def optimum(stock, wanted, floors, scores, reachable):
    """Three linear programs in turn, over the units sent and each need's floor units met."""
    warehouses, needs = scores.shape
    out_of = np.kron(np.eye(warehouses), np.ones(needs))
    into = np.tile(np.eye(needs), warehouses)
    rows = np.block(
        [[out_of, np.zeros((warehouses, needs))], [into, 0 * np.eye(needs)], [-into, np.eye(needs)]]
    )
    limits = [*stock, *wanted, *[0] * needs]
    bounds = [(0, None if way else 0) for way in reachable.flat] + [(0, floor) for floor in floors]
    best = []
    for per_unit, per_floor in ((1, 0), (0, 1), (scores.ravel(), 0)):
        gain = np.r_[np.full(scores.size, per_unit), np.full(needs, per_floor)]
        best.append(-linprog(-gain, rows, limits, bounds=bounds).fun)
        rows, limits = np.vstack([rows, -gain]), [*limits, -round(best[-1])]
    return best


def assert_optimal(operation):
    allocation = [d for d in valid_plan(operation).dispatches if d.depart == 0]
    warehouses = [w.id for w in operation.warehouses]
    for resource in operation.resources:
        needs = [n for n in operation.needs if n.resource == resource.id and n.quantity]
        if not needs or not warehouses:
            continue
        _, _, floors, scores, _ = model = stated_model(operation, resource, needs)
        keys = [(n.place, n.task) for n in needs]
        sent = np.zeros(scores.shape, dtype=int)
        for d in allocation:
            if d.resource == resource.id:
                sent[warehouses.index(d.warehouse), keys.index((d.place, d.task))] += d.quantity
        units, floor_units, score = optimum(*model)
        assert sent.sum() == round(units)
        assert np.minimum(sent.sum(axis=0), floors).sum() == round(floor_units)
        assert (sent * scores).sum() == pytest.approx(score, rel=1e-8, abs=1e-7)


@given(operations(timed=False))
def test_allocation_matches_linprog(operation):
    assert_optimal(operation)


@pytest.mark.parametrize(("seed", "most_stock"), [(1, 300), (2, 1000), (3, 5000)])
def test_allocation_matches_linprog_on_a_sparse_network(seed, most_stock):
    random = np.random.default_rng(seed)

    def number(most):
        return int(random.integers(1, most))

    places = [Place(f"p{i}", 21, 72, priority=number(5), people=number(900)) for i in range(60)]
    stock = [Stock(f"w{i}", "water", number(most_stock)) for i in range(10)]
    needs = [Need(p.id, "water", number(200), likely=number(90)) for p in places]
    minutes = {
        (s.warehouse, p.id): random.uniform(5, 100) if random.random() < 0.2 else None
        for s in stock
        for p in places
    }
    assert_optimal(build(stock, needs, minutes, places))


def two_camps(resource, stock, quantity=100, **fields):
    needs = [Need("urgent", resource.id, quantity, priority=5), Need("calm", resource.id, quantity)]
    plan = valid_plan(
        build([Stock("w", resource.id, stock)], needs, resources=[resource], **fields)
    )
    return {d.place: d.quantity for d in plan.dispatches if d.depart == 0}


def test_water_is_shared_and_boats_are_not():
    assert two_camps(Resource("water", "consumable"), 100) == {"urgent": 75, "calm": 25}
    assert two_camps(Resource("boat", "reusable"), 100) == {"urgent": 100}


def test_a_floor_is_not_lost_to_rounding():
    assert two_camps(Resource("water", "consumable", fair_share=0.58), 100)["calm"] == 29


def test_the_largest_quantities_and_weights_do_not_overflow():
    settings = Settings(allocation=AllocationWeights(*[1000] * 5))
    sent = two_camps(Resource("water", "consumable"), MAX_QUANTITY, MAX_QUANTITY, settings=settings)
    assert sent == {"urgent": 750_000_000, "calm": 250_000_000}


def test_a_floor_is_met_at_the_end_of_the_longest_and_dearest_chain():
    size = 400
    scores = np.full((size, size + 1), -np.inf)
    scores[range(size), range(size)] = 1000
    scores[range(size), range(1, size + 1)] = -1000
    wanted = np.full(size + 1, MAX_QUANTITY)
    floors = np.r_[0, wanted[1:]]
    assert (best_flow(wanted[1:], wanted, floors, scores).sum(axis=0) == floors).all()

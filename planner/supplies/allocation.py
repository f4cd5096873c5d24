"""Allocation: where the stock on hand goes now."""

from fractions import Fraction

import numpy as np

from planner.supplies.arrays import Floats, Ints
from planner.supplies.flow import best_flow
from planner.supplies.problem import Problem, Trip

DEFAULT_FAIR_SHARE = {"consumable": 0.5, "reusable": 0.0}


def allocate(problem: Problem) -> list[Trip]:
    wanted = np.where(problem.raised_at <= 0, problem.quantity, 0)
    if not wanted.any():
        return []
    sent = best_flow(problem.on_hand, wanted, fair_floors(problem, wanted), unit_scores(problem))
    needs, warehouses = np.nonzero(sent.T)
    return [
        Trip(warehouse, need, sent.item(warehouse, need), 0.0)
        for warehouse, need in zip(warehouses.tolist(), needs.tolist(), strict=True)
    ]


def fair_floors(problem: Problem, wanted: Ints) -> Ints:
    """In exact fractions, because in floats 0.29 x 100 rounds down to 28."""
    resource = problem.resource
    fair = DEFAULT_FAIR_SHARE[resource.kind] if resource.fair_share is None else resource.fair_share
    cover = min(Fraction(1), Fraction(int(problem.on_hand.sum()), int(wanted.sum())))
    top, bottom = (Fraction(str(fair)) * cover).as_integer_ratio()
    return np.array([quantity * top // bottom for quantity in wanted.tolist()], dtype=np.int64)


def unit_scores(problem: Problem) -> Floats:
    """The score of one unit, warehouses x needs; `-inf` where it cannot get there."""
    weights = problem.settings.allocation
    of_need = (
        weights.priority * _share_of_most(problem.priority - problem.priority.min())
        + weights.people * _share_of_most(problem.people)
        + weights.utilisation * (problem.quantity.min() / problem.quantity)
        - weights.task * _share_of_most(problem.task)
    )
    transport = np.where(problem.reachable, problem.minutes, 0) / (problem.longest_trip or 1.0)
    return np.where(problem.reachable, of_need - weights.transport * transport, -np.inf)


def _share_of_most(values: Floats) -> Floats:
    return values / (float(values.max()) or 1.0)

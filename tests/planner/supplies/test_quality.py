"""These count minutes in the plan, not on the clock, so a loaded machine changes nothing."""

import pytest

from benchmarks.made_up import scarce_operation
from benchmarks.scheduling import SIZES, compare_methods, completion_bound
from planner.model import Need, Stock
from planner.supplies.solve import METHODS
from tests.support.operations import build, valid_plan


@pytest.mark.parametrize(("size", "seeds"), [(SIZES[0], 10), (SIZES[1], 3)])
def test_rolling_meets_its_targets_against_sequential(size, seeds):
    targets = [figure for figure in compare_methods(*size, seeds) if figure.at_most]
    assert [figure.missed for figure in targets] == [False, False], targets


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_every_method_serves_all_and_none_beats_the_bound(method, seed):
    operation = scarce_operation(7, 10, seed, tasks=(10, 200))
    plan = valid_plan(operation, method)
    assert plan.unmet == ()
    assert plan.metrics.completion_minutes >= completion_bound(operation)


def test_the_bound_is_reached_where_there_is_no_choice():
    operation = build([Stock("w", "boat", 2)], [Need("a", "boat", 6)])
    assert valid_plan(operation).metrics.completion_minutes == 140
    assert completion_bound(operation) == pytest.approx(140)

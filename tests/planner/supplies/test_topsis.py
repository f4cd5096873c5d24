import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from planner.supplies.topsis import closeness


def test_published_examples(public_data):
    examples = [json.loads(path.read_text()) for path in (public_data / "topsis").glob("*.json")]
    assert examples
    for example in examples:
        benefit = [kind == "benefit" for kind in example["types"]]
        expected = pytest.approx(example["expected_closeness"], abs=example["tolerance"])
        assert closeness(example["matrix"], example["weights"], benefit) == expected


@pytest.mark.parametrize(
    ("matrix", "weights", "expected"),
    [
        ([], [1, 1], []),
        ([[3, 4]], [1, 1], [0.5]),
        ([[3, 0], [3, 0]], [1, 1], [0.5, 0.5]),
        ([[1, 2], [3, 4]], [0, 0], [0.5, 0.5]),
        ([[0, 1], [0, 2], [0, 5]], [1, 1], [1, 0.75, 0]),
        ([[3, 4], [4, 3], [4, 4]], [3, 1], [0, 1, 0.75]),
        ([[-1e300, 7], [1e300, 7]], [1, 1], [0, 1]),
    ],
)
def test_small_and_degenerate_tables(matrix, weights, expected):
    assert closeness(matrix, weights, [True, False]) == pytest.approx(expected)


@given(arrays(float, (4, 3), elements=st.floats(-1e9, 1e9)))
def test_a_row_that_is_no_worse_anywhere_ranks_no_lower(matrix):
    matrix[0] = np.maximum(matrix[0], matrix[1])
    scores = closeness(matrix, [1, 2, 3], [True] * 3)
    assert scores[0] >= scores[1] - 1e-12
    assert ((scores >= 0) & (scores <= 1)).all()

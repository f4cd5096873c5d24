from datetime import UTC, datetime

import pytest

from edge.protocol import Fix
from edge.thinning import Thinning


@pytest.mark.parametrize(
    ("metres_a_second", "seconds"),
    [(0, [0, 60, 69]), (1, [0, 26, 52, 69]), (20, [*range(0, 70, 5), 69])],
)
def test_a_track_is_thinned_and_ends_at_its_last_fix(metres_a_second, seconds):
    track = [
        [Fix(time=datetime.fromtimestamp(n, UTC), lat=n * metres_a_second / 112_000, lon=72)]
        for n in range(70)
    ]
    assert [fix.time.timestamp() for [fix] in Thinning().apply(track)] == seconds

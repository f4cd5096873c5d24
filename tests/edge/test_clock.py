from datetime import UTC, datetime, timedelta

from edge.clock import DeviceClock

TRUE = datetime(2026, 8, 7, tzinfo=UTC)
DAY = timedelta(days=1)


def stopped_clock(system, floor=None):
    return DeviceClock(floor, system, elapsed=lambda: 0, synchronised=lambda: False)


def test_gps_corrects_a_boot_in_the_past_unless_it_has_rolled_over():
    clock = stopped_clock(lambda: TRUE - DAY)
    clock.set_by_gps(TRUE - timedelta(weeks=1024))
    assert clock.now() == TRUE - DAY
    clock.set_by_gps(TRUE)
    assert (clock.steady(), clock.now()) == (TRUE - DAY, TRUE)


def test_it_starts_after_the_last_read_and_follows_the_system_once_set():
    system = [TRUE - 9 * DAY]
    clock = stopped_clock(lambda: system[0], floor=TRUE - DAY)
    assert clock.now() == TRUE - DAY
    assert "behind" in clock.fault
    system[0] = TRUE
    assert (clock.now(), clock.fault) == (TRUE, None)

"""Runs whose time is counted, so that a search gets just as far on any machine."""

from itertools import count

from planner.people.run import Run

UNHURRIED = 1e6
"""Seconds, for a search that ends by itself."""


def counted_run(seconds, looks, **terms):
    """Its seconds are up when the clock has been looked at so many times."""
    return Run(seconds, clock=count(0, seconds / looks).__next__, began=0, **terms)

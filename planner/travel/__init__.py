"""How long it takes to get from each warehouse to each place."""

from planner.travel.matrix import Travel, travel_matrix

__all__ = ["Travel", "travel_matrix"]

"""What to send where, and when. docs/planning.md states the model."""

from planner.supplies.solve import plan_supplies

__all__ = ["plan_supplies"]

"""A relief operation acted out. The sensors and the clock are simulated, and nothing else is."""

from sahay.drill.director import Drill, run_drill

__all__ = ["Drill", "run_drill"]

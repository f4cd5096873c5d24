"""The operations that come with Sahay. The neighbourhoods are real; every figure is made up."""

from pathlib import Path

SAMPLE = Path(__file__).parent / "surat"
"""A flood with more need than stock, behind `sahay demo`."""

STARTER = Path(__file__).parent / "starter"
"""The few rows that `sahay init` copies for editing."""

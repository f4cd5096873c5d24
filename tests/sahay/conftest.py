import pytest

from sahay.cli import progress


@pytest.fixture(autouse=True)
def no_progress_lines(monkeypatch):
    """What a command prints must not depend on how fast the machine is."""
    monkeypatch.setattr(progress, "FIRST_SECONDS", 600)

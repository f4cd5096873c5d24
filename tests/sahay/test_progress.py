import pytest

from sahay.cli import progress
from tests.support.system import eventually


def test_long_work_reports_on_standard_error_as_plain_text(monkeypatch, capsys):
    monkeypatch.setattr(progress, "FIRST_SECONDS", 0.01)
    with progress.working("reading \x1b[2Jflood"):
        said = eventually(lambda: capsys.readouterr().err)
    assert " s  reading  [2Jflood" in said


def test_quick_work_says_nothing_and_its_error_passes(monkeypatch, capsys):
    monkeypatch.setattr(progress, "FIRST_SECONDS", 600)
    with pytest.raises(KeyError), progress.working("planning"):
        raise KeyError
    assert capsys.readouterr() == ("", "")

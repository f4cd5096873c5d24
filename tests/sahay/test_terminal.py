import pytest

from sahay.cli.terminal import as_typed


@pytest.mark.parametrize(
    ("platform", "typed"),
    [("win32", r'data\tls "my flood"'), ("darwin", r"'data\tls' 'my flood'")],
)
def test_a_suggested_command_suits_the_systems_shell(monkeypatch, platform, typed):
    monkeypatch.setattr("sys.platform", platform)
    assert as_typed(r"data\tls", "my flood") == typed

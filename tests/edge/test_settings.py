import pytest

from edge.errors import SettingError
from edge.settings import load_settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('brokr = "x"', "Did you mean broker"),
        ("fix_metres = -1", "fix_metres is wrong"),
        ("device = van", "line 1"),
        ('gps = "-"\ntags = "-"', "standard input"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, message):
    (tmp_path / "edge.toml").write_text(text)
    with pytest.raises(SettingError, match=message):
        load_settings(tmp_path / "edge.toml", {})

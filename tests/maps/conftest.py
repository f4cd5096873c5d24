import pytest

from maps import render_map


@pytest.fixture
def show(tab, tmp_path):
    def open_map(*args, **options):
        path = tmp_path / "map.html"
        path.write_text(render_map(*args, **options), encoding="utf-8")
        tab.page.goto(path.as_uri())
        return tab.page

    return open_map

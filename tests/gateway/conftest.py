import pytest

from gateway.store.database import Store
from tests.support.gateway import furnish, live_gateway


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "data") as store:
        furnish(store)
        yield store


@pytest.fixture
def live(tmp_path):
    with live_gateway(tmp_path / "live") as live:
        yield live

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _cache_away_from_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SAHAY_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _no_online_tiles():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SAHAY_TILE_URL", "off")
        yield


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("SAHAY_PUBLIC_DATA")
    if not folder:
        pytest.skip("SAHAY_PUBLIC_DATA is not set")
    return Path(folder)

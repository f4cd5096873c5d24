import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("SAHAY_PUBLIC_DATA")
    if not folder:
        pytest.skip("SAHAY_PUBLIC_DATA is not set")
    return Path(folder)

import pytest

from gateway.tables.reload import load_operation
from tests.support.gateway import NOW
from tests.support.staff import STAFFED


@pytest.fixture
def staffed(store):
    with store.write() as db:
        load_operation(db, STAFFED, NOW)
    return store

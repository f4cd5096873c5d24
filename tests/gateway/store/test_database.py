import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from msgspec.structs import replace

from gateway.errors import ConflictError, InvalidError
from gateway.store.accounts import add_device, add_user, device_with_secret
from gateway.store.database import DATABASE_FILE, Store
from gateway.store.schema import metadata
from gateway.tables.reload import load_operation
from planner.errors import SahayError
from planner.model import Tag
from tests.support.gateway import FIRST_PALLET_HEX, NOW, OPERATION, on_hand


def test_the_migrations_give_the_schema(store):
    with store.read() as db:
        assert compare_metadata(MigrationContext.configure(db), metadata) == []


def test_data_from_a_newer_release_is_refused(store, database_url):
    with store.write() as db:
        db.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SahayError, match="newer Sahay"):
        Store(store.folder, database_url)


def test_a_damaged_file_is_a_plain_message(tmp_path):
    (tmp_path / DATABASE_FILE).write_text("not a database, but long enough to be read as one")
    with pytest.raises(SahayError, match="Cannot open the database"):
        Store(tmp_path)


def test_one_tag_in_two_spellings_fails_the_whole_load(store):
    before = on_hand(store)
    twice = replace(OPERATION, stock=(), tags=(*OPERATION.tags, Tag(FIRST_PALLET_HEX, "water")))
    with pytest.raises(InvalidError, match="only once"), store.write() as db:
        load_operation(db, twice, NOW)
    assert on_hand(store) == before


@pytest.mark.parametrize("database_url", [None])
def test_secrets_are_stored_only_as_hashes(store):
    with store.write() as db:
        secret, token = add_device(db, "van"), add_user(db, "desk", "viewer")
        assert device_with_secret(db, secret) == "van"
    on_disk = b"".join(file.read_bytes() for file in store.folder.glob("sahay.db*"))
    assert b"desk" in on_disk
    assert secret.encode() not in on_disk
    assert token.encode() not in on_disk


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["a/b"], InvalidError),
        (["#"], InvalidError),
        (["door", "nowhere"], InvalidError),
        (["door", "west", "amb-1"], InvalidError),
        (["west-door"], ConflictError),
    ],
)
def test_bad_devices_are_refused(store, arguments, error):
    with pytest.raises(error), store.write() as db:
        add_device(db, *arguments)

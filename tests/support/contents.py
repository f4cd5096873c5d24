"""All that a store holds, in a form that can be compared across databases."""

from sqlalchemy import select

from gateway.store.schema import metadata


def contents(store):
    with store.read() as db:
        return {
            name: sorted(map(tuple, db.execute(select(table))), key=repr)
            for name, table in metadata.tables.items()
        }

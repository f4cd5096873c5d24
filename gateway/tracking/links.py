"""Links reported closed or open. A report outranks the operation's own row."""

from msgspec.structs import asdict
from sqlalchemy import Connection, select

from gateway.errors import NotFoundError
from gateway.store.database import upsert
from gateway.store.operation import find_row, rows_of
from gateway.store.replan import ask_for_plan
from gateway.store.schema import link_reports
from planner.model import Link, Place, Warehouse


def report_link(db: Connection, link: Link, who: str, now: float) -> None:
    if find_row(db, Warehouse, link.warehouse) is None:
        raise NotFoundError(f"There is no warehouse {link.warehouse!r}.")
    if find_row(db, Place, link.place) is None:
        raise NotFoundError(f"There is no place {link.place!r}.")
    values = asdict(link) | {"who": who, "time": now}
    insert = upsert(link_reports).values(values)
    db.execute(insert.on_conflict_do_update(index_elements=link_reports.primary_key, set_=values))
    ask_for_plan(db, "closure")


def current_links(db: Connection) -> list[Link]:
    links = {(link.warehouse, link.place): link for link in rows_of(db, Link)}
    for report in db.execute(select(link_reports)):
        key = report.warehouse, report.place
        known_minutes = links[key].minutes if key in links else None
        minutes = known_minutes if report.minutes is None else report.minutes
        links[key] = Link(*key, report.reachable, minutes)
    return list(links.values())

"""What new tag reads do."""

from collections.abc import Sequence

from sqlalchemy import Connection

from gateway.dispatches.loads import match_loads
from gateway.ingest.entry import Entry
from gateway.people.badges import check_in_or_out
from gateway.stock.sightings import sight
from gateway.stock.tags import recognise


def apply_tag_reads(db: Connection, reads: Sequence[Entry]) -> None:
    if not reads:
        return
    products = recognise(db, reads)
    if of_things := [read for read in reads if read.tag not in products]:
        sight(db, of_things)
    match_loads(db, reads)
    check_in_or_out(db, reads)

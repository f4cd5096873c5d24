"""Which heading of a row stands for which column."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from planner.files.columns import columns_of, names_for
from planner.files.names import (
    CODES,
    PAIR,
    loose_names,
    spelt_out,
    split_unit,
    squash,
    tag_means,
    usual_names,
)
from planner.model import TABLES

WIDE = {"stock": "warehouse", "needs": "place"}
"""The tables that may have one column a resource, with the column that each row is about."""
WITH_UNIT = ("lat", "lon", PAIR, "quantity", "priority", "per_person")


@dataclass
class Match:
    table: str
    headings: list[str]
    positions: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """Columns with several equally good headings, of which `positions` has the first."""
    score: float = 0.0

    @property
    def unclaimed(self) -> list[int]:
        claimed = set(self.positions.values()).union(*self.rivals.values())
        return [at for at, heading in enumerate(self.headings) if heading and at not in claimed]

    @property
    def wide(self) -> bool:
        about_one = WIDE.get(self.table) in self.positions
        return about_one and not {"resource", "quantity"} & self.positions.keys()

    @property
    def missing(self) -> list[str]:
        given = set(self.positions)
        if self.wide and self.unclaimed:
            given |= {"resource", "quantity"}
        columns = columns_of(TABLES[self.table])
        return [column.name for column in columns if column.required and column.name not in given]


def match_headings(
    table: str, row: Sequence[str], tags: Sequence[str], mapping: Mapping[str, str]
) -> Match:
    """By the settings, then exact names, HXL tags, usual names and loose ones, in that order."""
    width = max(len(row), len(tags))
    row, tags = ([*cells, *[""] * (width - len(cells))] for cells in (row, tags))
    match = Match(
        table, [" ".join((a.strip() or b).split()) for a, b in zip(row, tags, strict=True)]
    )
    keys = [squash(heading) for heading in match.headings]
    bare = [squash(split_unit(heading)[0]) for heading in match.headings]
    wanted = {column: squash(heading) for column, heading in mapping.items()}
    exact = {column: squash(column) for column in names_for(table)}
    tests: list[Callable[[str, int], bool]] = [
        lambda column, at: keys[at] == wanted.get(column),
        lambda column, at: keys[at] == exact[column],
        lambda column, at: "+code" in tags[at] and tag_means(tags[at], table, column),
        lambda column, at: bool(tags[at]) and tag_means(tags[at], table, column),
        lambda column, at: keys[at] in usual_names(table, column),
        lambda column, at: (
            column in WITH_UNIT and bare[at] in {exact[column], *usual_names(table, column)}
        ),
        lambda column, at: keys[at] == CODES.get(column),
        lambda column, at: keys[at] in loose_names(table, column),
        lambda column, at: column == "name" and _is_a_name(match.headings[at]),
        lambda column, at: column == "id" and keys[at] == table.removesuffix("s"),
    ]
    for rank, test in enumerate(tests):
        _claim(match, test, worth=1 - rank / 25)
    _fill_in(match)
    return match


def _claim(match: Match, test: Callable[[str, int], bool], worth: float) -> None:
    free = match.unclaimed
    own = {column.name for column in columns_of(TABLES[match.table])}
    for column in names_for(match.table):
        if column not in match.positions and (found := [at for at in free if test(column, at)]):
            match.positions[column] = found[0]
            if len(found) > 1:
                match.rivals[column] = found
            match.score += worth if column in own or column == PAIR else 0
            free = match.unclaimed


def _is_a_name(heading: str) -> bool:
    """As in `Name - English` or `name_en`."""
    return heading.casefold().startswith(("name -", "name (", "name_", "name:"))


def _fill_in(match: Match) -> None:
    """A name serves as the id or stands behind a code, and one column holds both coordinates."""
    positions = match.positions
    if "name" in positions and "id" in names_for(match.table):
        positions.setdefault("id", positions["name"])
    for column in TABLES[match.table].refers:
        if column in positions:
            names = spelt_out(column)
            for at in match.unclaimed:
                if squash(match.headings[at]) in names:
                    positions.setdefault(f"{column} name", at)
    if PAIR in positions and not {"lat", "lon"} & positions.keys():
        positions["lat"] = positions["lon"] = positions[PAIR]
    else:
        positions.pop(PAIR, None)
        match.rivals.pop(PAIR, None)

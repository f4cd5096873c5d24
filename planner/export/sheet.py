"""A table on its way out, whatever the format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

Cell = str | int | float | bool | date | None


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    hashtags: Sequence[str] = ()
    """One HXL tag for each column."""

    def records(self) -> Iterable[dict[str, Cell]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

"""The ways in which two warehouses can trade errands."""

from typing import NamedTuple

import numpy as np

from planner.supplies.arrays import Flags, Ints
from planner.supplies.errands import Errands

TRIED_PER_ERRAND = 10
LARGEST_TABLE = 400_000


class Exchanges(NamedTuple):
    """Errand `given` goes from `giver` to `taker`, and `returned`, unless none, the other way."""

    giver: Ints
    taker: Ints
    given: Ints
    returned: Ints

    def only(self, chosen: Ints | Flags) -> "Exchanges":
        return Exchanges(*(column[chosen] for column in self))

    def still_possible(self, source: Ints) -> "Exchanges":
        """`source` is each errand's warehouse now."""
        kept = np.append(source, -1)[self.returned]
        return self.only((source[self.given] == self.giver) & ((kept < 0) | (kept == self.taker)))

    def queues_after(self, queues: Ints) -> tuple[Ints, Ints]:
        """Every giver and then every taker, with the queue that its exchange would leave it."""
        warehouses = np.concatenate([self.giver, self.taker])
        lost = np.concatenate([self.given, self.returned])
        won = np.concatenate([self.returned, self.given])
        changed = queues[warehouses]
        changed[np.arange(len(changed)), (changed == lost[:, None]).argmax(axis=1)] = won
        return warehouses, np.sort(changed, axis=1)


def likely_exchanges(errands: Errands, source: Ints) -> Exchanges:
    """The handovers and swaps that add the least travel."""
    # The errands of one turn and one warehouse are alike, so one of them stands for all.
    errand = np.unique(errands.turn * len(errands.minutes) + source, return_index=True)[1]
    held_by, numbers = source[errand], np.arange(len(errand))
    added = errands.minutes[:, errand] - errands.minutes[held_by, errand]
    added[held_by, numbers] = added[np.isinf(errands.free_at[:, 0])] = np.inf
    taker, handed = np.nonzero(np.isfinite(added))
    swapped = added[held_by] + added[held_by].T
    first, second = np.nonzero(np.triu(np.isfinite(swapped)))
    given = np.concatenate([handed, first])
    every = Exchanges(
        giver=held_by[given],
        taker=np.concatenate([taker, held_by[second]]),
        given=errand[given],
        returned=np.concatenate([np.full(len(handed), errands.none), errand[second]]),
    )
    minutes = np.concatenate([added[taker, handed], swapped[first, second]])
    most = min(TRIED_PER_ERRAND * len(errand), LARGEST_TABLE // (2 * np.bincount(source).max()))
    return every.only(np.argsort(minutes, kind="stable")[:most])

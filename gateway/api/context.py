"""What a route can ask for: the running parts of the gateway."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from gateway.clock import Clock
from gateway.cycle import Cycle
from gateway.store.database import Store
from gateway.worker import Worker


@dataclass(frozen=True)
class Parts:
    store: Store
    clock: Clock
    cycle: Cycle
    worker: Worker
    """For long computations that a request asks for. The cycle has its own."""
    faults: Mapping[str, Callable[[], str | None]]
    """For each part that must keep running, what is wrong with it now."""


async def _parts(request: Request) -> Parts:
    parts: Parts = request.app.state.parts
    return parts


Live = Annotated[Parts, Depends(_parts)]

"""Plans at start, at each cycle and on request."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from gateway.clock import Clock
from gateway.store.database import Store
from gateway.store.operation import SETTINGS
from gateway.store.plans import Cause, StoredPlan, save_plan
from gateway.tracking.snapshot import snapshot
from planner.errors import SahayError
from planner.model import Operation
from planner.plan import Plan

log = logging.getLogger(__name__)

POLL_SECONDS = 0.05  # The clock may jump or run fast, so it is watched, not slept on.


class PlanningError(SahayError):
    """No new plan could be made. The last good one stands."""


class Cycle:
    def __init__(self, store: Store, clock: Clock, make_plan: Callable[[Operation], Plan]) -> None:
        self._store = store
        self._clock = clock
        self._make_plan = make_plan
        self._planning = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="cycle", daemon=True)
        self.first_attempt_made = threading.Event()
        self.next_at = clock()
        self.failure: str | None = None
        """Why the newest attempt failed, until one succeeds."""
        self._period = SETTINGS.default.cycle_minutes * 60

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def fault(self) -> str | None:
        return None if self._thread.is_alive() else "the cycle has stopped"

    def plan(self, cause: Cause) -> StoredPlan:
        with self._planning:
            try:
                stored = self._plan_and_save(cause)
            except Exception as error:
                self.failure = f"Planning failed, so the last good plan stands: {error}"
                if not self._stopping.is_set():
                    log.error("%s", self.failure, exc_info=not isinstance(error, SahayError))
                raise PlanningError(self.failure) from error
            self.failure = None
            return stored

    def _plan_and_save(self, cause: Cause) -> StoredPlan:
        now = self._clock()
        with self._store.read() as db:
            operation = snapshot(db, now)
        self._period = operation.settings.cycle_minutes * 60
        plan = self._make_plan(operation)
        with self._store.write() as db:
            return save_plan(db, now, cause, operation, plan)

    def _run(self) -> None:
        self._plan_on_schedule("start")
        self.first_attempt_made.set()
        while not self._stopping.wait(POLL_SECONDS):
            if self._clock() >= self.next_at:
                self._plan_on_schedule("cycle")

    def _plan_on_schedule(self, cause: Cause) -> None:
        began = self._clock()
        with suppress(PlanningError):
            self.plan(cause)
        # Keep the beat, and pass over the cycles that a sleeping laptop missed.
        self.next_at += (max(0.0, began - self.next_at) // self._period + 1) * self._period

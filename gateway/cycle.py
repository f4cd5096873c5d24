"""Plans at start, at each cycle, on request, and soon after a closure."""

import logging
import threading
from contextlib import suppress

from sqlalchemy.exc import OperationalError

from gateway.clock import Clock
from gateway.store.alerts import set_alerts
from gateway.store.closures import any_expired, end_expired
from gateway.store.database import Store
from gateway.store.operation import SETTINGS
from gateway.store.plans import StoredPlan, save_plan
from gateway.store.replan import WANTED, Cause
from gateway.tracking.dispatches import under_way
from gateway.tracking.snapshot import snapshot
from gateway.worker import Worker
from planner.errors import SahayError
from planner.model import Operation
from planner.supplies import plan_supplies
from planner.travel import routes_cut

log = logging.getLogger(__name__)

POLL_SECONDS = 0.1  # The clock may jump or run fast, so it is watched, not slept on.


class PlanningError(SahayError):
    """No new plan could be made. The last good one stands."""


class Cycle:
    def __init__(self, store: Store, clock: Clock, worker: Worker) -> None:
        self._store = store
        self._clock = clock
        self._worker = worker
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
        with self._store.write() as db:
            end_expired(db, now)
            WANTED.set(db, None)  # Before the snapshot, so that no later wish is lost.
        with self._store.read() as db:
            operation = snapshot(db, now)
        self._period = operation.settings.cycle_minutes * 60
        self._flag_cut_routes(operation, now)
        plan = self._worker.call(plan_supplies, operation)
        with self._store.write() as db:
            return save_plan(db, now, cause, operation, plan)

    def _flag_cut_routes(self, operation: Operation, now: float) -> None:
        with self._store.read() as db:
            trips = under_way(db, now) if operation.closures else {}
        routes = [trip.route for trip in trips.values()]
        verdicts = self._worker.call(routes_cut, operation, routes) if routes else []
        messages = {
            name: f"A closure cuts the route from {trip.warehouse} to {trip.place}."
            for (name, trip), cut in zip(trips.items(), verdicts, strict=True)
            if cut
        }
        with self._store.write() as db:
            set_alerts(db, "route_cut", messages, now)

    def _run(self) -> None:
        self._plan_on_schedule("start")
        self.first_attempt_made.set()
        while not self._stopping.wait(POLL_SECONDS):
            if self._clock() >= self.next_at:
                self._plan_on_schedule("cycle")
            else:
                self._plan_if_wanted()

    def _plan_if_wanted(self) -> None:
        with suppress(PlanningError, OperationalError):
            with self._store.read() as db:
                cause = "closure" if any_expired(db, self._clock()) else WANTED.get(db)
            if cause:
                self.plan(cause)

    def _plan_on_schedule(self, cause: Cause) -> None:
        began = self._clock()
        with suppress(PlanningError):
            self.plan(cause)
        # Keep the beat, and pass over the cycles that a sleeping laptop missed.
        self.next_at += (max(0.0, began - self.next_at) // self._period + 1) * self._period

"""Plans at start, at each cycle, on request, and soon after a closure."""

import logging
import threading
import time
from contextlib import suppress

from msgspec import Struct
from msgspec.structs import replace
from sqlalchemy import Connection
from sqlalchemy.exc import OperationalError

from gateway.alerts.routes import flag_cut_routes
from gateway.clock import Clock
from gateway.dispatches.confirming import confirm_automatically
from gateway.store.closures import any_expired, end_expired
from gateway.store.database import Store
from gateway.store.operation import SETTINGS
from gateway.store.plans import StoredPlan, save_plan
from gateway.store.replan import WANTED, Cause
from gateway.store.reschedule import ask_for_schedules
from gateway.store.schedule import SCHEDULE, Schedule
from gateway.tracking.snapshot import snapshot
from gateway.tracking.survey import survey_road_ends
from gateway.worker import Worker
from planner.errors import SahayError
from planner.supplies import plan_supplies

log = logging.getLogger(__name__)

POLL_SECONDS = 0.1  # The clock may jump or run fast, so it is watched, not slept on.
RETRY_SECONDS = 1.0
LOCK = "planning"


class PlanningError(SahayError):
    """No new plan could be made. The last good one stands."""


class _Attempt(Struct, frozen=True):
    number: int
    cause: Cause
    now: float
    beat: float | None
    """The schedule's beat once this is done."""
    began: float


class Cycle:
    """Every gateway runs one. Whichever takes the lock makes the plan that is owed."""

    def __init__(self, store: Store, clock: Clock, worker: Worker) -> None:
        self._store = store
        self._clock = clock
        self._worker = worker
        self._refreshing = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="cycle", daemon=True)
        self.first_attempt_made = threading.Event()
        self.next_at = clock()
        self.failure: str | None = None
        """Why the newest attempt failed, until one succeeds."""
        self._outage: str | None = None

    def start(self) -> None:
        self._thread.start()

    def give_up(self) -> None:
        """From now on, a plan that is cut short is no failure."""
        self._stopping.set()

    def stop(self) -> None:
        self.give_up()
        self._thread.join()

    def fault(self) -> str | None:
        return self._outage if self._thread.is_alive() else "the cycle has stopped"

    def plan(self, cause: Cause) -> StoredPlan:
        """Plans now, or as soon as the plan in hand at any gateway is done."""
        while True:
            with self._store.try_lock(LOCK) as held:
                if held:
                    return self._attempt(cause)
            if self._stopping.wait(POLL_SECONDS):
                raise PlanningError("The gateway is stopping.")

    def _attempt(self, cause: Cause) -> StoredPlan:
        attempt = self._begin(cause)
        try:
            return self._plan_and_save(attempt)
        except OperationalError:
            raise  # The plan stays owed.
        except Exception as error:
            failure = f"Planning failed, so the last good plan stands: {error}"
            if not self._stopping.is_set():
                log.error("%s", failure, exc_info=not isinstance(error, SahayError))
                with suppress(SahayError), self._store.write() as db:
                    self._finish(db, attempt, failure)
            raise PlanningError(failure) from error
        finally:
            with suppress(OperationalError):
                self._refresh()

    def _begin(self, cause: Cause) -> _Attempt:
        with self._store.write() as db:
            schedule, now, period = SCHEDULE.get(db), self._clock(), _period(db)
            end_expired(db, now)
            if cause == "cycle":
                ask_for_schedules(db)
            WANTED.set(db, None)  # Before the snapshot, so that no later wish is lost.
            SCHEDULE.set(db, replace(schedule, attempt=schedule.attempt + 1, in_hand=cause))
        is_due = cause in ("start", "cycle") and now >= schedule.next_at(now, period)
        beat = schedule.beat_at(now, period) if is_due else schedule.beat
        return _Attempt(schedule.attempt + 1, cause, now, beat, time.monotonic())

    def _plan_and_save(self, attempt: _Attempt) -> StoredPlan:
        now, cause = attempt.now, attempt.cause
        with self._store.read() as db:
            operation = snapshot(db, now)
        survey_road_ends(self._store, self._worker, operation)
        flag_cut_routes(self._store, self._worker, operation, now)
        plan = self._worker.call(plan_supplies, operation)
        with self._store.write() as db:
            # With the plan, so that a cycle is made once or is still owed.
            self._finish(db, attempt)
            stored = save_plan(db, now, cause, operation, plan)
            confirm_automatically(db, stored, self._clock())
            return stored

    def _finish(self, db: Connection, attempt: _Attempt, failure: str | None = None) -> None:
        schedule = SCHEDULE.get(db)
        if schedule.attempt != attempt.number:  # The lock went with a lost connection.
            raise SahayError("another gateway has taken this plan over")
        took = time.monotonic() - attempt.began
        SCHEDULE.set(db, Schedule(attempt.beat, attempt.number, None, failure, time.time(), took))

    def _run(self) -> None:
        self._plan_if_owed(otherwise="start")
        self.first_attempt_made.set()
        while not self._stopping.wait(RETRY_SECONDS if self._outage else POLL_SECONDS):
            self._plan_if_owed()

    def _plan_if_owed(self, otherwise: Cause | None = None) -> None:
        try:
            if self._owed() or otherwise:
                with self._store.try_lock(LOCK) as held, suppress(PlanningError):
                    # Look again: another gateway may have just made it.
                    if held and (cause := self._owed() or otherwise):
                        self._attempt(cause)
        except OperationalError as error:
            if not self._outage:
                log.error("No plan can be made without the database: %s", error.orig)
            self._outage = "the database cannot be used"
        else:
            self._outage = None

    def _owed(self) -> Cause | None:
        schedule, now = self._refresh()
        if schedule.beat is None:
            return "start"
        if now >= self.next_at:
            return "cycle"
        with self._store.read() as db:
            wanted = "closure" if any_expired(db, now) else WANTED.get(db)
        if wanted == "change" and not schedule.is_rested(time.time()):
            wanted = None
        return schedule.in_hand or wanted

    def _refresh(self) -> tuple[Schedule, float]:
        """Copies the stored state here, so that /health never waits for the database."""
        with self._refreshing, self._store.read() as db:
            schedule, now = SCHEDULE.get(db), self._clock()
            self.failure = schedule.failure
            self.next_at = schedule.next_at(now, _period(db))
        return schedule, now


def _period(db: Connection) -> float:
    return SETTINGS.get(db).cycle_minutes * 60

import operator
import os
import threading
from types import SimpleNamespace

import pytest

from gateway.cycle import Cycle, PlanningError
from gateway.store.plans import latest_plan
from gateway.worker import Worker
from planner.errors import SahayError
from tests.support.gateway import NOW, PALLETS, ManualClock, tag_read
from tests.support.system import eventually


def last_plan(store):
    with store.read() as db:
        return latest_plan(db)


def test_plans_at_start_and_at_each_cycle(store):
    clock = ManualClock()
    cycle = Cycle(store, clock, SimpleNamespace(call=operator.call))
    cycle.start()
    eventually(lambda: cycle.next_at == NOW + 120 * 60)
    assert last_plan(store).cause == "start"

    clock.now += 500 * 60  # A laptop that slept plans once, not four times.
    eventually(lambda: cycle.next_at == NOW + 600 * 60)
    cycle.stop()
    assert (last_plan(store).id, last_plan(store).cause) == (2, "cycle")
    assert last_plan(store).operation.needs[0].raised_at == -500


def test_a_failure_keeps_the_last_good_plan_and_says_so(live, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(live.gateway.cycle._worker, "call", lambda *_: 1 / 0)
        with pytest.raises(PlanningError):
            live.gateway.cycle.plan("cycle")
        assert live.api.post("plans").status_code == 503
    latest = live.api.get("plans/latest").json()
    assert latest["id"] == 1
    assert "last good plan stands" in latest["failure"]
    assert live.web.get("/health").json()["status"] == "degraded"

    assert live.api.post("plans").json()["failure"] is None
    assert live.web.get("/health").json()["status"] == "ok"


def test_a_slow_plan_holds_up_neither_ingest_nor_the_api(live, monkeypatch):
    began, may_end = threading.Event(), threading.Event()

    def slow_plan(function, *arguments):
        began.set()
        may_end.wait(60)
        return function(*arguments)

    monkeypatch.setattr(live.gateway.cycle._worker, "call", slow_plan)
    live.clock.now += 120 * 60
    assert began.wait(30)
    assert live.device("west-door").send(tag_read(1, PALLETS[0], "out"))["last"] == 1
    assert live.api.get("plans/latest").json()["id"] == 1
    may_end.set()
    eventually(lambda: live.api.get("plans/latest").json()["id"] == 2)


def test_the_worker_passes_on_errors_and_survives_a_crash():
    worker = Worker()
    with pytest.raises(ValueError, match="invalid literal"):
        worker.call(int, "x")
    with pytest.raises(SahayError, match="process ended"):
        worker.call(os._exit, 1)
    assert worker.call(os.getpid) != os.getpid()
    worker.close()

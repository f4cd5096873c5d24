import pytest
from msgspec.structs import replace

from planner.files import read_operation
from sahay.sample import SAMPLE
from tests.support.gateway import CAMP, iso, live_gateway, tag_read
from tests.support.staff import BADGE, STAFFED
from tests.support.system import eventually

NO_SUPPLIES = dict.fromkeys(("resources", "stock", "needs", "vehicles", "tags"), ())


@pytest.fixture
def live(tmp_path):
    with live_gateway(tmp_path, replace(STAFFED, **NO_SUPPLIES)) as live:
        live.api.post("schedules").raise_for_status()
        yield live


def times(live, kind):
    schedule = live.api.get(f"schedules/{kind}").json()
    return [(a["task"], a["status"], a["start"], a["end"]) for a in schedule["assignments"]]


def test_schedules_follow_reports_badges_and_the_cycle(live):
    phone = live.api_as("field")
    first = live.items("assignments")[0]
    assert phone.get("assignments?mine=true").json()["items"] == []
    assert phone.post(f"assignments/{first['id']}/start").status_code == 403
    live.api.patch("users/field", json={"person": "gang"}).raise_for_status()
    clear, mend = phone.get("assignments?mine=true").json()["items"]
    assert (clear["name"], clear["who_name"]) == ("Clear the road", "Road gang")
    assert (clear["lat"], clear["lon"], mend["starts"]) == (*CAMP, "2026-08-07T06:30:00Z")

    live.clock.now += 20 * 60
    phone.post(f"assignments/{clear['id']}/start", json={"time": iso(10)}).raise_for_status()
    moved = [("clear", "started", 10, 40), ("mend", "planned", 40, 60)]
    eventually(lambda: times(live, "teams") == moved)
    assert live.api.delete("teams/gang").status_code == 409
    assert phone.post(f"assignments/{clear['id']}/done").json()["end"] == 20
    assert [a["id"] for a in phone.get("assignments?mine=true").json()["items"]] == [mend["id"]]
    assert phone.post("assignments/none/done").status_code == 404

    live.device("west-door").send(tag_read(1, BADGE, "in", 20))
    assert [(v["from"], v["present"]) for v in live.items("volunteers")] == [
        (120, True),
        (0, False),
    ]
    eventually(lambda: times(live, "volunteers")[0][2] < 120)

    live.api.post("schedules").raise_for_status()
    live.clock.now += 100 * 60
    moved = [("clear", "done", 10, 20), ("mend", "planned", 120, 140)]
    eventually(lambda: times(live, "teams") == moved)


def test_a_failure_keeps_the_last_good_schedule_of_that_kind_and_says_why(live):
    before = times(live, "teams")
    live.api.patch("tasks/mend", json={"after": "sort"}).raise_for_status()
    teams, volunteers = live.api.post("schedules").json()["items"]
    assert "another kind" in teams["failure"]
    assert volunteers["failure"] is None
    assert times(live, "teams") == before

    for task in ("mend", "sort"):
        live.api.delete(f"tasks/{task}").raise_for_status()
    (teams,) = live.api.post("schedules").json()["items"]
    assert (teams["failure"], teams["assignments"]) == (None, 1)
    assert live.api.get("schedules/volunteers").status_code == 404


def test_all_of_the_sample_is_scheduled_around_whatever_has_begun(tmp_path):
    sample = read_operation(SAMPLE)
    with live_gateway(tmp_path, replace(STAFFED, places=STAFFED.places + sample.places)) as live:
        files = [("files", (file.name, file.read_bytes())) for file in SAMPLE.iterdir()]
        live.api.post("operation", files=files).raise_for_status()
        live.api.post("schedules").raise_for_status()
        firsts = {job["kind"]: job for job in reversed(live.items("assignments"))}
        for job in firsts.values():
            live.api.post(f"assignments/{job['id']}/start").raise_for_status()
        live.clock.now += 3600
        made = live.api.post("schedules").json()["items"]
        assert [(each["failure"], each["unscheduled"]) for each in made] == [(None, 0)] * 4
        begun = {job["id"] for job in live.items("assignments") if job["status"] == "started"}
        assert begun == {job["id"] for job in firsts.values()}

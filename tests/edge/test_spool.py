import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from edge.errors import EdgeError
from edge.protocol import Ack, Fix, Status, TagRead
from edge.spool import Spool
from edge.uplink import BATCHES_IN_FLIGHT, Sender


@pytest.fixture
def spool(tmp_path):
    with closing(Spool(tmp_path, "door")) as spool:
        yield spool


def test_numbering_goes_on_after_emptying_and_reopening(spool, tmp_path):
    spool.append([TagRead(tag="a")] * 3)
    spool.batch_after(0)
    spool.acknowledge(Ack(spool.stream, 1, 3))
    spool.close()
    with closing(Spool(tmp_path, "door")) as again:
        again.append([TagRead(tag="b")])
        assert (again.stream, again.batch_after(0).first) == (spool.stream, 4)


def test_only_acknowledged_readings_are_sent_no_more(spool):
    sent = []
    sender = Sender(spool, lambda payload: sent.append(json.loads(payload)["readings"]))
    spool.append([TagRead(tag="a")] * 6)
    sender.send(0)
    for ack in [Ack("other", 1, 6), Ack(spool.stream, 6, 6), Ack(spool.stream, 3, 4)]:
        sender.acknowledge(ack, 1)
    sender.send(1)
    assert len(sent) == 1
    sender.send(100)
    assert [[each["seq"] for each in batch] for batch in sent[1:]] == [[1, 2], [5]]
    assert spool.pending == 3


@pytest.mark.parametrize("tag", ["a", "🚤" * 200], ids=["short", "long"])
def test_few_batches_fly_and_each_fits_the_gateway(spool, tag):
    sent = []
    spool.append([TagRead(tag=tag)] * 5000)
    Sender(spool, sent.append).send(0)
    assert len(sent) == BATCHES_IN_FLIGHT
    assert all(len(each) < 256_000 and len(json.loads(each)["readings"]) <= 1000 for each in sent)


def test_a_spool_has_one_agent_and_one_device(spool, tmp_path):
    with pytest.raises(EdgeError, match="Another agent"):
        Spool(tmp_path, "door")
    spool.append([TagRead(tag="a")] * 2)
    spool.batch_after(0)
    spool.acknowledge(Ack(spool.stream, 1, 1))
    spool.close()
    with pytest.raises(EdgeError, match="unsent readings of the device door"):
        Spool(tmp_path, "van")


def test_a_newer_or_damaged_spool_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "spool.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(EdgeError, match="format 99"):
        Spool(tmp_path, "door")
    (tmp_path / "spool.sqlite").write_bytes(b"noise" * 1000)
    with pytest.raises(EdgeError, match="Cannot open"):
        Spool(tmp_path, "door")


def drain(spool):
    readings = []
    while batch := spool.batch_after(len(readings)):
        readings += [json.loads(bytes(each)) for each in batch.readings]
    return readings


def test_a_full_spool_thins_only_positions_never_sent(tmp_path):
    with closing(Spool(tmp_path, "van", limit_mb=0.005)) as spool:
        for number in range(300):
            spool.append([Fix(lat=1, lon=number / 10), TagRead(tag=str(number))])
            if number == 9:
                sent = drain(spool)
    with closing(Spool(tmp_path, "van")) as spool:
        readings = drain(spool)
    assert readings[:20] == sent
    assert [each["seq"] for each in readings] == list(range(1, spool.pending + 1))
    assert [each["tag"] for each in readings if "tag" in each] == list(map(str, range(300)))
    assert readings[-2]["lon"] == 29.9
    assert spool.thinned == 600 - len(readings) > 0


def test_a_correction_reaches_only_its_own_runs_unsent_reads(spool, tmp_path):
    read = TagRead(tag="a", time=datetime(2026, 8, 1, tzinfo=UTC))
    spool.append([read])
    spool.batch_after(0)
    spool.append([read])
    spool.correct_times(timedelta(days=2))
    spool.close()
    with closing(Spool(tmp_path, "door")) as again:
        again.append([read])
        assert [each["time"][8:10] for each in drain(again)] == ["01", "03", "01"]
        assert again.last_read.day == 3


def test_the_status_goes_alone_only_each_minute_or_for_a_fault(spool):
    sent, faults = [], []
    sender = Sender(spool, sent.append, lambda: Status(faults=tuple(faults)))
    counts = []
    for now, faults[:] in [(0, []), (59, []), (60, []), (61, ["off"]), (62, ["off"]), (63, [])]:
        sender.send(now)
        counts.append(len(sent))
    assert counts == [0, 0, 1, 2, 2, 3]
    assert json.loads(sent[1])["status"]["faults"] == ["off"]

import csv
import io
from datetime import UTC, datetime
from functools import reduce
from operator import xor

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edge.decoders import GpsDecoder, TagDecoder
from edge.protocol import Reading
from edge.sources import read_source

NOW = datetime(2026, 8, 7, 6, tzinfo=UTC)
HERE = "2112.000,N,07249.800,E"


def sentence(body):
    return f"${body}*{reduce(xor, body.encode(), 0):02x}\r\n".encode()


def rmc(time="061000", day="070826", position=HERE, status="A", talker="GP"):
    return sentence(f"{talker}RMC,{time},{status},{position},10.0,0,{day},,")


def gga(time):
    return sentence(f"GNGGA,{time},{HERE},1,08,1.0,12,M,,M,,")


def decode(data, decoder=None):
    groups = read_source(io.BytesIO(data), decoder or GpsDecoder(lambda: NOW))
    return [reading for group in groups for reading in group]


def times(data):
    return [f"{fix.time:%F %T}" for fix in decode(data)]


@pytest.mark.parametrize("talker", ["GP", "GN", "BD", "GL"])
def test_an_instant_gives_one_fix(talker):
    (fix,) = decode(gga("061000.00") + b"\xb5b\x00" + rmc(talker=talker) + gga("061000.0"))
    assert (fix.lat, fix.lon, fix.speed_kmh) == (21.2, 72.83, 18.52)
    assert fix.time == NOW.replace(minute=10)


@pytest.mark.parametrize(
    "data",
    [
        rmc()[:-5],
        rmc().replace(b"2112", b"2113"),
        rmc(status="V"),
        rmc(talker="PG"),
        rmc(time="256100"),
        rmc(position="0000.000,N,00000.000,E"),
        rmc(position="9112.000,N,07249.800,E"),
        rmc(position="2172.000,N,07249.800,E"),
        rmc(position="2112.000,,07249.800,E"),
    ],
)
def test_a_doubtful_sentence_gives_no_fix(data):
    assert decode(data) == []


def test_dates_carry_across_midnight_both_ways():
    expected = ["2025-12-31 23:59:59", "2026-01-01 00:00:00"]
    assert times(rmc("235959", "311225") + gga("000000")) == expected
    assert times(gga("235959") + rmc("000000", "010126")) == expected
    assert times(gga("235959") + sentence("GPZDA,235959,31,12,2025,,") + gga("000000")) == expected


def test_a_receiver_without_dates_borrows_the_day():
    decoder = GpsDecoder(lambda: NOW)
    fixes = [fix for second in range(60) for fix in decoder.feed(gga(f"2300{second:02}"))]
    assert len(fixes) == 59
    assert fixes[0].time == datetime(2026, 8, 6, 23, tzinfo=UTC)


def test_public_logs_give_every_fix_and_invent_none(public_data):
    logs = sorted((public_data / "nmea").glob("*.nmea"))
    assert logs
    for log in logs:
        data = log.read_bytes()
        fixes = decode(data)
        found = {fix.time.time(): fix for fix in fixes}
        assert len(found) == len(fixes), log.name
        rows = list(csv.DictReader(log.with_suffix(".expected.csv").read_text().splitlines()))
        assert bool(fixes) == bool(rows), log.name
        for row in rows:
            moment = datetime.fromisoformat(row["time"])
            fix = found[moment.time()]
            expected = pytest.approx((float(row["lat"]), float(row["lon"])), abs=1e-5)
            assert (fix.lat, fix.lon) == expected, log.name
            assert (fix.time - moment).days % (1024 * 7) == 0, log.name
        for fix in fixes:
            assert f",{fix.time:%H%M%S}".encode() in data
            nearest = min(
                abs(fix.lat - float(row["lat"])) + abs(fix.lon - float(row["lon"])) for row in rows
            )
            assert nearest < 0.01, log.name


FIELD = st.sampled_from(["", "A", "N", "E", "1", "-1", "nan", "1e999", "061000", "2112.0", "9999"])
MANGLED = st.builds(
    lambda kind, fields: sentence(",".join([f"GP{kind}", *fields])),
    st.sampled_from(["RMC", "GGA", "GNS", "GLL", "ZDA"]),
    st.lists(FIELD, max_size=14),
)


@given(st.lists(st.binary() | MANGLED))
def test_garbage_never_hides_what_follows(pieces):
    noise = b"".join(pieces)
    assert decode(noise + rmc())[-1].lat == 21.2
    reads = decode(noise + b"\nboat-1", TagDecoder())
    assert msgspec.json.decode(msgspec.json.encode(reads), type=list[Reading])[-1].tag == "boat-1"


def test_tag_lines(caplog):
    data = (
        b"\xef\xbb\xbf04 a2 3b 1c in\r\n\r\nbasin\rboat,OUT\n\xff\n" + b"x" * 201 + b"\n10A\x1d372"
    )
    reads = decode(data, TagDecoder("out", lambda: NOW))
    assert [(read.tag, read.direction) for read in reads] == [
        ("04A23B1C", "in"),
        ("basin", "out"),
        ("boat", "out"),
        ("10A\x1d372", "out"),
    ]
    assert {read.time for read in reads} == {NOW}
    assert "line 5, which is not text" in caplog.text
    assert "line 6, which is over 200" in caplog.text

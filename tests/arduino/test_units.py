"""The sketch's parsers and spool, compiled for this machine with sanitizers."""

import csv
import math
import subprocess
from datetime import datetime
from pathlib import Path

import pytest

from tests.support.system import program

HOST = Path(__file__).with_name("host")
SKETCH = Path(__file__).parents[2] / "edge/arduino/sahay_node"
UNITS = ["ack", "calendar", "nmea", "storage", "tag_spool"]
SENTENCE = b"$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\r\n"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    binary = tmp_path_factory.mktemp("units") / "units"
    flags = ["-std=c++17", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    sources = [HOST / "units.cpp", *(SKETCH / f"{unit}.cpp" for unit in UNITS)]
    command = [program("g++"), *flags, "-I", HOST, "-I", SKETCH, *sources, "-o", binary]
    subprocess.run(command, check=True)
    return lambda check, data=b"": subprocess.run([binary, check], input=data, capture_output=True)


def fixes(run, data):
    result = run("decode", data)
    assert result.returncode == 0, result.stderr.decode()
    return [tuple(map(int, line.split())) for line in result.stdout.splitlines()]


@pytest.mark.parametrize(
    "check", ["fuzz", "acks", "calendar", "power_cuts", "damage", "thinning", "debounce"]
)
def test_unit(run, check):
    result = run(check)
    assert result.returncode == 0, result.stderr.decode()


def test_a_sentence_needs_its_checksum_in_either_case(run):
    good = SENTENCE + SENTENCE.replace(b"6A", b"6a")
    bad = SENTENCE.replace(b"*6A", b"") + SENTENCE.replace(b"4807", b"4808")
    assert fixes(run, bad + good) == [(764426119, 48117300, 11516667, 415)] * 2


def test_real_receivers_give_the_positions_that_gpsd_finds(run, public_data):
    errors = []
    for log in sorted((public_data / "nmea").glob("*.nmea")):
        known = {}
        for row in csv.DictReader(log.with_suffix(".expected.csv").read_text().splitlines()):
            second = int(datetime.fromisoformat(row["time"]).timestamp())
            known.setdefault(second, []).append((float(row["lat"]), float(row["lon"])))
        for time, lat, lon, _ in fixes(run, log.read_bytes()):
            if time in known:
                errors.append(min(math.dist((lat / 1e6, lon / 1e6), at) for at in known[time]))
    assert len(errors) > 400
    # gpsd leaves out the odd half-second fix, which then lies metres from its neighbour.
    assert max(errors) < 3e-4
    assert sum(error < 2e-6 for error in errors) > 0.99 * len(errors)

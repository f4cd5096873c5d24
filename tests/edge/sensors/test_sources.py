"""Sensors played byte for byte over pseudo-terminals, pipes and loopback sockets."""

import os
import socket
import struct
import subprocess
import sys
import threading
import tty
from contextlib import ExitStack
from functools import reduce
from itertools import count
from operator import xor
from types import SimpleNamespace

import pytest

from edge.errors import SettingError
from edge.sensors import gps_source, tag_source
from edge.sensors.mfrc522 import with_crc
from tests.support.system import eventually, free_port, program

EPC = bytes.fromhex("3074257BF7194E4000001A85")


def rmc(second=0, status="A"):
    clock = f"06{second // 60 % 60:02}{second % 60:02}"
    body = f"GPRMC,{clock},{status},2112.000,N,07249.800,E,10.0,0,070826,,"
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def listen(cleanup):
    def start(source):
        readings, stop = [], threading.Event()
        thread = threading.Thread(
            target=lambda: [readings.extend(group) for group in source.read(stop.is_set)]
        )
        thread.start()
        cleanup.callback(thread.join)
        cleanup.callback(stop.set)
        return readings

    return start


@pytest.fixture
def plug(cleanup):
    def open_terminal():
        sensor, port = os.openpty()
        tty.setraw(port)
        cleanup.callback(os.close, port)
        return cleanup.enter_context(os.fdopen(sensor, "wb", 0)), os.ttyname(port)

    return open_terminal


def test_an_unplugged_scanner_is_reopened_and_its_cut_line_dropped(plug, listen, tmp_path):
    link = tmp_path / "scanner"
    source = tag_source(f"serial:{link}@115200")
    reads = listen(source)
    assert "Plug it in" in eventually(lambda: source.fault)
    for turn, data in enumerate([b"boat-1\rboat-", b"\x020A001234567A\x03"], 1):
        sensor, path = plug()
        sensor.write(data)
        link.symlink_to(path)
        eventually(lambda: len(reads) == turn and not source.fault)  # noqa: B023
        link.unlink()
        sensor.close()
        eventually(lambda: source.fault)
    assert [read.tag for read in reads] == ["boat-1", "0A00123456"]


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        (b"", "silent"),
        (b'{"class":"VERSION"}\n', "no receiver"),
        (b"\xf8\x80\n", "baud"),
        (rmc(status="V"), "no fix"),
        (rmc(), "readings"),
    ],
)
def test_a_probe_says_what_is_wrong(plug, data, advice):
    sensor, path = plug()
    sensor.write(data)
    source = gps_source(path)
    well, message = source.probe(0.3)
    assert source.live
    assert well == (advice == "readings")
    assert advice in message


@pytest.mark.parametrize(
    "spec",
    ["", "no-file", "gpsd", "x://y", "serial:", "/dev/ttyS99@fast", "llrp://", "llrp://[",
     "llrp://127.0.0.1:x", "llrp://127.0.0.1?outside=1&inside=1", "mfrc522:a"],
)  # fmt: skip
def test_a_bad_spelling_is_refused(spec):
    with pytest.raises(SettingError):
        tag_source(spec)


def test_real_gpsd(plug, listen, cleanup):
    (sensor, path), port, seconds = plug(), free_port(), count()
    os.set_blocking(sensor.fileno(), False)
    source = gps_source(f"gpsd://127.0.0.1:{port}")
    fixes = listen(source)
    assert "running" in eventually(lambda: source.fault)
    command = [program("gpsd"), "-N", "-n", "-b", "-S", str(port), path]
    environment = {**os.environ, "GPSD_SHM_KEY": str(port)}
    gpsd = cleanup.enter_context(subprocess.Popen(command, env=environment))
    cleanup.callback(gpsd.terminate)
    eventually(lambda: sensor.write(rmc(next(seconds))) and len(fixes) > 2)
    assert {(fix.lat, fix.lon) for fix in fixes} == {(21.2, 72.83)}
    assert source.fault is None


def test_a_keyboard_scanner(listen, tmp_path):
    os.mkfifo(device := tmp_path / "event0")
    reads = listen(tag_source(f"evdev:{device}"))
    digits = [[(int(digit) or 10) + 1] for digit in "010950110153000310"]
    with device.open("wb", 0) as scanner:
        for chord in [*digits, [42, 30], [48], [29, 27], [4], [11], [76], [28]]:
            for value, codes in ((1, chord), (2, chord), (0, chord[::-1])):
                for code in codes:
                    scanner.write(struct.pack("llHHi", 0, 0, 1, code, value) + bytes(24))
        eventually(lambda: reads)
    assert [read.tag for read in reads] == ["(01)09501101530003(10)Ab(30)5"]


def parameter(kind, body):
    return struct.pack(">HH", kind, len(body) + 4) + body


def message(kind, body=b""):
    return struct.pack(">HII", 0x400 | kind, len(body) + 10, 7) + body


def next_request(stream):
    kind, length, _ = struct.unpack(">HII", stream.read(10))
    stream.read(length - 10)
    return kind - 0x400


def test_an_llrp_portal_that_is_busy_at_first(listen, cleanup):
    server = cleanup.enter_context(socket.create_server(("127.0.0.1", 0)))
    source = tag_source(f"llrp://127.0.0.1:{server.getsockname()[1]}?outside=1&inside=2")
    reads = listen(source)
    cleanup.callback(server.close)
    with server.accept()[0] as reader:
        reader.sendall(message(63, parameter(246, parameter(256, b"\0\2"))))
        assert "another program" in eventually(lambda: source.fault)
    with server.accept()[0] as reader, reader.makefile("rb") as requests:
        reader.sendall(message(63, parameter(246, parameter(256, b"\0\0"))))
        for kind in (3, 21, 20, 24):
            assert next_request(requests) == kind
            reader.sendall(message(kind + 10, parameter(287, bytes(4))))
        assert next_request(requests) == 64
        late = parameter(240, b"\x8d" + EPC + b"\x81\0\2\x82" + (9).to_bytes(8))
        early = parameter(240, parameter(241, b"\0\x60" + EPC) + b"\x81\0\1\x82" + bytes(8))
        for byte in message(61, late + early) + message(62):
            reader.sendall(bytes([byte]))
        assert next_request(requests) == 72
    (read,) = eventually(lambda: reads)
    assert (read.tag, read.direction) == ("urn:epc:id:sgtin:0614141.812345.6789", "in")


class Chip:
    """An MFRC522's registers, with a card that has a 7-byte UID in its field."""

    def __init__(self):
        self.powered, self.registers, self.fifo = True, {0x37: 0x92}, []
        self.card = {b"\x52": b"\x44\x00"}
        for level, part, more in ((0x93, b"\x88\x04\xa2\x3b", 4), (0x95, b"\x1c\x5d\x80\x00", 0)):
            part += bytes([reduce(xor, part)])
            self.card[bytes([level, 0x20])] = part
            self.card[with_crc(level, 0x70, *part)] = with_crc(more)

    def open(self, *_):
        pass

    close = open

    def xfer2(self, data):
        register = data[0] >> 1 & 0x3F
        if not self.powered:
            return [0] * len(data)
        if data[0] & 0x80:
            self.registers[0x0A] = len(self.fifo)
            return [0, self.fifo.pop(0) if register == 0x09 else self.registers.get(register, 0)]
        self.registers[register] = data[1]
        if register == 0x09:
            self.fifo = data[1:]
        if register == 0x0D and self.registers[0x01] == 0x0C:
            self.fifo = list(self.card.get(bytes(self.fifo), b""))
            self.registers[0x04] = 0x20 if self.fifo else 0x01
        return [0] * len(data)


def test_an_mfrc522(listen, monkeypatch):
    assert with_crc(0x50, 0).hex() == "500057cd"
    chip = Chip()
    monkeypatch.setitem(sys.modules, "spidev", SimpleNamespace(SpiDev=lambda: chip))
    source = tag_source("mfrc522", debounce_seconds=600)
    reads = listen(source)
    eventually(lambda: reads)
    chip.powered = False
    assert "no MFRC522 answers" in eventually(lambda: source.fault)
    chip.powered = True
    eventually(lambda: not source.fault)
    assert [read.tag for read in reads] == ["04A23B1C5D8000"]

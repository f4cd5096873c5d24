"""A real gateway and a real Mosquitto, each in a process of its own on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

MOSQUITTO = shutil.which("mosquitto", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


@dataclass(frozen=True)
class Cost:
    """In seconds."""

    wall: float
    cpu: float


@dataclass(frozen=True)
class Served:
    pid: int
    mqtt_port: int
    api: httpx.Client
    start_up: Cost


@contextmanager
def serve(data: Path, token: str, broker_port: int | None = None) -> Iterator[Served]:
    """`sahay serve`, once it is healthy."""
    port, mqtt_port = _free_port(), broker_port or _free_port()
    command = [str(Path(sys.executable).with_name("sahay")), "serve", "--data", str(data)]
    command += ["--host", "127.0.0.1", "--port", str(port), "--tile-url", "off"]
    if broker_port:
        command += ["--broker", f"mqtt://127.0.0.1:{broker_port}"]
    else:
        command += ["--mqtt-port", str(mqtt_port)]
    url, headers = f"http://127.0.0.1:{port}", {"Authorization": f"Bearer {token}"}
    with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=120) as api:
        began = time.perf_counter()
        with running(command) as process:
            _wait(process, lambda: _listening(port) and api.get("/health").is_success)
            start_up = Cost(time.perf_counter() - began, _cpu_seconds(process.pid))
            _wait(process, lambda: api.get("/api/v1/plans/latest").is_success)
            yield Served(process.pid, mqtt_port, api, start_up)


@contextmanager
def mosquitto(folder: Path) -> Iterator[int]:
    """Gives its port. Its queues have no limit, so that a burst is never cut short."""
    port, config = _free_port(), folder / "mosquitto.conf"
    lines = [f"listener {port} 127.0.0.1", f"user {getpass.getuser()}", "allow_anonymous true"]
    config.write_text("\n".join([*lines, "max_queued_messages 0", "log_dest none", ""]))
    with running([str(MOSQUITTO), "-c", str(config)]) as process:
        _wait(process, lambda: _listening(port))
        yield port


@contextmanager
def running(command: list[str]) -> Iterator[subprocess.Popen[bytes]]:
    environment = {name: text for name, text in os.environ.items() if not name.startswith("SAHAY_")}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        try:
            yield process
        finally:
            process.terminate()


def cost_of(pid: int, work: Callable[[], object]) -> Cost:
    """How long `work` takes, and how much of the processor that process uses meanwhile."""
    began, used = time.perf_counter(), _cpu_seconds(pid)
    work()
    return Cost(time.perf_counter() - began, _cpu_seconds(pid) - used)


def least(costs: list[Cost]) -> Cost:
    return Cost(min(cost.wall for cost in costs), min(cost.cpu for cost in costs))


def _cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def _wait(process: subprocess.Popen[bytes], ready: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 180
    while not ready():
        if process.poll() is not None or time.monotonic() > deadline:
            raise RuntimeError(f"{process.args!r} did not start")
        time.sleep(0.02)


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])

"""The agent's peak memory while it spools a long dead zone."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.report import Figure

READS = 100_000

# VmHWM, since getrusage would count the memory of the process that started this one.
_PEAK = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
_AGENT = f"""
import sys, threading, time
import edge.cli
settings = edge.cli.Settings(
    device="door", secret="made-up", broker=sys.argv[1], spool="spool", tags="tags.txt"
)
agent = edge.cli.Agent(settings)
running = threading.Thread(target=agent.run)
running.start()
while agent.pending < {READS} and running.is_alive():
    time.sleep(0.1)
agent.stop()
running.join()
assert agent.pending == {READS}
"""


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        tags = (f"3074257BF7194E40{serial:08X}\n" for serial in range(READS))
        Path(folder, "tags.txt").write_text("".join(tags))
        agent = _peak_mb(_AGENT, folder, f"mqtt://127.0.0.1:{refusing.getsockname()[1]}")
        idle = _peak_mb("", folder)
    detail = f"{agent / idle:.1f} times an idle Python's {idle:.0f} MB"
    yield Figure(f"{READS:,} tag reads: peak memory, MB", agent, detail, at_most=50)


def _peak_mb(code: str, folder: str, *arguments: str) -> float:
    command = [sys.executable, "-c", f"{code}\n{_PEAK}", *arguments]
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])}
    return int(subprocess.check_output(command, cwd=folder, env=environment)) * 1024 / 1e6

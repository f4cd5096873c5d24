import resource
import shlex
from contextlib import closing

import httpx
import pytest

from gateway.store.database import Store
from tests.support.commands import is_healthy, sahay, serving
from tests.support.contents import contents
from tests.support.gateway import CAMP, MqttDevice, batch, fix, furnish
from tests.support.system import eventually, free_port


@pytest.fixture
def running(tmp_path):
    with Store(tmp_path / "data") as store:
        _, secrets = furnish(store)
    port, mqtt_port = free_port(), free_port()
    with (
        serving(tmp_path / "data", port, "--mqtt-port", mqtt_port) as process,
        closing(MqttDevice(mqtt_port, "amb-gps", secrets["amb-gps"])) as device,
    ):
        yield process, port, device


def test_a_folder_in_use_is_backed_up_but_not_served_twice(tmp_path, running):
    _, port, device = running
    device.send(fix(1, CAMP))
    second = sahay("serve", "--data", tmp_path / "data", "--port", port, check=False)
    assert second.returncode == 1
    assert "already running" in " ".join(second.stderr.split())
    assert "1 reading," in sahay("backup", tmp_path / "b.zip", "--data", tmp_path / "data").stdout
    assert "1 reading," in sahay("restore", tmp_path / "b.zip", "--data", tmp_path / "new").stdout


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_full_disk_acknowledges_nothing_and_recovers(tmp_path, running):
    process, port, device = running
    device.send(fix(1, CAMP))
    roomy = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, roomy[1]))
    device.publish(batch(*(fix(seq, CAMP) for seq in range(2, 101))))
    eventually(lambda: not is_healthy(port))
    detail = httpx.get(f"http://127.0.0.1:{port}/health", trust_env=False).json()["detail"]
    assert "readings cannot be stored" in detail
    assert device.messages.empty()

    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, roomy)
    assert device.messages.get(timeout=30) == {"stream": "s", "first": 2, "last": 100}
    eventually(lambda: is_healthy(port))
    process.kill()
    process.wait()
    with Store(tmp_path / "data") as store:
        assert len(contents(store)["readings"]) == 100


def test_certificate_prints_a_command_whose_files_exist(tmp_path):
    said = sahay("certificate", "--data", "my data", cwd=tmp_path).stdout
    command = shlex.split(next(line for line in said.splitlines() if "sahay serve" in line))
    for option in ("--tls-cert", "--tls-key"):
        assert (tmp_path / command[command.index(option) + 1]).is_file()


@pytest.mark.parametrize(
    "options", [("--keep-positions-days", 0), ("--plain-mqtt-port", 0), ("--tls-cert", "missing")]
)
def test_serve_refuses_options_that_make_no_sense(tmp_path, options):
    done = sahay("serve", "--data", tmp_path, "--port", 0, "--mqtt-port", 0, *options, check=False)
    assert done.returncode == 2
    assert options[0] in done.stderr

import json
import tomllib
from base64 import b64decode
from urllib.parse import unquote

import pytest

from gateway.errors import InvalidError
from gateway.store.database import Store
from sahay.cli.devices import add_device
from tests.support.gateway import furnish


def test_settings_hold_the_login_and_a_bad_address_adds_nothing(tmp_path, capsys):
    with pytest.raises(InvalidError, match="--url"):
        add_device("van", url="nowhere", data=tmp_path)
    add_device("van", url="https://relief.example/", data=tmp_path, as_json=True)
    settings = json.loads(capsys.readouterr().out)
    link = json.loads(b64decode(unquote(settings["owntracks_link"].partition("=")[2])))
    assert link["url"] == "https://relief.example/track/owntracks"
    assert link["password"] == tomllib.loads(settings["agent_toml"])["secret"] == settings["secret"]


def test_a_loopback_address_is_pointed_out(tmp_path, capsys):
    add_device("van", data=tmp_path)
    assert "A phone cannot reach http://127.0.0.1:8000" in capsys.readouterr().out


def test_a_vehicle_that_the_operation_lacks_is_pointed_out(tmp_path, capsys):
    with Store(tmp_path) as store:
        furnish(store)
    for device, mount in enumerate([{"vehicle": "amb-1"}, {"warehouse": "west"}]):
        add_device(str(device), data=tmp_path, **mount)
        assert "no vehicle" not in capsys.readouterr().out
    add_device("phone", vehicle="amb1", data=tmp_path)
    assert "The operation has no vehicle amb1" in capsys.readouterr().out

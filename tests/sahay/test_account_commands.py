import json

import pytest

from gateway.store.accounts import device_with_secret, user_with_token
from gateway.store.audit import audit_entries
from gateway.store.database import Store
from sahay.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, status=0):
        with pytest.raises(SystemExit) as ended:
            main([*command.split(), "--data", str(tmp_path)])
        assert ended.value.code == status
        return "".join(capsys.readouterr())

    return run


def test_a_mistyped_folder_is_not_an_empty_gateway(run, tmp_path):
    assert "no gateway keeps its data here" in run("user list", status=2)
    assert list(tmp_path.iterdir()) == []


def test_accounts_are_added_listed_and_revoked(run, tmp_path):
    token = json.loads(run("user add driver --role field --vehicle boat-2 --person a --json"))[
        "token"
    ]
    secret = json.loads(run("device add gps --json"))["secret"]
    assert run("user list").splitlines()[1].split() == ["driver", "field", "boat-2", "-", "a", "-"]
    run("user revoke driver")
    run("device revoke gps")
    assert json.loads(run("device list --json"))[0]["revoked"]
    assert "no user named 'nobody'" in run("user revoke nobody", status=2)
    with Store(tmp_path) as store, store.read() as db:
        assert (user_with_token(db, token), device_with_secret(db, secret)) == (None, None)
        assert audit_entries(db, 1)[0].action == "device revoke gps"

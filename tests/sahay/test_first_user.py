import re
import sys

from gateway.store.accounts import list_users, user_with_token
from gateway.store.database import Store
from sahay.cli.first_user import welcome_first_user

URL = "http://127.0.0.1:8000"


def test_a_terminal_gets_a_link_once(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    with Store(tmp_path) as store:
        welcome_first_user(store, URL)
        welcome_first_user(store, URL)
        (token,) = re.findall(rf"{URL}/\?token=(\w+)", capsys.readouterr().out)
        with store.read() as db:
            assert user_with_token(db, token).role == "coordinator"


def test_a_log_gets_advice_and_no_token(tmp_path, capsys):
    with Store(tmp_path) as store:
        welcome_first_user(store, URL)
        with store.read() as db:
            assert list_users(db) == []
    assert "sahay user add NAME --role coordinator" in capsys.readouterr().out

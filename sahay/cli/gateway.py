"""The commands that set up and run a gateway."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from sahay.cli.running import log_to_terminal, stop_signal

if TYPE_CHECKING:
    from sqlalchemy import Connection

DEFAULT_DATA = Path("sahay-data")

Data = Annotated[
    Path, typer.Option(envvar="SAHAY_DATA", metavar="DIR", help="The gateway's data folder.")
]
Port = Annotated[
    int, typer.Option(envvar="SAHAY_PORT", min=0, max=65535, help="For the map and the API.")
]
MqttPort = Annotated[
    int, typer.Option(envvar="SAHAY_MQTT_PORT", min=0, max=65535, help="For devices.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: sahay load flood --data gateway")(load)
    app.command(epilog="Example: sahay serve --data gateway --host 0.0.0.0")(serve)
    users = typer.Typer(help="The people who may use a gateway.", no_args_is_help=True)
    users.command("add", epilog="Example: sahay user add desk --role coordinator")(add_user)
    app.add_typer(users, name="user")


def load(
    path: Annotated[Path, typer.Argument(help="The operation.")], data: Data = DEFAULT_DATA
) -> None:
    """Put an operation into the gateway's store. Readings, accounts and plans stay."""
    from gateway.store.operation import save_operation
    from planner.files import read_operation

    operation = read_operation(path)
    with _writing(data) as db:
        save_operation(db, operation, time.time())
    print(
        f"Loaded {len(operation.warehouses)} warehouses, {len(operation.places)} places "
        f"and {len(operation.needs)} needs into {data}."
    )
    for note in operation.notes:
        print(note)


def add_user(
    name: str,
    role: Annotated[Literal["coordinator", "field", "viewer"], typer.Option(help="What they do.")],
    data: Data = DEFAULT_DATA,
    as_json: AsJson = False,
) -> None:
    """Add a user and print their token."""
    from gateway.store import accounts

    with _writing(data) as db:
        token = accounts.add_user(db, name, role)
    if as_json:
        print(json.dumps({"name": name, "role": role, "token": token}))
    else:
        print(f"Added {name} as {role}. Keep this token, as it is not shown again:\n\n  {token}\n")
        print(f"To sign in, add /?token={token} to the gateway's address.")


def serve(
    data: Data = DEFAULT_DATA,
    host: Annotated[
        str, typer.Option(envvar="SAHAY_HOST", help="Use 0.0.0.0 to let other machines in.")
    ] = "127.0.0.1",
    port: Port = 8000,
    mqtt_port: MqttPort = 1883,
    broker: Annotated[
        str | None,
        typer.Option(envvar="SAHAY_BROKER", metavar="URL", help="In place of the embedded broker."),
    ] = None,
) -> None:
    """Run the gateway: broker, store, planner, API and map."""
    stop = stop_signal()
    from gateway.service import Options, run_gateway

    log_to_terminal()
    with run_gateway(Options(data, host, port, mqtt_port, broker)) as gateway:
        print(f"Map and API  {gateway.url}\nDevices      {gateway.broker_url}")
        print(f"Data         {data.resolve()}\nCtrl-C stops it.", flush=True)
        while not stop.wait(0.5):  # On Windows a wait with no end ignores Ctrl-C.
            pass


@contextmanager
def _writing(data: Path) -> Iterator["Connection"]:
    from gateway.store.database import Store

    with Store(data) as store, store.write() as db:
        yield db

"""The commands for the devices that send readings."""

from typing import TYPE_CHECKING, Annotated

import typer

from sahay.cli.gateway import DEFAULT_DATA, AsJson, Data

if TYPE_CHECKING:
    from gateway.setup import DeviceSettings


def register(app: typer.Typer) -> None:
    devices = typer.Typer(help="The devices that may send readings.", no_args_is_help=True)
    devices.command("add", epilog="Example: sahay device add door-1 --warehouse west")(add_device)
    app.add_typer(devices, name="device")


def add_device(
    device: Annotated[str, typer.Argument(metavar="ID")],
    *,
    warehouse: Annotated[str | None, typer.Option(metavar="ID", help="It is at this door.")] = None,
    vehicle: Annotated[str | None, typer.Option(metavar="ID", help="It rides on this.")] = None,
    url: Annotated[
        str | None, typer.Option(help="Where phones reach the gateway, if not as last served.")
    ] = None,
    broker: Annotated[
        str | None, typer.Option(help="Where devices reach the broker, if not as last served.")
    ] = None,
    data: Data = DEFAULT_DATA,
    as_json: AsJson = False,
) -> None:
    """Add a device, and print ready settings for a Pi, an Arduino or a phone."""
    import json

    from msgspec import to_builtins

    from gateway.setup import device_settings
    from gateway.store import accounts
    from gateway.store.addresses import ADDRESSES, Addresses
    from gateway.store.database import Store

    # One transaction, so that a bad address leaves no device whose secret nobody saw.
    with Store(data) as store, store.write() as db:
        served = ADDRESSES.get(db)
        secret = accounts.add_device(db, device, warehouse, vehicle)
        addresses = Addresses(url or served.url, broker or served.broker)
        settings = device_settings(device, secret, addresses)
    print(json.dumps(to_builtins(settings)) if as_json else _as_text(settings))


def _as_text(settings: "DeviceSettings") -> str:
    sections = [
        f"Added {settings.id}. Keep its secret, as it is not shown again:\n"
        f"SAHAY_SECRET={settings.secret}",
        "Raspberry Pi: save as FILE, choose the sensors, and run `sahay-edge run --config FILE`\n"
        + settings.agent_toml,
        f"Arduino: save as settings.h beside the sketch\n{settings.sketch_header}",
        f"OwnTracks: HTTP mode, username {settings.id}, the secret as password\n"
        f"{settings.owntracks_url}\nOr open this link on the phone:\n{settings.owntracks_link}",
        f"Traccar Client: server URL (any device identifier will do)\n{settings.traccar_url}",
        f"OsmAnd: Trip recording, Online tracking, Web address\n{settings.osmand_url}",
        "\n".join(settings.warnings),
    ]
    return "\n\n".join(section.rstrip() for section in sections if section)

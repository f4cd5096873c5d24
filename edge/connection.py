"""A device's MQTT session, kept alive by paho's thread and reported as events."""

import re
from collections.abc import Callable
from enum import Enum, auto
from typing import Any
from urllib.parse import urlsplit

import msgspec
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from edge.errors import SettingError
from edge.protocol import Ack, ack_topic, readings_topic

_LOGIN_REFUSALS = ("Bad user name or password", "Not authorized")
_HOST = re.compile(r"[\w-]{1,63}(\.[\w-]{1,63})*\.?|[0-9a-f:.]*:[0-9a-f:.]*(%\w+)?", re.ASCII)


class Link(Enum):
    READY = auto()
    """Logged in and subscribed, so no acknowledgement can be missed."""
    DOWN = auto()
    REFUSED = auto()
    HUNG_UP = auto()
    """Closed with no answer to the login, as amqtt does for a wrong secret."""


Event = Link | Ack


def broker_address(url: str) -> tuple[str, int]:
    advice = "Write it as mqtt://HOST or mqtt://HOST:PORT."
    if "@" in url:
        raise SettingError(f"The login does not belong in the broker's URL. {advice}")
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError as error:
        raise SettingError(f"Cannot use the broker URL {url!r}: {error}. {advice}") from error
    if parts.scheme not in ("mqtt", "tcp") or not _HOST.fullmatch(host) or port == 0:
        raise SettingError(f"Cannot use the broker URL {url!r}. {advice}")
    return host, port or 1883


class Connection:
    """The callbacks only pass events on, so that nothing can kill the network thread."""

    def __init__(
        self, device: str, secret: str, stream: str, report: Callable[[Event], None]
    ) -> None:
        self._device = device
        self._report = report
        self._answered = False
        self._accepted = False
        self._client = Client(CallbackAPIVersion.VERSION2, client_id=f"{device}-{stream}")
        self._client.username_pw_set(device, secret)
        self._client.reconnect_delay_set(1, 15)
        self._client.on_connect = self._on_connect
        self._client.on_connect_fail = lambda *_: report(Link.DOWN)
        self._client.on_subscribe = self._on_subscribe
        self._client.on_message = self._on_message
        self._client.on_disconnect = self._on_disconnect

    def open(self, host: str, port: int) -> None:
        self._client.connect_async(host, port)
        self._client.loop_start()

    def publish(self, payload: bytes) -> None:
        # QoS 0: the spool is the only queue, and only the gateway's acknowledgement counts.
        self._client.publish(readings_topic(self._device), payload)

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _on_connect(self, client: Client, _: Any, __: Any, reason: ReasonCode, ___: Any) -> None:
        self._answered, self._accepted = True, not reason.is_failure
        if self._accepted:
            client.subscribe(ack_topic(self._device))
        elif str(reason) in _LOGIN_REFUSALS:
            self._report(Link.REFUSED)
        else:
            self._report(Link.DOWN)

    def _on_subscribe(
        self, _: Client, __: Any, ___: int, reasons: list[ReasonCode], *_rest: Any
    ) -> None:
        self._report(Link.REFUSED if any(each.is_failure for each in reasons) else Link.READY)

    def _on_message(self, _: Client, __: Any, message: MQTTMessage) -> None:
        try:
            ack = msgspec.json.decode(message.payload, type=Ack)
        except (msgspec.DecodeError, ValueError, RecursionError):
            return
        self._report(ack)

    def _on_disconnect(self, _: Client, __: Any, ___: Any, reason: ReasonCode, *_rest: Any) -> None:
        if not self._answered:
            self._report(Link.DOWN if reason == "Keep alive timeout" else Link.HUNG_UP)
        elif self._accepted:
            self._report(Link.DOWN)
        self._answered = self._accepted = False

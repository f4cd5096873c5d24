"""paho, with many packets to a system call.

On its own paho makes four calls to read a packet and two to write one, and each lets another
thread take the interpreter lock. That costs more than storing the reading does.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from paho.mqtt.client import Client, MQTTMessageInfo
from paho.mqtt.enums import MessageType, MQTTErrorCode

READ_BYTES = 256 * 1024
SUCCESS = MQTTErrorCode.MQTT_ERR_SUCCESS


class _Held(threading.local):
    packets: bytearray | None = None


class BufferedClient(Client):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        self._received = BytesIO()
        self._unread = 0
        self._held = _Held()
        super().__init__(*arguments, **options)

    @contextmanager
    def one_write(self) -> Iterator[None]:
        """What this thread publishes at QoS 0 within the block is sent at its end."""
        connection = self.socket()
        self._held.packets = packets = bytearray()
        try:
            yield
        finally:
            self._held.packets = None
            if packets and self.socket() is connection:
                # As a PUBACK, because paho does nothing more once it has written one.
                super()._packet_queue(MessageType.PUBACK, packets, 0, 1)

    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        try:
            chunk = super()._sock_recv(READ_BYTES)
        except BlockingIOError:
            return SUCCESS
        except OSError:
            chunk = b""
        # With nothing received, paho reads the end of the stream and reconnects.
        self._received, self._unread = BytesIO(chunk), len(chunk) or -1
        with self.one_write():
            while (result := super().loop_read()) == SUCCESS and self._unread > 0:
                pass
        return result

    def _sock_recv(self, bufsize: int) -> bytes:
        if not self._unread:
            raise BlockingIOError
        data = self._received.read(bufsize)
        self._unread -= len(data)
        return data

    def _packet_queue(
        self,
        command: int,
        packet: bytes | bytearray,
        mid: int,
        qos: int,
        info: MQTTMessageInfo | None = None,
    ) -> MQTTErrorCode:
        needs_no_reply = command == MessageType.PUBACK or (command, qos) == (MessageType.PUBLISH, 0)
        if self._held.packets is None or not needs_no_reply:
            return super()._packet_queue(command, packet, mid, qos, info)
        self._held.packets += packet
        return SUCCESS

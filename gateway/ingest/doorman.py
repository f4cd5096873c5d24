"""Checks an MQTT login before amqtt sees the connection.

On its own amqtt ends a client's session before it checks the password of a newcomer with the same
client id, publishes a will to any topic, and reads a packet of any size.
"""

import asyncio
from collections.abc import Callable

from amqtt.adapters import BufferReader, ReaderAdapter, StreamReaderAdapter
from amqtt.errors import MQTTError
from amqtt.mqtt.connack import NOT_AUTHORIZED, ConnackPacket
from amqtt.mqtt.connect import ConnectPacket

MAX_PACKET_BYTES = 1_000_000
LOGIN_SECONDS = 30
CONNECT = b"\x10"

CheckLogin = Callable[[str, str], bool]


class BoundedReader(ReaderAdapter):  # type: ignore[misc]
    """Gives `first`, then the stream, and ends at a packet that is too large."""

    def __init__(
        self, stream: asyncio.StreamReader, writer: asyncio.StreamWriter, first: bytes = b""
    ) -> None:
        self._transport = writer.transport
        self._first = BufferReader(first)
        self._unread = len(first)
        self._rest = StreamReaderAdapter(stream)

    async def read(self, n: int = -1) -> bytes:
        if n > MAX_PACKET_BYTES:
            self._transport.abort()  # amqtt would swallow the error and keep the socket.
            raise ConnectionResetError(f"a packet is over {MAX_PACKET_BYTES} bytes")
        if self._unread <= 0:
            return bytes(await self._rest.read(n))
        self._unread -= n
        return bytes(await self._first.read(n))

    def feed_eof(self) -> None:
        self._rest.feed_eof()


async def admit(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, check_login: CheckLogin
) -> BoundedReader | None:
    """The connection as amqtt may read it, or None if the login fails."""
    try:
        async with asyncio.timeout(LOGIN_SECONDS):
            # A modem that redials may begin in mid-packet, and must not be kept waiting.
            if await reader.readexactly(1) != CONNECT:
                return None
            connect = await ConnectPacket.from_stream(BoundedReader(reader, writer, CONNECT))
    except (MQTTError, ValueError, EOFError):
        return None
    if not await asyncio.to_thread(check_login, connect.username or "", connect.password or ""):
        writer.write(ConnackPacket.build(0, NOT_AUTHORIZED).to_bytes())
        await writer.drain()
        return None
    return BoundedReader(reader, writer, _confined(connect))


def _confined(connect: ConnectPacket) -> bytes:
    """The same login, in a session that can neither displace another's nor outlive itself."""
    connect.client_id = f"{connect.username}/{connect.client_id}"
    connect.clean_session_flag = True
    connect.will_flag = False
    return bytes(connect.to_bytes())

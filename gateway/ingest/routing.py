"""amqtt, finding a message's subscribers by its topic instead of trying every subscription."""

from typing import Any

from amqtt.broker import Broker
from amqtt.mqtt.publish import PublishPacket
from amqtt.session import Session

from edge.protocol import ALL_READINGS_TOPIC

MAX_UNSENT_READINGS_BYTES = 64_000_000
MAX_UNSENT_ACKS_BYTES = 1_000_000


class _Subscriptions(dict[str, list[tuple[Session, int]]]):
    def __repr__(self) -> str:
        """amqtt spells out all of them at each new one, for a log that is off."""
        return f"<{len(self)} subscriptions>"


class DirectBroker(Broker):  # type: ignore[misc]
    """Relies on the topic rules: the only wildcard is the gateway's, for all readings."""

    async def start(self) -> None:
        await super().start()
        self._subscriptions = _Subscriptions()

    async def _broadcast_message(self, _: Session, topic: str, data: bytes, *__: Any) -> None:
        is_reading = topic.endswith("/readings")
        limit = MAX_UNSENT_READINGS_BYTES if is_reading else MAX_UNSENT_ACKS_BYTES
        # QoS 0: a sender repeats whatever the gateway has not acknowledged.
        packet = PublishPacket.build(topic, data, None, False, 0, False).to_bytes()
        for session, _qos in self._subscriptions.get(
            ALL_READINGS_TOPIC if is_reading else topic, ()
        ):
            handler = self._get_handler(session)
            if handler and handler.writer and session.transitions.is_connected():
                transport = handler.writer._writer.transport
                if not transport.is_closing() and transport.get_write_buffer_size() < limit:
                    transport.write(packet)

    async def _publish_retained_messages_for_subscription(self, *_: Any) -> None:
        """Nothing is retained, and amqtt would look once for each subscription at each login."""

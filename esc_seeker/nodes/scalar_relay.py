"""The scalar_relay node: one number from any topic, passed on as the seeker's stamped signal."""

import importlib
import sys
from typing import Any

from geometry_msgs.msg import Vector3Stamped
from rclpy.qos import qos_profile_sensor_data

from esc_seeker.errors import InputError
from esc_seeker.nodes import messages
from esc_seeker.nodes.base import ERROR, OK, WARN, SettingsNode, Status, run_node
from esc_seeker.robot import topics

_SEARCH_PERIOD = 0.2


class ScalarRelayNode(SettingsNode):
    """It passes on nothing that it cannot read, so the guard finds the sensor stale."""

    def __init__(self) -> None:
        super().__init__("scalar_relay", ("field",))
        field = self.settings.field
        if not field.topic:
            raise InputError("field.topic is empty. Name the topic that carries the reading.")
        try:
            self._topic = self.resolve_topic_name(field.topic)
        except (ValueError, RuntimeError):
            raise InputError(f"field.topic is {field.topic!r}, which is no topic's name.") from None
        self._signal = self.advertise(topics.SIGNAL, Vector3Stamped)
        if self._topic == self._signal.topic_name:
            raise InputError(f"field.topic is {self._topic}, which this node publishes. Unset it.")
        self._status: Status = WARN, f"waiting for {self._topic}"
        self._search = self.every(_SEARCH_PERIOD, self._subscribe)

    def status(self) -> Status:
        return self._status

    def _subscribe(self) -> None:
        """The message's type is whatever is published."""
        for publisher in self.get_publishers_info_by_topic(self._topic)[:1]:
            package, _, name = publisher.topic_type.rpartition("/")
            try:
                kind = getattr(importlib.import_module(package.replace("/", ".")), name)
            except (ImportError, AttributeError):
                self._fail(f"{self._topic} is a {publisher.topic_type}. Install its package here.")
                return
            self.create_subscription(kind, self._topic, self._relay, qos_profile_sensor_data)
            self._search.cancel()

    def _relay(self, message: Any) -> None:
        field, value = self.settings.field, message
        try:
            for part in field.topic_key.split("."):
                value = value[int(part)] if part.isdigit() else getattr(value, part)
            reading = float(value)
        except (AttributeError, IndexError, TypeError, ValueError):
            names = ", ".join(message.get_fields_and_field_types())
            self._fail(
                f"field.topic_key is {field.topic_key!r}, which is no number in a message of"
                f" {self._topic}. Its parts are {names}."
            )
            return
        stamp = getattr(getattr(message, "header", None), "stamp", None)
        if stamp is None or not messages.seconds(stamp):
            stamp = self.get_clock().now().to_msg()
        self._signal.publish(messages.signal_message("scalar", stamp, reading))
        self._status = OK, f"{reading:g} {field.unit}".strip()

    def _fail(self, reason: str) -> None:
        self._status = ERROR, reason
        self.get_logger().error(reason, throttle_duration_sec=5.0)


def main() -> int:
    return run_node(ScalarRelayNode)


if __name__ == "__main__":
    sys.exit(main())

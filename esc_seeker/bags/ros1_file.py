"""A ROS 1 bag, whose messages are handed on as ROS 2 would serialise them."""

from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from esc_seeker.bags.messages import typestore
from esc_seeker.errors import InputError
from esc_seeker.extras import library


class Ros1File:
    def __init__(self, path: Path) -> None:
        self.is_damaged = False
        self._reader = library("rosbags.rosbag1", "A ROS 1 bag").Reader(path)
        self.close = self._reader.close
        try:
            self._reader.open()
        except Exception:  # rosbags lets out whatever its parsing meets
            raise InputError(f"{path}: is cut short or damaged. Run: rosbag reindex") from None
        self.channels: dict[int, tuple[str, str]] = {
            each.id: (each.topic, each.msgtype.replace("tf/msg/tfM", "tf2_msgs/msg/TFM"))
            for each in self._reader.connections
        }
        self.counts = Counter({each.id: each.msgcount for each in self._reader.connections})

    def messages(self, keys: Collection[int]) -> Iterator[tuple[int, int, bytes]]:
        wanted = [each for each in self._reader.connections if each.id in keys]
        try:
            for connection, log_time, data in self._reader.messages(wanted):
                converted = typestore().ros1_to_cdr(data, self.channels[connection.id][1])
                yield connection.id, log_time, bytes(converted)
        except Exception:
            self.is_damaged = True

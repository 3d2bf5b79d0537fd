"""The time from a sample leaving the base to its command arriving on cmd_vel.

That is three Python processes: photoresistor, seeker and guard. The times are the middleware's
own, which rclpy gives from Iron on. Run: python benchmarks/robot_latency.py [--seeker NAME]
"""

import argparse
from typing import Any

import numpy as np
from geometry_msgs.msg import TwistStamped
from robot_rig.rig import virtual_rig

from esc_seeker.nodes import messages
from esc_seeker.nodes.sensor_state import SENSOR_STATE, SensorState
from esc_seeker.robot import topics

SAMPLES = 800


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeker", default="homing")
    seeker = parser.parse_args().seeker
    sent: dict[float, int] = {}
    arrived: dict[float, int] = {}

    def note(times: dict[float, int], field: str) -> Any:
        def on_message(message: Any, info: Any) -> None:
            times.setdefault(round(messages.seconds(message.header.stamp), 3), info[field])

        return on_message

    # A lamp that is bright and far keeps the seeker at work throughout.
    far_lamp = {"source.x": 9.0, "source.y": 9.0, "source.brightness": 15.0}
    with virtual_rig(seeker, far_lamp) as rig:
        rig.wait_until_ready()
        listen = rig.node.create_subscription
        listen(SensorState, SENSOR_STATE.name, note(sent, "source_timestamp"), 100)
        listen(TwistStamped, topics.CMD_VEL.name, note(arrived, "received_timestamp"), 100)
        rig.call("seeker/start")
        rig.wait_until(lambda: len(arrived) > SAMPLES, "the commands")
    delays = [(arrived[stamp] - sent[stamp]) / 1e6 for stamp in arrived.keys() & sent.keys()]
    median, high, most = np.percentile(delays, [50, 99, 100])
    print(
        f"{seeker}, {len(delays)} samples: median {median:.1f} ms, 99% under {high:.1f} ms,"
        f" longest {most:.1f} ms"
    )


if __name__ == "__main__":
    main()

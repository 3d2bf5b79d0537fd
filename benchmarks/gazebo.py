"""Gazebo: how well the robot tracks a command, and how fast it runs with and without ROS.

Usage: python benchmarks/gazebo.py [classic | modern]
"""

import math
import os
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from esc_seeker.experiments.backends import check_backend, open_body, run_once
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.body import Body

STEP = 0.02


def travel(body: Body, speed: float, yaw_rate: float, dt: float = STEP) -> tuple[float, float]:
    """The mean speed and yaw rate over 5 s of one command."""
    distance = turn = 0.0
    seconds = 5.0
    for _ in range(round(seconds / dt)):
        x, y, yaw = body.x, body.y, body.yaw
        body.advance(speed, yaw_rate, body.arm_angle, dt)
        turn += math.remainder(body.yaw - yaw, math.tau)
        distance += (body.x - x) * math.cos(yaw) + (body.y - y) * math.sin(yaw)
    return distance / seconds, turn / seconds


def processor_seconds() -> float:
    """Of this process and of the children that it has waited for."""
    return sum(os.times()[:4])


def main() -> None:
    version = sys.argv[1] if sys.argv[1:] else "auto"
    values = {"run.simulator": "gazebo", "gazebo.version": version, "graph.real_time_factor": 0}
    settings = resolve("paper", "rotating", values)
    check_backend(settings, through_ros=True)  # so that the plugin's build is not timed
    began = time.perf_counter()
    with closing(open_body(settings)) as body:
        print(f"start of the server: {time.perf_counter() - began:.1f} s")
        print(f"0.2 m/s gives {travel(body, 0.2, 0.0)[0]:.4f}")
        print(f"1 rad/s gives {travel(body, 0.0, 1.0)[1]:.4f}")
    for label, through_ros in (("without ROS", False), ("with the ROS graph", True)):
        with tempfile.TemporaryDirectory() as folder:
            bag = Path(folder) / "bag" if through_ros else None
            began, used = time.perf_counter(), processor_seconds()
            simulated = run_once(settings, through_ros=through_ros, bag=bag).time[-1]
            wall, used = time.perf_counter() - began, processor_seconds() - used
        print(
            f"{label}: {simulated:.2f} s simulated, {simulated / wall:.1f} times real time"
            f" with the start ({simulated / used:.1f} by processor time)"
        )


if __name__ == "__main__":
    main()

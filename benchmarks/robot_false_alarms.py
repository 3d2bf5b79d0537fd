"""What the checks of the inputs' health say of robots that are healthy. It should be nothing.

python benchmarks/robot_false_alarms.py bag PATH    # a recorded robot, by its own stamps
python benchmarks/robot_false_alarms.py rooms 300   # runs of any_room
python benchmarks/robot_false_alarms.py virtual 600 # seconds of the virtual robot's nodes
"""

import argparse
import math
import re
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.robot.lidar_mount import Transform
from esc_seeker.robot.scan import Scan
from esc_seeker.safety.guard import Guard
from esc_seeker.safety.health import InputHealth
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.referee import Referee

_EPOCH = 1e9
_REPLAYED = ("/odom", "/scan", "/sensor_state", "/cmd_vel", "/tf_static")


def problems_in_bag(path: Path) -> tuple[Counter[str], int]:
    """Of the base and the lidar, and the number of their messages."""
    from rosbags.highlevel import AnyReader

    health = InputHealth(resolve(robot_scenarios()))
    stamped: list[tuple[float, str, Any]] = []
    with AnyReader([path]) as bag:
        for connection, _, data in bag.messages(
            [c for c in bag.connections if c.topic in _REPLAYED]
        ):
            message: Any = bag.deserialize(data, connection.msgtype)
            if connection.topic == "/tf_static":
                for each in message.transforms:
                    at, q = each.transform.translation, each.transform.rotation
                    pose = (at.x, at.y, at.z), (q.x, q.y, q.z, q.w)
                    health.transform(Transform(each.header.frame_id, each.child_frame_id, *pose))
            else:
                stamp = message.header.stamp
                stamped.append((stamp.sec + stamp.nanosec / 1e9, connection.topic, message))
    problems: Counter[str] = Counter()
    for now, topic, message in sorted(stamped, key=lambda each: each[0]):
        # Before the message, when the gap is at its longest. The bag has no seeker and no arm.
        found = [*health.faults(now), *health.warnings(now)]
        problems.update(
            each.reason for each in found if each.input == "base" or health.has_heard(each.input)
        )
        _replay(health, now, topic, message)
    return problems, len(stamped)


def _replay(health: InputHealth, now: float, topic: str, message: Any) -> None:
    if topic == "/odom":
        at, q = message.pose.pose.position, message.pose.pose.orientation
        health.odometry(now, now, (at.x, at.y, 2 * math.atan2(q.z, q.w)))
    elif topic == "/scan":
        scan = Scan(now, message.angle_min, message.angle_increment, message.ranges)
        health.scan(now, scan, message.header.frame_id, message.range_max)
    elif topic == "/sensor_state":
        health.base(message.battery, motors_on=message.torque)
    else:
        health.sent(message.twist.linear.x, message.twist.angular.z)


def problems_in_run(settings: Settings) -> set[str]:
    """The direct simulator's loop, with every sample also given to the checks."""
    body = KinematicBody(settings, layout_of(settings))
    plant, pilot = Plant(settings, body), Pilot(settings)
    guard, referee = Guard(settings.guard, settings.arm), Referee(settings, plant)
    robots_own = resolve(robot_scenarios()).guard
    health = InputHealth(replace(settings, guard=robots_own))
    problems, scan = set[str](), None
    while not referee.is_over(pilot.seeker.state):
        now, odometry = plant.time, plant.odometry
        pose = odometry.x, odometry.y, math.remainder(odometry.yaw, math.tau)
        if plant.scan is not scan and plant.scan is not None:
            scan = plant.scan
            guard.see(scan)
            stamped = replace(scan, stamp=_EPOCH + scan.stamp)
            health.scan(now, stamped, "base_scan", settings.lidar.max_range)
        health.arm(now, _EPOCH + now, body.arm_angle)
        health.odometry(now, _EPOCH + now, pose)
        health.sample(now, _EPOCH + now, plant.signal)
        command = guard.limit(*pilot.step(now, plant.signal, body.arm_angle, *pose, scan))
        health.command(now, _EPOCH + now, *command)
        health.sent(*command)
        problems.update(each.reason for each in health.faults(now))
        if health.jump:
            problems.add("odometry jumped")
        plant.advance(*command)
    return problems


def report_rooms(runs: int, seeker: str) -> None:
    with_problems = 0
    for seed in range(runs):
        settings = resolve("any_room", seeker, {"run.seed": seed, "run.time_limit": 60})
        if problems := problems_in_run(settings):
            with_problems += 1
            print(f"Seed {seed}: {', '.join(sorted(problems))}", flush=True)
    print(f"{with_problems} of {runs} runs raised a fault.")


def report_virtual(seconds: float, seeker: str) -> None:
    from robot_rig.rig import virtual_rig

    # The lamp wanders off, so that the robot has work to do throughout.
    drifting = {"source.velocity_x": 0.03, "source.velocity_y": 0.02}
    wall = {"x": 10.0, "y": 4.0, "length": 40.0, "width": 0.1, "yaw_deg": 33.7, "height": 0.2}
    values = drifting | {f"obstacles.wall.{key}": value for key, value in wall.items()}
    with virtual_rig(seeker, values) as rig:
        rig.wait_until_ready()
        rig.call("seeker/start")
        rig.lines.clear()
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            rig.watch(1.0)
            if rig.state == "idle":  # the guard has logged why
                rig.call("seeker/start")
        said = (re.search(r"^(\w+): \[(WARN|ERROR)\].*?\]: ([^.]*)", line) for line in rig.lines)
        counts = Counter(" ".join(match.groups()) for match in said if match)
        path = np.hypot(*np.diff(np.array(rig.track)[:, 1:3], axis=0).T).sum()
        print(f"After {seconds:g} s and {path:.1f} m, the seeker is {rig.state}. Lines logged:")
    for line, count in counts.most_common():
        print(f"{count:5} {line}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("robot", choices=("bag", "rooms", "virtual"))
    parser.add_argument("which")
    parser.add_argument("--seeker", default="homing")
    args = parser.parse_args()
    if args.robot == "bag":
        problems, messages = problems_in_bag(Path(args.which))
        print(f"{messages} messages. Problems: {dict(problems) or 'none'}")
    elif args.robot == "rooms":
        report_rooms(int(args.which), args.seeker)
    else:
        report_virtual(float(args.which), args.seeker)


if __name__ == "__main__":
    main()

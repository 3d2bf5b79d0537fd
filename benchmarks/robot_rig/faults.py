"""Each fault that the robot must stop for, and how to cause it."""

import math
import os
import random
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sensor_msgs.msg import Illuminance

from esc_seeker.nodes import messages
from esc_seeker.robot import topics

from .rig import Rig

# Prepares a fault, and returns what sets it off.
Cause = Callable[[Rig], Callable[[], None]]


@dataclass(frozen=True)
class Fault:
    name: str
    cause: Cause
    reason: str  # that the guard logs, if it is there to log one
    needs_new_launch: bool = False
    kills: str = ""  # the one node that must be started again


def played(fault: str) -> Cause:
    return lambda rig: lambda: rig.play(fault)


def signalled(number: signal.Signals, *names: str) -> Cause:
    def prepare(rig: Rig) -> Callable[[], None]:
        def send() -> None:
            for name in names:
                os.kill(rig.pid(name), number)

        return send

    return prepare


def killed(title: str, node: str, reason: str) -> Fault:
    return Fault(f"SIGKILL to {title}", signalled(signal.SIGKILL, node), reason, True, node)


def injected(topic: topics.Topic, make: Callable[[Any], Any]) -> Cause:
    """One bad message, among the good ones."""

    def prepare(rig: Rig) -> Callable[[], None]:
        def message() -> Any:
            return make(rig.node.get_clock().now().to_msg())

        publisher = rig.node.create_publisher(type(message()), topic.name, 10)
        rig.wait_until(publisher.get_subscription_count, "the guard")
        rig.watch(0.5)  # for the other side to know of it too
        return lambda: publisher.publish(message())

    return prepare


def _nan_lux(stamp: Any) -> Any:
    return messages.stamped(Illuminance(illuminance=math.nan), stamp, "")


# Something for the lidar to see, all along the way of a robot that drives straight on.
WALL = {"x": 98.0, "y": -1.0, "length": 200.0, "width": 0.1}
ALONG_A_WALL = {f"obstacles.wall.{key}": value for key, value in WALL.items()}

_GRAPH = ("seeker", "servo_dither", "photoresistor", "guard", "guard_standby")
_NAN_ANGLE = injected(topics.ARM, lambda stamp: messages.arm_message(stamp, math.nan))
_NAN_COMMAND = injected(
    topics.SEEKER_COMMAND, lambda stamp: messages.command_message(stamp, math.nan, 0.0)
)
FAULTS = (
    Fault("Servo unplugged", played("servo_unplugged"), "arm stale"),
    Fault("Sensor silent", played("sensor_silent"), "sensor stale"),
    Fault("NaN in sensor_state", played("sensor_nan"), "sensor stale"),
    Fault("NaN in illuminance", injected(topics.ILLUMINANCE, _nan_lux), "sensor not finite"),
    Fault("NaN in the arm angle", _NAN_ANGLE, "arm not finite"),
    Fault("NaN in the command", _NAN_COMMAND, "command not finite"),
    Fault("NaN in odom", played("odom_nan"), "odometry not finite"),
    Fault("NaN in scan", played("scan_nan"), "lidar blind"),
    Fault("Zeros in scan", played("scan_zero"), "lidar blind"),
    Fault("1e100 in odom", played("odom_huge"), "odometry out of range"),
    Fault("Lidar silent", played("scan_silent"), "scan stale"),
    Fault("OpenCR repeats old values", played("sensor_frozen"), "sensor stale"),
    Fault("Sensor stuck at zero", played("sensor_zero"), "sensor stale"),
    Fault("Clock jumps back", played("clock_back"), "clock went back"),
    Fault("SIGKILL to the guard", signalled(signal.SIGKILL, "guard"), "guard restarted"),
    Fault("The guard hangs", signalled(signal.SIGSTOP, "guard"), "The guard is silent", True),
    Fault("Servo overload", played("servo_overload"), "arm stale", True),
    Fault("Arm jammed", played("arm_jammed"), "arm stale", True),
    killed("the seeker", "seeker", "command stale"),
    killed("the reader", "photoresistor", "sensor stale"),
    killed("the driver", "servo_dither", "arm stale"),
    Fault("SIGINT to the graph", signalled(signal.SIGINT, *_GRAPH), "", True),
    Fault("SIGTERM to the graph", signalled(signal.SIGTERM, *_GRAPH), "", True),
    Fault("Ctrl-Z to the graph", signalled(signal.SIGTSTP, *_GRAPH), "", True),
)


def stop_time(rig: Rig, fault: Fault, still_for: float = 1.0) -> float:
    """From the fault, at full speed, until the wheels stand."""
    set_off = fault.cause(rig)
    rig.wait_for_status("guard_standby", "standing by")
    rig.drive()
    time.sleep(random.uniform(0.0, 0.2))  # to any phase of the samples and the scans
    rig.lines.clear()
    began = time.time()
    set_off()
    rig.wait_until_still(began, still_for)
    return rig.last_moved() - began


def mend(rig: Rig, fault: Fault) -> None:
    rig.play("none")
    if fault.name == "The guard hangs":
        signalled(signal.SIGCONT, "guard")(rig)()
        rig.call("seeker/stop")
    elif fault.kills:
        rig.revive(fault.kills)
    elif fault.reason == "arm stale" and fault.needs_new_launch:
        os.kill(rig.pid("servo_dither"), signal.SIGINT)
        rig.wait_until(lambda: not Path(f"/proc/{rig.pid('servo_dither')}").exists(), "its end")
        rig.call("seeker/stop")
        rig.revive("servo_dither")
    elif fault.needs_new_launch:
        rig.launch()
    else:
        rig.call("seeker/stop")

"""Somebody else's drivers, with quirks to order, feeding the real seeker and guard."""

import math
import os
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

import rclpy
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from processes import wait_until
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import Illuminance, JointState, LaserScan
from std_srvs.srv import Trigger

from benchmarks.robot_rig.rig import FLAT_OUT
from esc_seeker.doctor.graph import check_graph
from esc_seeker.doctor.snapshot import take_snapshot
from esc_seeker.launching.isolation import private_domain
from esc_seeker.launching.robot import robot_graph, robot_scenarios
from esc_seeker.launching.supervisor import Supervisor
from esc_seeker.nodes import messages
from esc_seeker.settings.resolve import resolve

NAMESPACE = "tb3_0"


class Drivers:
    def __init__(self, graph, context):
        self.graph, self.lines, self.speeds = graph, [], []
        self.environment = {**os.environ, **graph.environment}
        self.clock_error = 0.0  # of every topic
        self.sample_stamp = lambda stamp: stamp
        self.ticks_per_sample = 1
        self.arm_scale = 1.0
        self.scan_frame = "base_scan"
        self.ranges = [2.0] * 36
        self.samples = None  # until `plug_in_sensor`
        self.x = 0.0
        self.node = node = rclpy.create_node("drivers", context=context, namespace=NAMESPACE)
        self._ticks, self._last_tick = 0, time.time()
        self._arm = node.create_publisher(JointState, "arm/joint_states", 10)
        self._odometry = node.create_publisher(Odometry, "odom", 10)
        self._scans = node.create_publisher(LaserScan, "scan", 10)
        self._clients = {
            name: node.create_client(Trigger, f"seeker/{name}") for name in ("start", "stop")
        }
        node.create_subscription(
            TwistStamped, "cmd_vel", lambda command: self.speeds.append(command.twist.linear.x), 50
        )
        node.create_timer(0.05, self._tick)

    def plug_in_sensor(self):
        def advertise():
            # A publisher of another type lives on until the executor has let go of it.
            with suppress(RuntimeError):
                return self.node.create_publisher(Illuminance, "illuminance", 10)

        self.samples = wait_until(advertise)

    def call(self, name):
        wait_until(self._clients[name].service_is_ready)
        wait_until(lambda: self._is_answered(self._clients[name].call_async(Trigger.Request())))

    def said(self, text):
        return [line for line in self.lines[:] if text in line]

    def wait_for(self, text):
        try:
            return wait_until(lambda: self.said(text), timeout=30)[0]
        except AssertionError:
            raise AssertionError("\n".join([f"Nobody said {text!r}.", *self.lines])) from None

    def wait_for_speed(self, speed, times=3):
        """Until so many new commands in a row have it."""
        self.speeds.clear()
        wait_until(lambda: self.speeds[-times:] == [speed] * times, timeout=30)

    def doctor(self, check, text):
        """Its findings, once one of them for `check` holds `text`."""
        for seconds in (1.5, 3, 6, 12):  # discovery takes longer on a loaded machine
            snapshot = take_snapshot(f"/{NAMESPACE}", seconds, self.environment)
            found = list(check_graph(snapshot, self.graph.settings))
            if any(each.check == check and text in each.detail for each in found):
                return found
        raise AssertionError(f"doctor did not say {text!r}: {found} {snapshot.transforms}")

    @staticmethod
    def _is_answered(future):
        answered = threading.Event()
        future.add_done_callback(lambda _: answered.set())
        return answered.wait(2) or future.done()

    def _tick(self):
        now = time.time()
        self.x += (self.speeds[-1:] or [0.0])[0] * (now - self._last_tick)
        self._ticks, self._last_tick = self._ticks + 1, now
        stamp = messages.stamp_at(now + self.clock_error)
        self._arm.publish(messages.arm_message(stamp, self.arm_scale * 1.5 * math.sin(1.4 * now)))
        self._odometry.publish(messages.odometry_message(stamp, (self.x, 0.0, 0.0), 0.0, 0.0))
        if self._ticks % 2 == 0:
            scan = LaserScan(angle_increment=math.tau / 36, range_max=3.5, ranges=self.ranges)
            self._scans.publish(messages.stamped(scan, stamp, self.scan_frame))
        if self.samples is not None and self._ticks % self.ticks_per_sample == 0:
            stamp = messages.stamp_at(self.sample_stamp(now + self.clock_error))
            self.samples.publish(messages.signal_message("light", stamp, 10.0))


@contextmanager
def outside_drivers(folder, values, params_file=None, environment=None):
    with ExitStack() as stack:
        domain = stack.enter_context(private_domain())
        values = {"photoresistor.enabled": False, "guard.cmd_vel_type": "twist_stamped", **values}
        settings = resolve(
            robot_scenarios(), FLAT_OUT, values, params_file=params_file, namespace=NAMESPACE
        )
        graph = robot_graph(settings, folder, namespace=NAMESPACE)
        graph = replace(
            graph,
            nodes=tuple(node for node in graph.nodes if node.name in ("seeker", "guard")),
            environment={**graph.environment, **domain, **(environment or {})},
        )
        context = rclpy.Context()
        context.init(args=[], domain_id=int(domain["ROS_DOMAIN_ID"]))
        stack.callback(context.shutdown)
        drivers = Drivers(graph, context)
        stack.callback(drivers.node.destroy_node)
        executor, ending = SingleThreadedExecutor(context=context), threading.Event()
        executor.add_node(drivers.node)

        def spin():
            while not ending.is_set():
                executor.spin_once(timeout_sec=0.1)

        thread = threading.Thread(target=spin)
        thread.start()
        stack.callback(thread.join)
        stack.callback(ending.set)
        stack.enter_context(Supervisor(graph, lambda name, line: drivers.lines.append(line)))
        yield drivers
        assert not drivers.said("Traceback")

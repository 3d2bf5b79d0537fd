"""One account of the inputs' health, which the seeker, the guard and `doctor` all keep.

Each method takes in one message, with its arrival on a steady clock as `now`.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence

from esc_seeker.inputs.text import shown
from esc_seeker.robot import burger, topics
from esc_seeker.robot.lidar_mount import STOCK_MOUNT, LidarMount, StaticFrames, Transform
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.topics import Topic
from esc_seeker.safety.arm_units import ArmUnits
from esc_seeker.safety.clocks import Clocks
from esc_seeker.safety.motion import FARTHEST, Pose, Stall, jump_between
from esc_seeker.safety.problem import Problem, Severity
from esc_seeker.safety.sight import Sight
from esc_seeker.safety.watchdog import CLOCK_WENT_BACK, NO_COMMAND, STAMP_JITTER, Watchdog
from esc_seeker.settings import Settings

# The seeker cannot answer without these, so their problems explain its silence.
SEEKER_INPUTS = ("sensor", "arm", "odometry")
_EVENT_LASTS = 1.0  # s for which something that was seen once remains a problem
_JUMPS_TOLERATED, _JUMPS_WITHIN = 3, 2.0
_LOW_BATTERY = burger.CUT_OFF_VOLTS + 0.3
_RECOVERED_BATTERY = _LOW_BATTERY + 0.3  # the voltage rises whenever the motors rest
_TF_PATIENCE = 1.0
_A_YEAR = 3e7


class InputHealth:
    def __init__(self, settings: Settings, namespace: str = "") -> None:
        self.jump = ""  # what the latest pose did that no robot can, if anything
        self.mount = LidarMount.from_settings(settings.guard)
        self.topics: Mapping[str, Topic] = {
            "command": topics.SEEKER_COMMAND,
            "sensor": topics.SIGNALS[settings.field.kind],
            "arm": topics.ARM,
            "odometry": topics.ODOM,
            "scan": topics.SCAN,
        }
        self._settings = settings
        self._prefix = f"{namespace.rstrip('/')}/" if namespace else ""
        guard, rate = settings.guard, settings.sensor.rate_hz
        self._watchdog = Watchdog(guard, rate)
        ages = {"sensor": settings.photoresistor.lag + 1 / rate, "scan": guard.scan_timeout}
        self._clocks = Clocks(ages, guard.timeout)
        self._arm_units = ArmUnits(settings.arm)
        self._sight = Sight()
        self._frames = StaticFrames()
        self._scan_frame: str | None = None  # that the mount was found for
        self._stall = Stall(0.006, turning_only=False)
        self._slip = Stall(0.02, turning_only=True)
        self._sent = (0.0, 0.0)
        self._pose: tuple[float, Pose] | None = None
        self._jump_times = deque([-math.inf], maxlen=_JUMPS_TOLERATED + 1)
        self._offered_types: dict[str, Sequence[str]] = {}
        # By the check that found it: the problem, and from when until when it stands.
        self._found: dict[str, tuple[Problem, float, float]] = {}

    def sample(self, now: float, stamp: float, signal: float) -> bool:
        """Whether it is in order. The same holds for the next two, which must be sound as well."""
        return self._heard("sensor", now, stamp, signal)

    def arm(self, now: float, stamp: float, angle: float) -> bool:
        if not self._heard("arm", now, stamp, angle) or not math.isfinite(angle):
            return False
        if doubt := self._arm_units.doubt(stamp or now, angle):
            seen = f"{self._name('arm')} {doubt}."
            fix = "Publish radians, not degrees or the servo's counts, and check arm.speed_rpm."
            problem = Problem("arm", "arm not in radians", Severity.FAULT, seen, fix)
            self._note("units", problem, now, _EVENT_LASTS)
        return not doubt

    def odometry(self, now: float, stamp: float, pose: Pose) -> bool:
        """It also sets `jump`."""
        self.jump = ""
        if not self._heard("odometry", now, stamp, *pose) or not all(map(math.isfinite, pose)):
            return False
        time = stamp or now
        (before, old), self._pose = self._pose or (time, pose), (time, pose)
        # After the clock has gone back, the time between two poses is not known.
        seconds = time - before if time >= before else STAMP_JITTER
        self.jump = jump_between(old, pose, seconds, self._settings.guard)
        if self.jump:
            self._note_jump(now)
        else:
            self._check_following(now, pose, seconds)
        if max(abs(pose[0]), abs(pose[1])) <= FARTHEST:
            self._found.pop("range", None)
            return True
        seen = f"{self._name('odometry')} puts the robot at ({pose[0]:.3g}, {pose[1]:.3g}) m."
        fix = "Start the base's driver again."
        self._note("range", Problem("odometry", "odometry out of range", Severity.GAP, seen, fix))
        return False

    def scan(self, now: float, scan: Scan, frame: str, max_range: float) -> Scan | None:
        """The scan as it lies about the robot, unless it is of no use."""
        angles = scan.angle_min + scan.angle_increment
        if math.isfinite(angles):
            if frame != self._scan_frame:
                self._find_mount(now, frame)
            scan = self.mount.placed(scan)
            self._sight.see(scan, max_range)
        garbled = math.nan if self._sight.is_garbled else 0.0
        is_in_order = self._heard("scan", now, scan.stamp, angles, garbled)
        if self._sight.is_blind:
            seen = f"{self._name('scan')} went from {self._sight.returns} returns to none."
            fix = "Uncover the lidar, and check that it spins."
            self._note("sight", Problem("scan", "lidar blind", Severity.GAP, seen, fix))
            return None
        self._found.pop("sight", None)
        return scan if is_in_order and math.isfinite(angles + garbled) else None

    def transform(self, transform: Transform) -> None:
        self._frames.add(transform)
        self._scan_frame = None

    def command(self, now: float, stamp: float, *values: float) -> None:
        """From the seeker."""
        self._watchdog.heard("command", now, stamp, finite=all(map(math.isfinite, values)))

    def sent(self, speed: float, yaw_rate: float) -> None:
        """To the base, which the odometry must then show."""
        self._sent = (speed, yaw_rate)

    def base(self, volts: float, *, motors_on: bool) -> None:
        """A driver that leaves the voltage at 0 is taken to tell nothing of either."""
        is_told = volts > 0.0
        if is_told and not motors_on:
            seen = f"{self._prefix}sensor_state says that their torque is off, at {volts:.1f} V."
            fix = "Check the battery, the power switch and the motor_power service."
            self._note("motors", Problem("base", "motors off", Severity.NO_DRIVE, seen, fix))
        else:
            self._found.pop("motors", None)
        if is_told and volts < (_RECOVERED_BATTERY if "battery" in self._found else _LOW_BATTERY):
            seen = f"It gives {volts:.1f} V. At {burger.CUT_OFF_VOLTS:g} V the motors are cut off."
            problem = Problem("base", "battery low", Severity.WARNING, seen, "Charge it.")
            self._note("battery", problem)
        else:
            self._found.pop("battery", None)

    def offered(self, name: str, message_types: Sequence[str]) -> None:
        """The types in which an input's topic is published, to explain why nothing comes."""
        self._offered_types[name] = message_types

    def has_heard(self, name: str) -> bool:
        return self._clocks.has_heard(name)

    def timeout(self, name: str) -> float:
        return self._watchdog.timeout(name)

    def faults(self, now: float) -> Iterator[Problem]:
        """What the robot must stop for. The likeliest cause of the others comes first."""
        timing = [self._timing_problem(*each) for each in self._watchdog.faults(now)]
        yield from (each for each in timing if each.severity is not Severity.GAP)
        if self._found:
            found = (each for each in self._standing(now) if each.severity is not Severity.WARNING)
            yield from sorted(found, key=lambda each: each.severity is Severity.GAP)
        yield from (each for each in timing if each.severity is Severity.GAP)

    def warnings(self, now: float, own_time: float | None = None) -> Iterator[Problem]:
        """What is amiss, but no reason to stop. `own_time` is `now` by this computer's clock."""
        yield from self._stamp_problems(now, own_time)
        period = self._clocks.period("sensor")
        if 2 * period > self.timeout("sensor"):
            seen = (
                f"{self._name('sensor')} comes at {1 / period:.1f} Hz, but a sample is expected"
                f" every {self.timeout('sensor'):.2f} s."
            )
            fix = f"Set sensor.rate_hz: {1 / period:.2g}. If it should be faster, check the load."
            yield Problem("sensor", "sensor slow", Severity.WARNING, seen, fix)
        if self._sight.is_empty and not self._sight.is_blind:
            seen = (
                f"No beam of {self._name('scan')} meets anything, so no obstacle stops the robot."
            )
            fix = "Unless the floor is open all round, uncover the lidar and check that it spins."
            yield Problem("scan", "lidar sees nothing", Severity.WARNING, seen, fix)
        yield from (each for each in self._standing(now) if each.severity is Severity.WARNING)

    def problem_of(
        self, names: Sequence[str], now: float, own_time: float | None = None
    ) -> Problem | None:
        """What best explains why one of these inputs cannot be used."""
        absent = (self._absence(name) for name in names if not self.has_heard(name))
        found = (*self.faults(now), *self._stamp_problems(now, own_time), *absent)
        return next((each for each in found if each.input in names), None)

    def _heard(self, name: str, now: float, stamp: float, *values: float) -> bool:
        self._clocks.heard(name, now, stamp)
        return self._watchdog.heard(name, now, stamp, finite=all(map(math.isfinite, values)))

    def _name(self, name: str) -> str:
        return self._prefix + self.topics[name].name

    def _note(
        self, check: str, problem: Problem, start: float = -math.inf, lasts: float = math.inf
    ) -> None:
        self._found[check] = (problem, start, start + lasts if lasts < math.inf else lasts)

    def _standing(self, now: float) -> Iterator[Problem]:
        return (problem for problem, start, end in self._found.values() if start <= now < end)

    def _note_jump(self, now: float) -> None:
        self._stall.restart(None)
        self._slip.restart(None)
        self._jump_times.append(now)
        seen = f"{self._name('odometry')} moved by {self.jump}."
        if now - self._jump_times[0] < _JUMPS_WITHIN:
            fix = "Check that only one node publishes it."
            problem = Problem("odometry", "odometry keeps jumping", Severity.FAULT, seen, fix)
        else:
            fix = "If it was not reset on purpose, check the base's driver."
            problem = Problem("odometry", "odometry jumped", Severity.WARNING, seen, fix)
        self._note("jump", problem, now, _EVENT_LASTS)

    def _check_following(self, now: float, pose: Pose, seconds: float) -> None:
        is_stalled = self._stall.is_stalled(pose, seconds, *self._sent)
        is_slipping = self._slip.is_stalled(pose, seconds, *self._sent)
        if is_stalled:
            reason, motion = "robot does not move", "no motion"
            fix = "Check that the motors have power and that nothing holds it."
        elif is_slipping:
            reason, motion = "robot does not turn", "no turn"
            fix = "Check that the motors have power and that both wheels are on the floor."
        else:
            return
        seen = f"{self._name('odometry')} shows {motion} after a second of commands."
        problem = Problem("base", reason, Severity.NO_DRIVE, seen, fix)
        self._note("following", problem, now, _EVENT_LASTS)

    def _find_mount(self, now: float, frame: str) -> None:
        self._scan_frame = frame
        stated, by_tf = LidarMount.from_settings(self._settings.guard), self._frames.mount_of(frame)
        self.mount = by_tf or stated
        keys = "guard.lidar_x, lidar_y, lidar_yaw_deg and lidar_upside_down"
        if by_tf is None and frame.rpartition("/")[2] != topics.SCAN_FRAME:
            reason = "lidar's mount assumed"
            seen = (
                f"{self._name('scan')} is in the frame {shown(frame)}, not {topics.SCAN_FRAME},"
                f" and no static transform leads there. The lidar is taken to be {stated}."
            )
            fix = f"If it is not, publish the transform, or set {keys}."
        elif by_tf is not None and stated != STOCK_MOUNT and not stated.is_near(by_tf):
            reason = "lidar's mount stated twice"
            seen = f"TF, which is used, has it {by_tf}. The settings have it {stated}."
            fix = f"Correct the robot's description, or remove {keys}."
        else:
            self._found.pop("mount", None)
            return
        patience = _TF_PATIENCE if by_tf is None else 0.0
        self._note("mount", Problem("scan", reason, Severity.WARNING, seen, fix), now + patience)

    def _timing_problem(self, name: str, reason: str) -> Problem:
        topic = self._name(name)
        if reason == CLOCK_WENT_BACK:
            seen = f"A stamp on {topic} was over {STAMP_JITTER:g} s older than an earlier one."
            return Problem(name, reason, Severity.FAULT, seen)
        if not reason.endswith("stale"):
            return Problem(name, reason, Severity.FAULT, f"{topic} holds NaN or infinity.")
        if reason != NO_COMMAND and not self.has_heard(name):
            return self._absence(name)
        seen = f"Nothing new has come on {topic} for {self.timeout(name):.2g} s."
        fix = "An LDS-02 also falls silent when it sees nothing." if name == "scan" else ""
        return Problem(name, reason, Severity.GAP, seen, fix)

    def _absence(self, name: str) -> Problem:
        topic, wanted = self._name(name), self.topics[name].message_type
        offered = self._offered_types.get(name)
        if offered is None or wanted in offered:
            joint = f" with the joint {topics.ARM_JOINT}" if name == "arm" else ""
            seen = f"No message{joint} has come on {topic} yet."
            return Problem(name, f"{name} stale", Severity.GAP, seen)
        if not offered:
            seen = f"Nothing publishes {topic}, where {wanted} is expected."
            fix = "Start its driver, or remap the driver's topic."
            return Problem(name, f"{name} missing", Severity.GAP, seen, fix)
        seen = f"{topic} is published as {offered[0]}, but {wanted} is expected."
        return Problem(name, f"{name} of another type", Severity.GAP, seen, "Publish that type.")

    def _stamp_problems(self, now: float, own_time: float | None) -> Iterator[Problem]:
        use_ros_time = "Stamp each message with the node's clock, when it is measured."
        for name in self._clocks.unstamped():
            seen = f"Every stamp on {self._name(name)} is 0, where the time is expected."
            yield Problem(name, f"{name} unstamped", Severity.WARNING, seen, use_ros_time)
        own_offset = None if own_time is None else own_time - now
        for name, other, lead in self._clocks.strays(now, own_offset):
            gap = f"{abs(lead):.2f} s" if abs(lead) < _A_YEAR else "years"
            seen = (
                f"The stamps on {self._name(name)} are {gap} {'ahead of' if lead > 0 else 'behind'}"
                f" those on {self._name(other)}, but should agree within"
                f" {self._settings.guard.timeout:g} s."
            )
            fix = "Run all the drivers on the robot, or keep the clocks together with chrony."
            if lead < -_A_YEAR:
                fix = f"They seem to count from a boot. {use_ros_time}"
            yield Problem(name, f"{name} on another clock", Severity.WARNING, seen, fix)

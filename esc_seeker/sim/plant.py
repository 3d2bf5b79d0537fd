"""A body with a scenario's field and flaws: commands go in, samples come out."""

import math
from collections.abc import Callable, Sequence

from esc_seeker.fields.base import Sightline, View
from esc_seeker.fields.monopole import Monopole
from esc_seeker.fields.quadratic import Quadratic
from esc_seeker.robot.arm import arm_path
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.scan_timing import samples_per_scan
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Body
from esc_seeker.sim.drive import Drive, Slip
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.lidar import Scanner
from esc_seeker.sim.sensors import Odometry, Sensor

# The cell's lag and the wheels' acceleration are followed at least this finely.
MAX_PHYSICS_STEP = 0.025


class Plant:
    """A flaw that the scenario leaves out is None here, and costs nothing."""

    def __init__(self, settings: Settings, body: Body) -> None:
        sensor, base = settings.sensor, settings.base
        self.body = body
        self.time = 0.0
        self.speed = self.yaw_rate = 0.0  # of the wheels, after the flaws
        self.arm_goal: Callable[[float], float] = arm_path(settings.arm, 1 + base.arm_speed_error)
        self._rate = sensor.rate_hz
        self._samples = 0
        substeps = math.ceil(1.0 / (self._rate * MAX_PHYSICS_STEP) - 1e-9)
        self._dt = 1.0 / (self._rate * substeps)
        self._offsets = [self._dt * (index + 1) for index in range(substeps)]
        field = field_of(settings)
        self._read = field.read
        self._arm_length = settings.arm.length
        self._zero = math.radians(sensor.zero_deg)
        sightlines = self._askew_sightlines if self._zero else body.sightlines
        self._view = View(0.0, 0.0, 0.0, settings.arm.height, 0.0, body.sources, sightlines)
        self._true_signal: Callable[[float], float] = self._read_from_view
        if isinstance(field, Quadratic | Monopole) and not self._zero:
            # They need only the sightlines, and a view would cost a fifth of a run in `paper`.
            self._true_signal = lambda time: field.signal(body.sightlines(), time)
        self.signal = self._true_signal(0.0)

        self._drive = self._slip = self.sensor = self._lidar = None
        if base.command_step or base.command_delay or base.wheel_limit or base.acceleration:
            self._drive = Drive(base, self._dt)
        if base.slip:
            self._slip = Slip(base, self._dt, settings.run.seed)
        lags = sensor.lag or sensor.decay_lag or sensor.max_age
        if sensor.quantised or sensor.noise or sensor.saturation_lux or lags:
            self.sensor = Sensor(settings, self.signal, self._dt)
            self.signal = self.sensor.read()
        self._reckoning = None
        miscounts = base.odometry_scale_error or base.odometry_turn_error or base.slip
        if miscounts or base.odometry_drift_deg_s:
            self._reckoning = Odometry(base, body.x, body.y, body.yaw)
        self.odometry: Odometry | Body = self._reckoning or body
        self.scan: Scan | None = None
        self._samples_per_scan = samples_per_scan(settings)
        if settings.lidar.enabled:
            self._lidar = Scanner(settings, body)
            self._lidar.follow()
            self.scan = self._lidar.scan(0.0)

    def advance(self, speed: float, yaw_rate: float) -> None:
        """Hold this command until the next sample."""
        body, drive, slip, sensor = self.body, self._drive, self._slip, self.sensor
        arm_goal, lidar = self.arm_goal, self._lidar
        if drive is not None:
            drive.command(speed, yaw_rate)
        for offset in self._offsets:
            time = self.time + offset
            if drive is not None:
                speed, yaw_rate = drive.step()
            if slip is None:
                body.advance(speed, yaw_rate, arm_goal(time), self._dt)
            else:
                body.advance(*slip.over_ground(speed, yaw_rate), arm_goal(time), self._dt)
            if sensor is not None:
                sensor.expose(self._true_signal(time))
            if lidar is not None:
                lidar.follow()
        self.speed, self.yaw_rate = speed, yaw_rate
        self._samples += 1
        self.time = self._samples / self._rate
        self.signal = self._true_signal(self.time) if sensor is None else sensor.read()
        if self._reckoning is not None:
            slipped = 0.0 if slip is None else slip.take_slipped()
            self._reckoning.follow(body.x, body.y, body.yaw, self.time, slipped)
        if lidar is not None and self._samples % self._samples_per_scan == 0:
            self.scan = lidar.scan(self.time)

    def _read_from_view(self, time: float) -> float:
        body, view = self.body, self._view
        arm_axis = body.yaw + body.arm_angle
        view.time = time
        view.x = body.x + self._arm_length * math.cos(arm_axis)
        view.y = body.y + self._arm_length * math.sin(arm_axis)
        view.yaw = arm_axis + self._zero
        view.sources = body.sources
        return self._read(view)

    def _askew_sightlines(self) -> Sequence[Sightline]:
        """The body takes its angles from the arm's line, and the sensor looks to one side."""
        view, lines = self._view, []
        for (x, y), (distance, _, seen) in zip(view.sources, self.body.sightlines(), strict=True):
            bearing = math.atan2(y - view.y, x - view.x)
            lines.append((distance, abs(math.remainder(bearing - view.yaw, math.tau)), seen))
        return lines

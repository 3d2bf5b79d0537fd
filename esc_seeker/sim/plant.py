"""A body with a scenario's field and flaws: commands go in, samples come out."""

import math
from collections.abc import Callable

from esc_seeker.robot.arm import arm_path
from esc_seeker.robot.scan import Scan
from esc_seeker.robot.scan_timing import samples_per_scan
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Body
from esc_seeker.sim.drive import Drive
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.sensors import Lidar, Odometry, Sensor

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
        self._field = field_of(settings).signal
        self.signal = self._field(body.sightlines())

        self._drive = self.sensor = self._lidar = None
        if base.command_step or base.command_delay or base.wheel_limit or base.acceleration:
            self._drive = Drive(base, self._dt)
        if sensor.quantised or sensor.noise or sensor.lag or sensor.max_age:
            self.sensor = Sensor(settings, self.signal, self._dt)
            self.signal = self.sensor.read()
        self._reckoning = None
        if base.odometry_scale_error or base.odometry_drift_deg_s:
            self._reckoning = Odometry(base, body.x, body.y, body.yaw)
        self.odometry: Odometry | Body = self._reckoning or body
        self.scan: Scan | None = None
        self._samples_per_scan = samples_per_scan(settings)
        if settings.lidar.enabled:
            self._lidar = Lidar(settings.lidar, settings.run.seed)
            self.scan = self._lidar.scan(0.0, body.ranges())

    def advance(self, speed: float, yaw_rate: float) -> None:
        """Hold this command until the next sample."""
        body, drive, sensor = self.body, self._drive, self.sensor
        arm_goal, field = self.arm_goal, self._field
        if drive is not None:
            drive.command(speed, yaw_rate)
        for offset in self._offsets:
            if drive is not None:
                speed, yaw_rate = drive.step()
            body.advance(speed, yaw_rate, arm_goal(self.time + offset), self._dt)
            if sensor is not None:
                sensor.expose(field(body.sightlines()))
        self.speed, self.yaw_rate = speed, yaw_rate
        self._samples += 1
        self.time = self._samples / self._rate
        self.signal = field(body.sightlines()) if sensor is None else sensor.read()
        if self._reckoning is not None:
            self._reckoning.follow(body.x, body.y, body.yaw, self.time)
        if self._lidar is not None and self._samples % self._samples_per_scan == 0:
            self.scan = self._lidar.scan(self.time, body.ranges())

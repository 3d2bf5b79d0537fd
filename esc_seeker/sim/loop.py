"""One run with no ROS: the same pilot, guard and plant as in the graph, called in turn."""

import math
import struct
from collections.abc import Callable
from contextlib import closing

import numpy as np

from esc_seeker.runs.signal_log import SignalLog
from esc_seeker.runs.trace import Positions, Trace
from esc_seeker.safety.guard import Guard
from esc_seeker.seekers.base import SourceEstimate
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Body, KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.referee import Referee

_NO_GRADIENT = (math.nan, math.nan)
_COLUMNS = 10
_BATCH_LENGTH = 250 * _COLUMNS


def simulate(
    settings: Settings,
    *,
    body: Body | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Trace:
    """Run to the end. `on_progress` is told the simulated time now and then.

    Parameters
    ----------
    settings
        From `resolve`.
    body
        The physics. By default the built-in simulator's.
    on_progress
        Takes the simulated time, in seconds.

    Returns
    -------
    Trace
        One sample for each reading of the sensor.

    Examples
    --------
    >>> from esc_seeker.settings.resolve import resolve
    >>> from esc_seeker.sim.loop import simulate
    >>> len(simulate(resolve("paper", "rotating", {"run.time_limit": 1})).time)
    51
    """
    if body is None:
        with closing(KinematicBody(settings, layout_of(settings))) as kinematic:
            return simulate(settings, body=kinematic, on_progress=on_progress)
    plant = Plant(settings, body)
    pilot = Pilot(settings)
    guard = Guard(settings.guard, settings.arm)
    referee = Referee(settings, plant)
    seeker, odometry = pilot.seeker, plant.odometry
    logged, signal_log = seeker.logged_signals, SignalLog()
    rows = bytearray()
    batch: list[float] = []  # a list takes values faster, and bytes hold them smaller
    source_changes: list[tuple[float, Positions]] = []
    state_changes: list[tuple[float, str]] = []
    estimates: list[tuple[float, SourceEstimate | None]] = []
    scan = sources = state = estimate = None
    while True:
        time, signal, arm_angle = plant.time, plant.signal, body.arm_angle
        if plant.scan is not scan and plant.scan is not None:
            scan = plant.scan
            guard.see(scan)
        yaw = math.remainder(odometry.yaw, math.tau)
        speed, yaw_rate = pilot.step(time, signal, arm_angle, odometry.x, odometry.y, yaw, scan)
        speed, yaw_rate = guard.limit(speed, yaw_rate)

        ahead, left = seeker.gradient or _NO_GRADIENT
        batch += (time, body.x, body.y, body.yaw, arm_angle, signal, speed, yaw_rate, ahead, left)
        if logged:
            signal_log.add(logged)
        if body.sources is not sources:
            sources = body.sources
            source_changes.append((time, sources))
        if seeker.state != state:
            state = seeker.state
            state_changes.append((time, state))
        if seeker.estimate is not estimate:
            estimate = seeker.estimate
            placed = estimate and estimate.moved(
                (odometry.x, odometry.y, yaw), (body.x, body.y, body.yaw)
            )
            estimates.append((time, placed))
        if referee.is_over(state):
            break
        if len(batch) >= _BATCH_LENGTH:
            rows += _packed(batch)
            batch.clear()
            if on_progress is not None:
                on_progress(time)
        plant.advance(speed, yaw_rate)
    rows += _packed(batch)
    columns = np.frombuffer(rows).reshape(-1, _COLUMNS).T
    return Trace(  # type: ignore[misc]
        *columns,
        sources=source_changes,
        states=state_changes,
        collided=referee.collided,
        settings=settings,
        settings_used=settings.flat(),
        estimates=estimates,
        logged=signal_log.columns(columns.shape[1]),
    )


def _packed(values: list[float]) -> bytes:
    return struct.pack(f"{len(values)}d", *values)

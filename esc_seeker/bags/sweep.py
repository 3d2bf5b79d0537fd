"""The arm, light sensor and odometry in a bag, as stamped. Only the arm must be there."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esc_seeker.bags.assembly import settings_in
from esc_seeker.bags.series import Series, Stamps, planar, read_series
from esc_seeker.bags.storage import open_bag
from esc_seeker.bags.topic_choice import namespaces, streams_in
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import printable
from esc_seeker.robot import topics
from esc_seeker.runs.trace import Column
from esc_seeker.settings import Settings

_WIDTHS = {topics.ARM: 1, topics.ILLUMINANCE: 1, topics.ODOM: 7}


@dataclass(frozen=True, eq=False)
class Sweep:
    """Times are header stamps, strictly rising, in seconds since the first arm angle."""

    arm_time: Column
    arm_angle: Column
    light_time: Column  # empty if the bag has no illuminance
    lux: Column
    odom_time: Column  # empty if the bag has no odom
    x: Column
    y: Column
    yaw: Column
    settings: Settings | None
    warnings: list[str]


def read_sweep(path: Path) -> Sweep:
    """The arm's angle, the light and the odometry in a bag, each at its own stamps."""
    with open_bag(path) as bag:
        if not (arms := namespaces(bag, topics.ARM)):
            raise InputError(f"{path}: has no messages on {topics.ARM.name}. {bag.listing()}")
        if len(arms) > 1:
            names = ", ".join(map(printable, arms))
            raise InputError(f"{path}: has an arm in each of {names}. Record one robot at a time.")
        found = read_series(bag, streams_in(bag, arms[0], *_WIDTHS, topics.SETTINGS))
    by_header = all(found[each].is_stamped for each in _WIDTHS if each in found)
    if not by_header:
        bag.warn("The header stamps are not set, so the times of recording were used.")
    (arm, angles), (light, lux), (odom, poses) = (
        _samples(found.get(topic), width, by_header) for topic, width in _WIDTHS.items()
    )
    if not len(angles):
        raise InputError(f"{path}: {topics.ARM.name} has no angle of {topics.ARM_JOINT}.")
    settings, _ = settings_in(bag, found.get(topics.SETTINGS))
    arm_time, light_time, odom_time = ((each - arm[0]) / 1e9 for each in (arm, light, odom))
    columns = arm_time, angles[:, 0], light_time, lux[:, 0], odom_time, *planar(poses)
    return Sweep(*columns, settings, bag.warnings)


def read_arm_angles(path: Path) -> tuple[Column, Column]:
    sweep = read_sweep(path)
    return sweep.arm_time, sweep.arm_angle


def _samples(series: Series | None, width: int, by_header: bool) -> tuple[Stamps, Column]:
    if series is None:
        return np.empty(0, np.int64), np.empty((0, width))
    series = series.take(np.isfinite(series.rows).all(axis=1))
    stamps, first = np.unique(series.stamps if by_header else series.log_times, return_index=True)
    return stamps, series.rows[first]

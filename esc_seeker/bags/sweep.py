"""The arm, light sensor and odometry in a bag, as stamped. Only the arm must be there."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esc_seeker.bags.seeker_topics import namespaces, settings_in, streams_in
from esc_seeker.bags.series import Series, Stamps, planar, read_series
from esc_seeker.bags.storage import Bag, open_bag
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
        streams = streams_in(bag, _arm_namespace(bag), *_WIDTHS, topics.SETTINGS)
        found = read_series(bag, streams)
        by_header = all(found[each].is_stamped for each in _WIDTHS if each in found)
        if not by_header:
            bag.warn("The header stamps are not set, so the times of recording were used.")
        (arm_stamps, angles), (light_stamps, lux), (odom_stamps, poses) = (
            _samples(found.get(topic), width, by_header) for topic, width in _WIDTHS.items()
        )
        if not len(angles):
            raise InputError(f"{path}: {topics.ARM.name} has no angle of {topics.ARM_JOINT}.")
        settings, _ = settings_in(bag, found.get(topics.SETTINGS))
        first = arm_stamps[0]
        return Sweep(
            *((arm_stamps - first) / 1e9, angles[:, 0]),
            *((light_stamps - first) / 1e9, lux[:, 0]),
            *((odom_stamps - first) / 1e9, *planar(poses)),
            *(settings, bag.warnings),
        )


def _arm_namespace(bag: Bag) -> str:
    found = namespaces(bag, topics.ARM)
    if not found:
        raise InputError(f"{bag.path}: has no messages on {topics.ARM.name}. {bag.listing()}")
    if len(found) > 1:
        names = ", ".join(map(printable, found))
        raise InputError(f"{bag.path}: has an arm in each of {names}. Record one robot at a time.")
    return found[0]


def _samples(series: Series | None, width: int, by_header: bool) -> tuple[Stamps, Column]:
    if series is None:
        return np.empty(0, np.int64), np.empty((0, width))
    series = series.take(np.isfinite(series.rows).all(axis=1))
    stamps, first = np.unique(series.stamps if by_header else series.log_times, return_index=True)
    return stamps, series.rows[first]

"""Turning a wanted direction into a command that spends the wheels' whole budget."""

import math

from esc_seeker.robot.burger import HALF_TRACK
from esc_seeker.seekers.base import Command, Observation

# The base has speed steps of 5%, and the least turn costs one. So a small error is left alone.
STRAIGHT_ENOUGH = math.radians(3.0)
TURN_ON_THE_SPOT = math.radians(60.0)

Point = tuple[float, float]


def steer(
    error: float, *, gain: float, speed: float, max_yaw_rate: float, wheel_limit: float
) -> Command:
    """Turn by `error`, and drive with what the turn leaves of the wheel limit."""
    if abs(error) < STRAIGHT_ENOUGH:
        return Command(min(speed, wheel_limit), 0.0)
    yaw_rate = min(gain * abs(error), max_yaw_rate, wheel_limit / HALF_TRACK)
    aligned = 1.0 - (error / TURN_ON_THE_SPOT) ** 2
    speed = min(speed * aligned, wheel_limit - HALF_TRACK * yaw_rate)
    return Command(max(speed, 0.0), math.copysign(yaw_rate, error))


def wrapped(angle: float) -> float:
    return math.remainder(angle, math.tau)


def point_at(origin: Point, direction: float, distance: float) -> Point:
    return origin[0] + distance * math.cos(direction), origin[1] + distance * math.sin(direction)


def direction_to(point: Point, origin: Point) -> float:
    return math.atan2(point[1] - origin[1], point[0] - origin[0])


def seen_from(robot: Observation, point: Point) -> tuple[float, float]:
    """The angle from straight ahead, and the distance, of a point of the odometry's frame."""
    here = robot.x, robot.y
    return wrapped(direction_to(point, here) - robot.yaw), math.dist(point, here)


def kept_clear(aim: float, thing: tuple[float, float], way: float, berth: float) -> float:
    """`aim`, turned aside if a drive of `way` would pass within `berth` of (angle, distance)."""
    angle, distance = thing
    least, beside = math.asin(berth / max(distance, berth)), wrapped(aim - angle)
    is_in_the_way = distance < way + berth and abs(beside) < least
    return angle + math.copysign(least, beside) if is_in_the_way else aim

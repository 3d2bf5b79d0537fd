"""One trace from the series of a run: where it starts, and each signal at the poses' times."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from esc_seeker.bags.series import Series, Stamps, planar
from esc_seeker.bags.storage import Bag
from esc_seeker.bags.timeline import SECOND, Timeline, latest
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.placement import world_of
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.seekers.base import MAX_LOGGED_SIGNALS, SourceEstimate
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import stored_settings
from esc_seeker.settings.schema import Value


def assemble(bag: Bag, timeline: Timeline, found: Mapping[Topic, Series]) -> tuple[Trace, int, str]:
    """The trace, the stamp of its start, and what marks the start."""
    commands = found.get(topics.SEEKER_COMMAND)
    started = _first_active(found.get(topics.STATE), commands)
    settings, settings_used = settings_in(bag, found.get(topics.SETTINGS), started)
    is_lockstep = settings is not None and settings.graph.lockstep
    if commands and settings and is_lockstep and not settings.graph.autostart:
        # There even an idle seeker answers each sample.
        is_active = commands.log_times >= (math.inf if started is None else started)
        commands = commands.take(is_active) if is_active.any() else None
    start, time_zero = _start(bag, timeline, commands, settings)
    # The last pose before the start stands for the start.
    poses = timeline.poses.take(slice(int(latest(timeline.poses.stamps, start)), None))
    stamps, (x, y, yaw) = np.maximum(poses.stamps, start), planar(poses.rows)

    def held(series: Series, values: Any) -> Column:
        """The latest value at each pose. NaN before the first, and where it is over 1 s old."""
        own = timeline.stamps(series)
        age = stamps - own[index := latest(own, stamps)]
        return np.where((age >= 0) & (age <= SECOND), np.array(values)[index], np.nan)

    def column(topic: Topic | None, index: int = 0) -> Column:
        if topic is None or (series := found.get(topic)) is None:
            return np.full(len(stamps), np.nan)
        if is_lockstep and series.is_stamped:
            # A repeated stamp is the guard's zero for a slow computer, which moves nothing.
            series = series.take(np.unique(series.stamps, return_index=True)[1])
        return held(series, series.rows[:, index])

    def changes(topic: Topic) -> list[tuple[float, Any]]:
        if topic not in found:
            return []
        times = _seconds(timeline.stamps(found[topic]) - start, settings)
        return _changes(times.tolist(), found[topic].items)

    def logged(series: Series) -> dict[str, Column]:
        names = [*dict.fromkeys(chain.from_iterable(series.items))][:MAX_LOGGED_SIGNALS]
        return {key: held(series, [at.get(key, np.nan) for at in series.items]) for key in names}

    stated = topics.SIGNALS.get(settings.field.kind) if settings else None
    signal = next((each for each in (stated, *topics.SIGNALS.values()) if each in found), None)
    collisions = found.get(topics.COLLIDED)
    trace = Trace(
        time=_seconds(stamps - start, settings),
        x=x,
        y=y,
        yaw=yaw,
        arm_angle=column(topics.ARM),
        signal=column(signal),
        speed=column(topics.CMD_VEL, 0),
        yaw_rate=column(topics.CMD_VEL, 1),
        gradient_ahead=column(topics.GRADIENT, 0),
        gradient_left=column(topics.GRADIENT, 1),
        sources=[at for at in changes(topics.SOURCES) if at[1] and np.abs(at[1]).max() < 1e150],
        states=_while_active(changes(topics.STATE), (stamps[-1] - start) / 1e9),
        collided=None if collisions is None else any(collisions.items),
        settings=settings,
        settings_used=settings_used,
        bag=bag.path,
        logged=logged(found[topics.LOGGED]) if topics.LOGGED in found else {},
    )
    return _with_stored_heading(trace), start, time_zero


def settings_in(
    bag: Bag, series: Series | None, at_log_time: int | None = None
) -> tuple[Settings, dict[str, Value]] | tuple[None, None]:
    """Those in force at this time, or else the first."""
    if series is None:
        return None, None
    before = 0 if at_log_time is None else int((series.log_times <= at_log_time).sum())
    texts = series.items[max(before - 1, 0) :]
    if not texts[0].startswith("format:"):
        bag.warn(f"{topics.SETTINGS.name} does not hold esc_seeker's settings, and was ignored.")
        return None, None
    if any(text != texts[0] for text in texts):
        bag.warn("The settings changed during the run. Those at its start are shown.")
    return stored_settings(texts[0], f"{bag.path}, {topics.SETTINGS.name}")


def _first_active(states: Series | None, commands: Series | None) -> int | None:
    """The log time at which the seeker's state, or else its first command, shows it at work."""
    if states is None:
        return None if commands is None else int(commands.log_times.min())
    shown = zip(states.log_times.tolist(), states.items, strict=True)
    return next((log_time for log_time, state in shown if state != topics.IDLE), None)


def _start(
    bag: Bag, timeline: Timeline, commands: Series | None, settings: Settings | None
) -> tuple[int, str]:
    first, last = timeline.poses.stamps[[0, -1]].tolist()
    if commands is None:
        return first, "the first pose"
    start = int(timeline.stamps(commands).min())
    if not timeline.shares_clock(commands):
        bag.warn("The seeker's stamps are on another clock, so times of recording place it.")
    elif settings and settings.graph.lockstep and settings.graph.autostart:
        start = min(start, 0)  # even if the recorder came late
    if start > last:
        bag.warn("The seeker starts after the last pose.")
        return first, "the first pose"
    if first - start > SECOND:
        bag.warn(f"The poses of the first {(first - start) / 1e9:.1f} s are missing.")
    return start, "the seeker's start"


def estimates_in(
    trace: Trace, timeline: Timeline, start: int, found: Mapping[Topic, Series]
) -> list[tuple[float, SourceEstimate | None]]:
    """Each keeps its place as seen from the robot, whatever frame the trace is in."""
    series = found.get(topics.ESTIMATE)
    own = timeline.poses if series and series.frame == timeline.poses.frame else None
    frame = own or found.get(topics.ODOM)
    if series is None or frame is None:
        return []
    stamps = timeline.stamps(series)
    times = _seconds(stamps - start, trace.settings)
    rows = frame.rows[latest(frame.stamps if own else timeline.stamps(frame), stamps)]
    old = np.column_stack(planar(rows)).tolist()
    new = np.column_stack([trace.x, trace.y, trace.yaw])[latest(trace.time, times)].tolist()
    moved = [each and each.moved(*ends) for each, *ends in zip(series.items, old, new, strict=True)]
    return _changes(times.tolist(), moved)


def _seconds(elapsed_ns: Stamps, settings: Settings | None) -> Column:
    """A simulator's times are whole samples, which a stamp rounds to the nanosecond."""
    seconds: Column = elapsed_ns / 1e9
    if settings is None:
        return seconds
    exact = np.rint(seconds * settings.sensor.rate_hz) / settings.sensor.rate_hz
    return np.where(np.abs(exact - seconds) < 1e-9, exact, seconds)


def _changes(times: Sequence[float], items: Sequence[Any]) -> list[tuple[float, Any]]:
    """Of those up to the start, the last holds."""
    changes: list[tuple[float, Any]] = []
    for time, item in sorted(zip(times, items, strict=True), key=lambda each: each[0]):
        if time <= 0.0:
            changes = [(0.0, item)]
        elif not changes or item != changes[-1][1]:
            changes.append((time, item))
    return changes


def _while_active(states: list[tuple[float, str]], end: float) -> list[tuple[float, str]]:
    """Without the seeker's parting word as the graph shuts down."""
    has_parted = len(states) > 1 and states[-1][1] == topics.IDLE and states[-1][0] >= end - 1e-6
    return states[:-1] if has_parted else states


def _with_stored_heading(trace: Trace) -> Trace:
    """A quaternion cannot tell a heading of 270° from one of -90°."""
    world = world_of(trace)
    turns = (math.radians(world.start.heading_deg) - trace.yaw[0]) / math.tau if world else math.nan
    is_whole = abs(turns - np.rint(turns)) < 1e-6
    return replace(trace, yaw=trace.yaw + np.rint(turns) * math.tau) if is_whole else trace

"""A run as a bag or a pose log recorded it, and how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esc_seeker.bags.assembly import assemble, estimates_in
from esc_seeker.bags.pose_log import is_pose_log, read_pose_log
from esc_seeker.bags.series import Series, read_series
from esc_seeker.bags.storage import Bag, open_bag
from esc_seeker.bags.timeline import Timeline
from esc_seeker.bags.topic_choice import TF, choose_pose, namespaces, streams_in
from esc_seeker.bags.transforms import pose_from_tf
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import printable
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.placement import FRAMES, Point, placed, without_leaps
from esc_seeker.runs.trace import Trace

_POSES = Topic("the chosen poses", "")
_FOR_SCORING = (
    *(topics.SETTINGS, topics.SEEKER_COMMAND, topics.CMD_VEL),
    *(topics.SOURCES, topics.STATE, topics.COLLIDED),
)
_SIGNALS = (topics.ARM, *topics.SIGNALS.values(), topics.GRADIENT, topics.ESTIMATE, topics.LOGGED)


@dataclass(frozen=True)
class Account:
    """Which poses, clock and source were used, and what was doubtful."""

    topic: str  # as --topic takes it
    frame: str  # the poses' own
    clock: str
    time_zero: str
    source: str | None  # where its position came from
    other_topics: Sequence[str]
    warnings: Sequence[str]

    def sentences(self) -> str:
        frame = f"frame {self.frame}" if self.frame else "no named frame"
        choices = ", ".join(self.other_topics)
        others = f" (--topic can choose {choices})" if choices else ""
        source = self.source or "unknown, so there is no reach time. Give it with --source X Y"
        return (
            f"Pose: {self.topic} in {frame}{others}.\n"
            f"Time: {self.clock}, from {self.time_zero}.\n"
            f"Source: {source}."
        )


def read_trace(
    path: Path, *, source: Point | None = None, topic: str | None = None, frame: str = "bag"
) -> Trace:
    """The run in a bag or a pose log, as `esc-seeker analyze` reads it.

    Parameters
    ----------
    path
        A bag's folder or file, or a pose log.
    source
        Its (x, y) in metres. A simulated run's bag has its own.
    topic
        Of the poses. By default the best one is chosen.
    frame
        Of `source`: "bag", "start" or "settings", as for `esc-seeker analyze`.

    Returns
    -------
    Trace
        One sample for each pose, with NaN for what was not recorded.

    Examples
    --------
    >>> from pathlib import Path
    >>> from esc_seeker.bags import read_trace
    >>> _ = Path("walk.csv").write_text("time,x,y\\n0,0,0\\n1,0.2,0\\n2,0.4,0\\n")
    >>> read_trace(Path("walk.csv")).x.tolist()
    [0.0, 0.2, 0.4]
    """
    return read_recording(path, source=source, topic=topic, frame=frame)[0]


def read_recording(
    path: Path,
    *,
    source: Point | None = None,
    topic: str | None = None,
    frame: str = "bag",
    signals: bool = True,
) -> tuple[Trace, Account]:
    """As `read_trace`, with how it was read. Without `signals`, only what a score needs is."""
    if frame not in FRAMES:
        raise InputError(f"frame is {frame!r}, but must be one of {', '.join(FRAMES)}.")
    path, clock = Path(path), "header stamps"
    if is_pose_log(path):
        bag, others = Bag(path), list[str]()
        poses, name, clock = read_pose_log(bag, topic)
        found = {_POSES: poses}
    else:
        with open_bag(path) as bag:
            found, name, others = _read_topics(bag, topic, signals)
    timeline = Timeline(bag, found.get(_POSES), name)
    trace, start, time_zero = assemble(bag, timeline, found)
    trace = without_leaps(trace, "odom" in name + timeline.poses.frame, bag.warn)
    trace, origin = placed(trace, source, frame)
    trace = replace(trace, estimates=estimates_in(trace, timeline, start, found))
    clock = clock if timeline.by_header else "times of recording (the stamps are not set)"
    own_frame = timeline.poses.frame
    return trace, Account(name, own_frame, clock, time_zero, origin, others, bag.warnings)


def _read_topics(
    bag: Bag, asked: str | None, signals: bool
) -> tuple[dict[Topic, Series], str, list[str]]:
    """The series, the name of the pose topic, and the others that could be chosen."""
    seekers = namespaces(bag, topics.SETTINGS, topics.SEEKER_COMMAND)
    poses, others = choose_pose(bag, asked, seekers)
    namespace = _namespace_of(bag, poses.name, seekers)
    streams = streams_in(bag, namespace, *_FOR_SCORING, *(_SIGNALS if signals else ()))
    if topics.ESTIMATE in streams:
        streams |= streams_in(bag, namespace, topics.ODOM)
    if poses.message_type != TF:
        return read_series(bag, {**streams, _POSES: poses}), printable(poses.name), others
    composed, name = pose_from_tf(bag, poses, asked)
    return {**read_series(bag, streams), _POSES: composed}, printable(name), others


def _namespace_of(bag: Bag, pose_topic: str, seekers: Sequence[str]) -> str:
    """The seeker that the poses belong to. Motion capture lies outside its namespace."""
    around = [each for each in seekers if pose_topic.startswith(each)]
    around = around or [each for each in seekers if len(seekers) == 1 or each in pose_topic]
    if around:
        return max(around, key=len)
    if seekers:
        bag.warn("It holds several seekers, and the pose topic names none of them.")
    return pose_topic[: pose_topic.rindex("/") + 1]

"""Which topics of a bag to read: the robot's pose, and the seeker's own in their namespace."""

import re
import shlex
from collections.abc import Iterable, Sequence

from esc_seeker.bags.messages import POSE_FIELDS, TWIST
from esc_seeker.bags.storage import Bag, Stream
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import printable, shown, suggestion
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic

TF = "tf2_msgs/msg/TFMessage"
_TRUTH = re.compile(r"truth|mocap|motion_capture|vicon|vrpn|optitrack|natnet|qualisys|\bgt\b", re.I)
# Poses that say where the robot should be, or where something else is.
_NOT_THE_ROBOT = re.compile(
    r"(?<![a-z])(goal|initial_?pose|seeker/estimate|setpoint|target|waypoint|lamp|source|tf_static)(?![a-z])",
    re.I,
)
_IS_TRUTH, _IS_ODOMETRY, _IS_POSE, _IS_TF, _IS_OTHER = range(5)


def namespaces(bag: Bag, *known: Topic) -> list[str]:
    """Those in which any of these topics has messages, each with a slash at both ends."""
    pairs = [(each.name, topic.name) for topic in known for each in bag.streams(topic.message_type)]
    return sorted({full.removesuffix(name) for full, name in pairs if full.endswith(f"/{name}")})


def streams_in(bag: Bag, namespace: str, *wanted: Topic) -> dict[Topic, Stream]:
    found = {}
    for topic in wanted:
        kinds = (topic.message_type, TWIST) if topic == topics.CMD_VEL else (topic.message_type,)
        if named := [each for each in bag.streams(*kinds) if each.name == namespace + topic.name]:
            found[topic] = max(named, key=lambda each: bag.counts[each])
    return found


def choose_pose(bag: Bag, asked: str | None, seekers: Sequence[str]) -> tuple[Stream, list[str]]:
    """Ground truth, then odometry, then another stamped pose, then TF. A tie is an error.

    With it come the others that could be chosen. `seekers` are the namespaces that hold one.
    """
    ranks = {each: _rank(each, seekers) for each in bag.streams(*POSE_FIELDS, TF)}
    candidates = sorted(ranks, key=lambda each: (ranks[each], each.name))
    if not candidates:
        raise InputError(
            f"{bag.path}: has no pose topic. Record an Odometry, a PoseStamped, a"
            f" PoseWithCovarianceStamped, a TransformStamped or TF. {bag.listing()}"
        )
    if asked is not None:
        return _asked_for(bag, asked, candidates), []
    best = [each for each in candidates if ranks[each] == ranks[candidates[0]]]
    if len(best) > 1 and len(seekers) == 1:
        own = (seekers[0] + topics.GROUND_TRUTH.name, seekers[0] + topics.ODOM.name)
        best = [each for each in best if each.name in own] or best
    if len(best) > 1 or ranks[best[0]] == _IS_OTHER:
        raise InputError(
            f"{bag.path}: it is unclear which topic is the robot's pose. {_offer(bag, candidates)}"
        )
    others = [each for each in candidates if each != best[0] and ranks[each] != _IS_OTHER]
    return best[0], [printable(each.name) for each in others]


def choices(options: Iterable[tuple[str, str]]) -> str:
    """Lines ready to paste, from (value of --topic, remark)."""
    lines = (f"\n  --topic {shlex.quote(printable(name))}  ({remark})" for name, remark in options)
    return f"Choose one:{''.join(lines)}"


def _asked_for(bag: Bag, asked: str, candidates: Sequence[Stream]) -> Stream:
    name, *frames = asked.strip().split(":")
    name = "/" + name.strip("/")
    named = [each for each in candidates if each.name == name]
    if not named and not asked.startswith("/"):  # a relative name, under any one namespace
        named = [each for each in candidates if each.name.endswith(name)]
    if len({each.name for each in named}) != 1:
        hint = suggestion(name, [each.name for each in candidates if each.name.isprintable()])
        raise InputError(
            f"{bag.path}: --topic {shown(asked, 200)} does not name one pose topic with messages."
            f"{hint} {_offer(bag, candidates)}"
        )
    if len(frames) > (2 if named[0].message_type == TF else 0):
        raise InputError(
            f"--topic {shown(asked, 200)}: only TF takes frames, as /tf:CHILD or /tf:PARENT:CHILD."
        )
    return named[0]


def _offer(bag: Bag, streams: Sequence[Stream]) -> str:
    return choices(
        (each.name, f"{each.message_type.rpartition('/')[2]}, {bag.counts[each]:,} messages")
        for each in streams
    )


def _rank(stream: Stream, seekers: Sequence[str]) -> int:
    # A seeker's namespace may be any word, such as source_seeker.
    name = min([stream.name, *(stream.name.removeprefix(each) for each in seekers)], key=len)
    if _NOT_THE_ROBOT.search(name):
        return _IS_OTHER
    if stream.message_type == TF:
        return _IS_TF
    if _TRUTH.search(name):
        return _IS_TRUTH
    return _IS_ODOMETRY if stream.message_type == topics.ODOM.message_type else _IS_POSE

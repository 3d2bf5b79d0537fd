"""The robot's pose from TF: the chain of transforms from a fixed frame down to its base."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from esc_seeker.bags.messages import TRANSFORM
from esc_seeker.bags.series import ROWS, Collector, Series, decoded
from esc_seeker.bags.storage import Bag, Stream
from esc_seeker.bags.timeline import latest
from esc_seeker.bags.topic_choice import TF, choices
from esc_seeker.errors import InputError
from esc_seeker.inputs.text import printable, shown

_BASE_NAMES = (r"(.*/)?base_footprint", r"(.*/)?base_link", r"(.*[/_])?(base|chassis|body)")


def pose_from_tf(bag: Bag, topic: Stream, asked: str | None) -> tuple[Series, str]:
    """The poses, and the name that picks them with --topic, as /tf:PARENT:CHILD."""
    frames = [each.strip("/") for each in (asked or "").strip().split(":")[1:]]
    static = Stream(f"{topic.name}_static", TF)
    parents: dict[str, str] = {}
    moving = set()
    links: dict[str, Collector] = defaultdict(Collector)
    for stream, log_time, message in decoded(bag, (topic, static)):
        for link in message.transforms:
            child, parent = link.child_frame_id.strip("/"), link.header.frame_id.strip("/")
            if parents.setdefault(child, parent) == parent:
                links[child].add(log_time, link, ROWS[TRANSFORM](link))
            if stream != static:
                moving.add(child)
    movable = [child for child in parents if moving.intersection(_chain(parents, child))]
    offer = choices(
        (f"{topic.name}:{child}", f"in {printable(parents[_chain(parents, child)[-1]])}")
        for child in movable
    )
    child = frames[-1] if frames else _base_among(movable)
    if child not in movable:
        problem = f"has no moving frame {shown(child)}" if child else "names no one base frame"
        raise InputError(f"{bag.path}: {printable(topic.name)} {problem}. {offer}")
    chain = _chain(parents, child)
    if len(frames) == 2:
        above = [parents[each] for each in chain]
        if frames[0] not in above:
            raise InputError(
                f"{bag.path}: {shown(frames[0])} is not above {shown(child)} in TF."
                f" Name one of {', '.join(map(printable, above))}."
            )
        chain = chain[: above.index(frames[0]) + 1]
    root = parents[chain[-1]]
    poses = replace(_composed([links[each].series() for each in chain]), frame=printable(root))
    return poses, f"{topic.name}:{root}:{child}"


def _chain(parents: Mapping[str, str], child: str) -> list[str]:
    """The child, its parent and so on, but for the root."""
    chain: list[str] = []
    while child in parents and child not in chain:
        chain.append(child)
        child = parents[child]
    return chain


def _base_among(frames: Sequence[str]) -> str | None:
    for pattern in (*_BASE_NAMES, r".*"):
        if named := [frame for frame in frames if re.fullmatch(pattern, frame)]:
            return named[0] if len(named) == 1 else None
    return None


def _composed(links: Sequence[Series]) -> Series:
    """At the stamps of the link that changes most often. The others hold their latest value."""
    from scipy.spatial.transform import Rotation

    if len(links) == 1:
        return links[0]
    pace = max(links, key=lambda link: (len(np.unique(link.rows, axis=0)), len(link.rows)))
    position, turn = np.zeros((len(pace.rows), 3)), Rotation.identity(len(pace.rows))
    for link in links:
        rows = link.rows
        if link is not pace:
            stamped = link.is_stamped and pace.is_stamped
            own, wanted = (each.stamps if stamped else each.log_times for each in (link, pace))
            rows = rows[latest(own, wanted)]
        size = np.abs(rows[:, 3:]).max(axis=1)
        is_sound = ((size > 0.1) & (size < 10))[:, None]
        link_turn = Rotation.from_quat(np.where(is_sound, rows[:, 3:], (0.0, 0.0, 0.0, 1.0)))
        position = np.where(is_sound, link_turn.apply(position) + rows[:, :3], np.nan)
        turn = link_turn * turn
    return replace(pace, rows=np.hstack([position, turn.as_quat()]))

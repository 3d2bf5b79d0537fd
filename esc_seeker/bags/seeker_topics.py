"""Finding the graph's own topics in a bag, under whatever namespace."""

from esc_seeker.bags.messages import TWIST
from esc_seeker.bags.series import Series
from esc_seeker.bags.storage import Bag, Stream
from esc_seeker.robot import topics
from esc_seeker.robot.topics import Topic
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import stored_settings
from esc_seeker.settings.schema import Value


def namespaces(bag: Bag, *known: Topic) -> list[str]:
    """Those in which any of these topics has messages, each with a slash at both ends."""
    found = {
        stream.name.removesuffix(topic.name)
        for topic in known
        for stream in bag.streams(topic.message_type)
        if stream.name.endswith(f"/{topic.name}")
    }
    return sorted(found)


def streams_in(bag: Bag, namespace: str, *wanted: Topic) -> dict[Topic, Stream]:
    found = {}
    for topic in wanted:
        kinds = (topic.message_type, TWIST) if topic == topics.CMD_VEL else (topic.message_type,)
        named = [each for each in bag.streams(*kinds) if each.name == namespace + topic.name]
        if named:
            found[topic] = max(named, key=lambda each: bag.counts[each])
    return found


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

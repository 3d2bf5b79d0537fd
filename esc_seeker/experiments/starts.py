"""The starts of a campaign."""

from collections.abc import Collection, Iterable, Sequence

from esc_seeker.experiments.campaign import Start, check_size
from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import MAX_SEED, StartSettings
from esc_seeker.settings.schema import specs_of
from esc_seeker.settings.yaml_file import Entry
from esc_seeker.sim.starts import random_start

DRAWN_KEYS = ("source.x", "source.y", "start.heading_deg")


def random_starts(seekers: Sequence[Settings], count: int, given: Collection[str]) -> list[Start]:
    """A key that the user has `given` keeps its value."""
    check_size(len(seekers), count)
    flat = seekers[0].flat()
    held = {key: flat[key] for key in DRAWN_KEYS if key in given}
    return [random_start(seekers[0], index) | held for index in range(count)]


def heading_starts(
    seekers: Sequence[Settings], headings: Iterable[Entry], repeats: int = 1
) -> list[Start]:
    spec = specs_of(StartSettings)["heading_deg"]
    checked = [spec.check("a heading", each) for each in headings]
    check_size(len(seekers), len(checked) * repeats)
    seed = seekers[0].run.seed
    return [
        {"start.heading_deg": heading, "run.seed": (seed + repeat) % (MAX_SEED + 1)}
        for repeat in range(repeats)
        for heading in checked
    ]

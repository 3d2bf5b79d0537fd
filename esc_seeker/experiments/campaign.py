"""Several seekers, each run from the same starts."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path

from esc_seeker import __version__
from esc_seeker.errors import InputError, RunError
from esc_seeker.experiments import in_memory
from esc_seeker.experiments.backends import check_backend, run_once
from esc_seeker.experiments.workers import Workers
from esc_seeker.inputs.text import shown
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.runs.trace import Trace
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import from_flat, updated
from esc_seeker.settings.schema import Value

Start = Mapping[str, Value]  # the settings that make one start differ from another
Cell = tuple[int, int]  # the positions of a seeker and of a start

MAX_RUNS = 100_000
MAX_SEEKERS = 50
# The task, as against the seeker and its hardware. Any preset may hold such keys.
_TASK = (
    *("start.", "source.", "sources.", "field.", "room.", "obstacles.", "base.", "sensor.noise"),
    *("draw.", "run.time_limit", "run.reach_radius"),
)


@dataclass(frozen=True, kw_only=True)
class CampaignRun(RunResult):
    """With its heading and seed, the source lets `simulate` repeat the run."""

    start: int
    source_x: float
    source_y: float


def check_size(seekers: int, starts: int) -> None:
    if seekers > MAX_SEEKERS:
        raise InputError(f"{seekers:,} seekers pass the limit of {MAX_SEEKERS}. Name fewer.")
    if seekers * starts > MAX_RUNS:
        raise InputError(
            f"{seekers * starts:,} runs pass the limit of {MAX_RUNS:,} in one campaign."
            f" Ask for at most {MAX_RUNS // seekers:,} starts, or fewer seekers."
        )


def file_label(name: str) -> str:
    """A seeker's name as a part of a file's name, which cannot leave the folder."""
    return re.sub(r"[^\w-]", "_", name[-50:])


@dataclass(frozen=True)
class Campaign:
    seekers: Sequence[Settings]
    starts: Sequence[Start]
    through_ros: bool = False

    @property
    def names(self) -> list[str]:
        return [settings.seeker.name for settings in self.seekers]

    def cells(self) -> list[Cell]:
        """Start by start, so that progress is even and a part of a campaign is still paired."""
        seekers = range(len(self.seekers))
        return [(seeker, start) for start in range(len(self.starts)) for seeker in seekers]

    def description(self) -> str:
        """What a reader needs to know to weigh the figures."""
        first, count = self.seekers[0].run, len(self.starts)
        limits = dict.fromkeys(f"{settings.run.time_limit:,g} s" for settings in self.seekers)
        starts = "1 start" if count == 1 else f"the same {count:,} starts"
        return (
            f"Each seeker ran from {starts} in {first.scenario or 'the scenario'}, with seed"
            f" {first.seed} and a time limit of {' or '.join(limits)}."
        )

    def warnings(self) -> list[str]:
        """A line for each seeker that is not set the same task as the first."""
        first, *others = ({**settings.flat(), **self.starts[0]} for settings in self.seekers)
        lines = []
        for name, other in zip(self.names[1:], others, strict=True):
            unequal = {key for key, _ in first.items() ^ other.items() if key.startswith(_TASK)}
            if unequal:
                lines.append(
                    f"Warning: {name} and {self.names[0]} are not set the same task. Their presets"
                    f" differ in {', '.join(sorted(unequal))}."
                )
        return lines

    def check(self) -> None:
        """Fail now, before any folder is made, where the first runs would."""
        for name in self.names:
            if self.names.count(name) > 1:
                raise InputError(
                    f"Two seekers are named {shown(name)}. Drop one, or give it another"
                    " seeker.name in its file."
                )
        for settings in self.seekers:
            first = updated(settings, self.starts[0])
            check_backend(first, through_ros=self.through_ros)
            with redirect_stdout(sys.stderr):  # a user's seeker may print
                Pilot(first)


def run_cells(
    campaign: Campaign,
    cells: Sequence[Cell],
    workers: Workers,
    on_run: Callable[[Cell, CampaignRun], None],
    *,
    traced: Sequence[Cell] = (),
    bag_of: Callable[[Cell], Path] | None = None,
) -> dict[Cell, Trace]:
    """Tell `on_run` of each run as it ends. Only the traces of `traced` are kept."""
    flat = [settings.flat() for settings in campaign.seekers]
    values = (value for each in flat for value in each.values())
    classes = in_memory.packed(values) if workers.executor else b""
    orders = (
        _Order(
            {**flat[seeker], **campaign.starts[start]},
            start,
            bag_of((seeker, start)) if bag_of and campaign.through_ros else None,
            (seeker, start) in traced,
            __version__,
            classes,
        )
        for seeker, start in cells
    )
    traces = {}
    for position, (run, trace) in workers.completed(_carry_out, orders):
        seeker, start = cells[position]
        on_run((seeker, start), run)
        if trace is not None:
            settings = updated(campaign.seekers[seeker], campaign.starts[start])
            traces[seeker, start] = replace(trace, settings=settings)
    return traces


@dataclass(frozen=True)
class _Order:
    """One run as plain values: a user's own settings class could not be unpickled by a worker."""

    values: Mapping[str, Value]
    start: int
    ros_bag: Path | None
    keep_trace: bool
    release: str
    classes: bytes  # those that exist only in the caller's memory


def _carry_out(order: _Order) -> tuple[CampaignRun, Trace | None]:
    if order.release != __version__:
        raise RunError(f"A worker has esc_seeker {__version__}. Install {order.release} on it.")
    in_memory.unpack(order.classes)
    try:
        settings = from_flat(order.values)
        trace = run_once(settings, through_ros=order.ros_bag is not None, bag=order.ros_bag)
    except (InputError, RunError) as error:
        kind = InputError if isinstance(error, InputError) else RunError
        raise kind(f"{order.values['seeker.name']}, start {order.start}: {error}") from error
    run = CampaignRun(
        **{**vars(score(trace)), "heading_deg": settings.start.heading_deg},
        start=order.start,
        source_x=settings.source.x,
        source_y=settings.source.y,
    )
    return run, replace(trace, settings=None) if order.keep_trace else None

"""The suite. Whatever would change a result of it needs a new VERSION."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from esc_seeker.errors import InputError
from esc_seeker.experiments.campaign import Campaign, CampaignRun, Cell, run_cells
from esc_seeker.experiments.starts import random_starts
from esc_seeker.experiments.workers import Workers
from esc_seeker.runs.trace import Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve

VERSION = 1
# Each has a seed of its own, so that all the starts are independent draws.
SEEDS = {
    "measured": 910_001,
    "dark_room": 910_002,
    "desk_lamp": 910_003,
    "lit_room": 910_004,
    "two_lamps": 910_005,
    "echo": 910_006,
    "any_room": 910_007,
}
TIME_LIMIT = 120.0
STARTS, QUICK_STARTS = 30, 6  # with fewer than 6, a median has no 95% interval
# What an entrant may choose. The rest is the task and the robot.
FREE_KEYS = ("seeker.", "avoid.", "arm.motion", "arm.speed_rpm", "arm.range_deg", "run.until")
# A simulated run never reads these.
_UNUSED_KEYS = ("graph.", "gazebo.", "servo.", "photoresistor.")


@dataclass(frozen=True, kw_only=True)
class SuiteRun(CampaignRun):
    scenario: str


def task_of(scenario: str, seeker: str = "rotating", values: Mapping[str, Any] = {}) -> Settings:
    return resolve(
        scenario, seeker, {"run.seed": SEEDS[scenario], "run.time_limit": TIME_LIMIT, **values}
    )


def campaigns_of(seeker: str, values: Mapping[str, Any], starts: int) -> dict[str, Campaign]:
    """By scenario. A seeker that would change the task is refused."""
    campaigns = {}
    for scenario in SEEDS:
        task, own = task_of(scenario), task_of(scenario, seeker, values)
        unequal = {key for key, _ in task.flat().items() ^ own.flat().items()} - {"draw.held"}
        if fixed := sorted(key for key in unequal if not key.startswith(FREE_KEYS + _UNUSED_KEYS)):
            raise InputError(
                f"{seeker} would change {', '.join(fixed)}, which the suite holds fixed. Set only"
                f" {', '.join(key.rstrip('.') for key in FREE_KEYS)}, or use compare."
            )
        campaigns[scenario] = Campaign([own], random_starts([task], starts, ()))
        campaigns[scenario].check()
    return campaigns


def run_suite(
    campaigns: Mapping[str, Campaign], workers: Workers, on_run: Callable[[], Any]
) -> tuple[list[SuiteRun], list[Trace]]:
    """Every run, scenario by scenario, and the trace of each scenario's first."""
    runs: list[SuiteRun] = []
    traces: list[Trace] = []
    done: dict[Cell, CampaignRun] = {}

    def keep(cell: Cell, run: CampaignRun) -> None:
        done[cell] = run
        on_run()

    for scenario, campaign in campaigns.items():
        cells = campaign.cells()
        traces += run_cells(campaign, cells, workers, keep, traced=cells[:1]).values()
        runs += [SuiteRun(**vars(done[cell]), scenario=scenario) for cell in cells]
    return runs, traces

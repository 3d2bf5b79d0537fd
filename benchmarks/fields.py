"""What the rooms cost in CPU time, and how well a field fitted to one run predicts another."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from esc_seeker.bags.writer import write_trace
from esc_seeker.calibration.run_field import calibrate_run, predicted, track_of
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.starts import random_start

ROOMS = ("room", "measured", "dark_room", "desk_lamp", "lit_room", "two_lamps", "echo", "any_room")
STARTS = 10
PAIRS = 20


def cpu_time(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def set_up(base: Settings, index: int) -> Plant:
    """From a scenario's settings to the first reading and the first scan."""
    settings = updated(base, random_start(base, index))
    return Plant(settings, KinematicBody(settings, layout_of(settings)))


def print_costs() -> None:
    print("scenario   set-up, ms (median, most)  times real time  against room")
    speeds = {}
    for name in ROOMS:
        base = resolve(name, "rotating", {"run.time_limit": 60})
        setups = [1000 * cpu_time(partial(set_up, base, index)) for index in range(3 * STARTS)]
        start = time.process_time()
        runs = [simulate(updated(base, random_start(base, index))) for index in range(STARTS)]
        speeds[name] = sum(run.time[-1] for run in runs) / (time.process_time() - start)
        print(
            f"{name:<10} {statistics.median(setups):>12.0f} {max(setups):>5.0f}"
            f" {speeds[name]:>23.0f} {speeds[name] / speeds['room']:>13.2f}"
        )


def prediction_errors(seeker: str, index: int, bag: Path) -> list[float]:
    """Two runs in one dark_room, with other headings and noise. Without the walls, and with."""
    base = resolve("dark_room", seeker, {"run.time_limit": 100, "run.seed": 1})
    start, other = random_start(base, index), random_start(base, PAIRS + index)
    again = {key: other[key] for key in ("start.heading_deg", "run.seed")}
    first, second = (updated(base, values) for values in (start, start | again))
    write_trace(bag, simulate(first))
    track, source = track_of(simulate(second), second), (first.source.x, first.source.y)
    # As a tape measure would give them: each up to 10 cm off.
    x, y = source[0] / 2, source[1] / 2
    walls = np.array([x - 3, x + 3, y - 2.5, y + 2.5])
    walls += np.random.default_rng(index).uniform(-0.1, 0.1, 4)
    errors = []
    for given in (None, tuple(walls.tolist())):
        fitted = resolve("lab", values=calibrate_run(bag, source, walls=given).values)
        errors.append(np.median(np.abs(predicted(fitted, track, track.time) / track.lux - 1)))
    return errors


def print_predictions() -> None:
    print("\nA second run's median error: in the median pair, in the worst, and pairs under 15%")
    with tempfile.TemporaryDirectory() as folder:
        for seeker in ("homing", "rotating"):
            bags = [Path(folder, f"{seeker}{index}") for index in range(PAIRS)]
            table = np.array([prediction_errors(seeker, *each) for each in enumerate(bags)])
            for label, errors in zip(("--source", "and --walls"), table.T, strict=True):
                print(
                    f"{seeker:<9} {label:<12} {np.median(errors):>6.1%} {errors.max():>6.1%}"
                    f" {np.count_nonzero(errors < 0.15):>3} of {PAIRS}"
                )


if __name__ == "__main__":
    print_costs()
    print_predictions()

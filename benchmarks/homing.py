"""The figures of docs/homing.md: python benchmarks/homing.py [--runs N] [PART ...]"""

import argparse
import cmath
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import astuple

import numpy as np

from esc_seeker import Pilot, resolve
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.runs.trace import Trace
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.schema import Value
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.starts import random_start

# homing was developed on seeds 0, 1, 7, 11 and 12.
HELD_OUT_SEED = 2
TIME_LIMIT, FAR_ARRIVAL = 120.0, 0.8
CHI_SQUARED_95 = 5.991  # of two degrees of freedom
SOURCE_SPEED, CAUGHT_UP, FOLLOWED_FOR = 0.05, 40.0, 70.0

Row = tuple[str, Mapping[str, Value]]
UNSEEN = {"source.seen_by_lidar": False}
ROWS: dict[str, Row] = {
    "lab": ("lab", {}),
    "acoustic_1_db": ("acoustic", {"sensor.noise": 1}),
    **{name: (name, {}) for name in ("measured", "dark_room", "desk_lamp")},
    **{f"lab_x{each:g}": ("lab", {"source.brightness": each}) for each in (0.5, 10, 100)},
    "lab_5_hz": ("lab", {"sensor.rate_hz": 5}),
    "lab_w6": ("lab", {"field.w6": 1035}),
    # The paper's formula, fitted to its authors' readings at their true distances.
    "lab_refitted": ("lab", {"field.w1": 30097.6, "field.w2": 5.68952, "field.w3": 641.133}),
    **{name: (name, {}) for name in ("lit_room", "room", "any_room", "two_lamps", "echo")},
    **{f"{name}_unseen": (name, UNSEEN) for name in ("desk_lamp", "lit_room", "any_room", "echo")},
    "two_lamps_unseen": ("two_lamps", UNSEEN | {"sources.decoy.seen_by_lidar": False}),
}


def starts(row: Row, count: int, seed: int) -> Iterator[Settings]:
    base = resolve(row[0], "homing", {"run.time_limit": TIME_LIMIT, "run.seed": seed, **row[1]})
    return (updated(base, random_start(base, index)) for index in range(count))


def truth_in_ellipse(trace: Trace) -> Iterator[bool]:
    """For each estimate in the last two seconds of the first approach to the source."""
    distance = trace.distance()
    assert distance is not None
    near = np.flatnonzero(distance <= distance[-1] + 0.03)[0]
    for moment, estimate in trace.estimates:
        if estimate and 0.0 <= trace.time[near] - moment <= 2.0:
            x, y, xx, xy, yy = astuple(estimate)
            miss = np.subtract((x, y), trace.sources[0][1][0])
            yield bool(miss @ np.linalg.solve([[xx, xy], [xy, yy]], miss) <= CHI_SQUARED_95)


def print_row(name: str, count: int, seed: int) -> None:
    results: list[RunResult] = []
    inside: list[bool] = []
    for settings in starts(ROWS[name], count, seed):
        trace = simulate(settings)
        results.append(score(trace))
        inside += truth_in_ellipse(trace) if results[-1].found else []
    # A run that never reaches counts as slower than any that does.
    ratios = [(each.reach_time or math.inf) / (each.floor_time or 1.0) for each in results]
    checks = [
        each.found_time - each.reach_time for each in results if each.found_time and each.reach_time
    ]
    missed = [index for index, each in enumerate(results) if not each.found]
    print(
        f"{name:18} {count:5} {count - len(missed):6} {np.median(ratios):7.3f}"
        f" {sum(bool(each.collided) for each in results):8}"
        f" {sum((each.arrival_distance or 0.0) > FAR_ARRIVAL for each in results):12}"
        f" {sum(inside) / max(len(inside), 1):11.1%} {np.median(checks or [math.nan]):9.1f} ",
        missed[:20],
        flush=True,
    )


def print_following(count: int, seed: int) -> None:
    row: Row = "lab", {"run.until": "time_limit", "run.time_limit": FOLLOWED_FOR}
    distances, touches = [], 0
    for index, start in enumerate(starts(row, count, seed)):
        velocity = cmath.rect(SOURCE_SPEED, math.tau * index / count)
        moving = {"source.velocity_x": velocity.real, "source.velocity_y": velocity.imag}
        trace = simulate(updated(start, moving))
        distance = trace.distance()
        assert distance is not None
        distances.append(distance[trace.time >= CAUGHT_UP])
        touches += bool(trace.collided)
    behind = np.concatenate(distances)
    print(
        f"lamp at {SOURCE_SPEED} m/s, {count} runs: from {CAUGHT_UP:g} s on it is"
        f" {np.median(behind):.2f} m away (median), at most {behind.max():.2f} m; {touches} touched"
    )


def step_times(settings: Settings) -> list[float]:
    body = KinematicBody(settings, layout_of(settings))
    plant, pilot, spent = Plant(settings, body), Pilot(settings), []
    pose = plant.odometry
    while plant.time < TIME_LIMIT and pilot.seeker.state != "arrived":
        sample = plant.time, plant.signal, body.arm_angle, pose.x, pose.y, pose.yaw, plant.scan
        start = time.thread_time()
        command = pilot.step(*sample)
        spent.append(1e3 * (time.thread_time() - start))
        plant.advance(*command)
    return spent


def print_step_time(seed: int) -> None:
    """A run repeats exactly, so the least of three times for a step leaves out interruptions."""
    for name in ("lab", "any_room"):
        row = name, {"sensor.rate_hz": 20}
        runs = [[step_times(each) for _ in range(3)] for each in starts(row, 8, seed)]
        spent = np.concatenate([np.min(repeats, axis=0) for repeats in runs])
        print(f"a step in {name}: {spent.mean():.2f} ms on average, at most {spent.max():.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parts = [*ROWS, "following", "step_time"]
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"all, or of: {', '.join(parts)}")
    parser.add_argument("--runs", type=int, default=300, help="a third as many for *_unseen")
    parser.add_argument("--seed", type=int, default=HELD_OUT_SEED)
    args = parser.parse_args()
    if args.runs < 15 or not set(args.parts) <= set(parts):
        parser.error("--runs must be at least 15, and each PART one that --help lists")
    print(f"{'':18}  runs  found  median  touched  far arrival  in ellipse  check, s  not found")
    for part in args.parts or parts:
        if part == "following":
            print_following(args.runs // 10, args.seed)
        elif part == "step_time":
            print_step_time(args.seed)
        else:
            print_row(part, args.runs // (3 if part.endswith("_unseen") else 1), args.seed)


if __name__ == "__main__":
    main()

"""The figures of docs/homing.md: python benchmarks/homing.py [--runs N] [--gazebo]"""

import argparse
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from esc_seeker.experiments.backends import run_once
from esc_seeker.runs.scores import RunResult, score
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.settings.schema import Value
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.starts import PAPER_HEADINGS_DEG, random_start

# homing was tuned on seeds 1, 2 and 7.
HELD_OUT_SEED = 0
TIME_LIMIT = 120.0
SOURCE_SPEED = 0.05
# A moving source counts as followed from this time on, s.
CAUGHT_UP = 40.0


@dataclass(frozen=True)
class Case:
    label: str
    scenario: str
    values: Mapping[str, Value]
    share: float = 1.0  # of --runs


CASES = (
    Case("lab", "lab", {}),
    Case("lab, brightness 0.5", "lab", {"source.brightness": 0.5}),
    Case("lab, brightness 10", "lab", {"source.brightness": 10}),
    Case("acoustic, 1 dB", "acoustic", {"sensor.noise": 1}),
    Case("room", "room", {}, 0.3),
    Case("lab, 5 lux ambient", "lab", {"field.ambient_lux": 5}, 0.2),
    Case(
        "lab, second lamp",
        "lab",
        {"sources.b.x": -2, "sources.b.y": 1, "sources.b.radius": 0.05},
        0.2,
    ),
)


def settings_of(scenario: str, values: Mapping[str, Value], seed: int) -> Settings:
    return resolve(scenario, "homing", {"run.time_limit": TIME_LIMIT, "run.seed": seed, **values})


def starts(settings: Settings, count: float) -> Iterator[Settings]:
    return (updated(settings, random_start(settings, index)) for index in range(math.ceil(count)))


def print_headings(simulator: str, seed: int) -> None:
    base = settings_of("lab", {"run.simulator": simulator}, seed)
    times = []
    for heading in PAPER_HEADINGS_DEG:
        reach_time = score(run_once(updated(base, {"start.heading_deg": heading}))).reach_time
        times.append(f"{heading:g}°: {'none' if reach_time is None else f'{reach_time:.1f} s'}")
    print(f"lab, {simulator}:", ", ".join(times), flush=True)


def print_case(label: str, results: list[RunResult]) -> None:
    # A run that never reaches counts as slower than any that does.
    ratios = sorted((each.reach_time or math.inf) / (each.floor_time or 1.0) for each in results)
    median, p95 = (ratios[math.ceil(share * len(ratios)) - 1] for share in (0.5, 0.95))
    arrivals = [each.arrival_distance for each in results if each.arrival_distance is not None]
    print(
        f"{label:20} {len(results):5} {sum(bool(each.reached) for each in results):8}"
        f" {median:7.2f} {p95:6.2f} {sum(each <= 0.5 for each in arrivals):14}"
        f" {max(arrivals, default=math.nan):9.2f} {sum(bool(each.collided) for each in results):9}",
        flush=True,
    )


def print_following(count: float, seed: int) -> None:
    distances, touches, runs = [], 0, 0
    for start in starts(settings_of("lab", {"run.until": "time_limit"}, seed), count):
        direction = math.tau * runs / math.ceil(count)
        velocity = {
            "source.velocity_x": SOURCE_SPEED * math.cos(direction),
            "source.velocity_y": SOURCE_SPEED * math.sin(direction),
        }
        trace = run_once(updated(start, velocity))
        distance = trace.distance()
        assert distance is not None
        distances.append(distance[trace.time >= CAUGHT_UP])
        touches, runs = touches + bool(trace.collided), runs + 1
    behind = np.concatenate(distances)
    print(
        f"lamp at {SOURCE_SPEED} m/s, {runs} runs: from {CAUGHT_UP:g} s on it is"
        f" {np.median(behind):.2f} m away (median), at most {behind.max():.2f} m; {touches} touched"
    )


def print_step_time(seed: int) -> None:
    spent = []
    for settings in starts(settings_of("room", {}, seed), 10):
        body = KinematicBody(settings, layout_of(settings))
        plant, pilot = Plant(settings, body), Pilot(settings)
        pose = plant.odometry
        while plant.time < TIME_LIMIT and pilot.seeker.state != "arrived":
            sample = plant.time, plant.signal, body.arm_angle, pose.x, pose.y, pose.yaw, plant.scan
            start = time.thread_time()
            command = pilot.step(*sample)
            spent.append(1e3 * (time.thread_time() - start))
            plant.advance(*command)
    print(f"a step in room: {np.mean(spent):.2f} ms of CPU on average, at most {max(spent):.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1000, help="random starts in the largest cases")
    parser.add_argument("--seed", type=int, default=HELD_OUT_SEED)
    parser.add_argument("--gazebo", action="store_true", help="the five headings in Gazebo too")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    for simulator in ("builtin", "gazebo") if args.gazebo else ("builtin",):
        print_headings(simulator, args.seed)
    print(f"{'':20}  runs  reached  median    p95  arrived ≤0.5 m  farthest  collided")
    for case in CASES:
        settings = settings_of(case.scenario, case.values, args.seed)
        each_start = starts(settings, case.share * args.runs)
        print_case(case.label, [score(run_once(start)) for start in each_start])
    print_following(0.1 * args.runs, args.seed)
    print_step_time(args.seed)


if __name__ == "__main__":
    main()

"""Tunes the benchmark's rivals alike on any_room, and writes their presets.

Each has the same budget and starts, homing's avoidance, the log cost and the Burger's own limits.
Each gain is searched within a factor of FACTOR of the value below. For the paper's laws, that is
their tuning for `lab`, rescaled to the log cost.

    python benchmarks/tune_rivals.py config/seekers
"""

import argparse
from pathlib import Path

from esc_seeker.experiments.presets import preset_text
from esc_seeker.experiments.search_space import Dimension
from esc_seeker.experiments.tuning import Budget, tune
from esc_seeker.experiments.workers import core_count, local_workers
from esc_seeker.robot import burger
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.settings.schema import Value

SCENARIO = "any_room"
FACTOR = 5.0
SHARED: dict[str, Value] = {
    "seeker.cost": "log",
    "seeker.max_speed": burger.MAX_SPEED,
    "avoid.enabled": True,
}
# The preset's name: its law, the gains that are searched, and those that are held.
RIVALS: dict[str, tuple[str, dict[str, float], dict[str, Value]]] = {
    "rmsprop": (
        "rmsprop",
        {"k_v": -0.4, "k_omega": -0.6, "washout": 0.2, "smoothing": 1.0, "forgetting": 0.3}
        | {"epsilon": 0.3, "max_yaw_rate": 1.5},
        {},
    ),
    "heavy_ball": (
        "heavy_ball",
        {"k_v": -0.3, "k_omega": -0.2, "washout": 0.2, "damping": 1.0, "fill_height": 3.0}
        | {"fill_width": 0.6, "stall_time": 8.0, "max_yaw_rate": 1.5},
        {"stall_radius": 0.3},
    ),
    "rotating_rooms": (
        "rotating",
        {"k_v": -1.5, "k_omega": -0.8, "washout": 0.21, "max_yaw_rate": 0.65},
        {"demodulator": "centred"},
    ),
    "lie_bracket_rooms": (
        "lie_bracket",
        {"speed": 0.3, "omega": 1.6, "constant_gain": -4.0, "washout": 0.23, "max_yaw_rate": 2.3},
        {"mu": 0, "k": 0},
    ),
    "angular_tuning_rooms": (
        "angular_tuning",
        {"speed": 0.16, "omega": 0.4, "alpha": 3.7, "c": -50.0, "washout": 0.7}
        | {"max_yaw_rate": 0.86},
        {"d": 0},
    ),
    "forward_tuning_rooms": (
        "forward_tuning",
        {"omega": 0.08, "alpha": 0.24, "c": -10.0, "washout": 0.04, "yaw_rate": 0.67},
        {},
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="its presets of the same names are replaced")
    parser.add_argument("--generations", type=int, default=10)
    parser.add_argument("--starts", type=int, default=8)
    parser.add_argument("--jobs", type=int, default=core_count())
    parser.add_argument("--only", nargs="+", choices=list(RIVALS), default=list(RIVALS))
    args = parser.parse_args()
    budget = Budget(args.generations, args.starts, time_limit=60.0)
    options = f"--generations {args.generations} --starts {args.starts}"
    remark = f"Made by: benchmarks/tune_rivals.py {options}"
    with local_workers(args.jobs) as workers:
        for name in args.only:
            law, searched, held = RIVALS[name]
            gains = {f"seeker.{key}": value for key, value in {**searched, **held}.items()}
            before = resolve(SCENARIO, law, SHARED | gains)
            specs = {key: spec for key, spec, _ in before.described()}
            space = []
            for key, value in searched.items():
                low, high = sorted((value / FACTOR, value * FACTOR))
                most = burger.MAX_YAW_RATE if key == "max_yaw_rate" else specs[f"seeker.{key}"].high
                space.append(Dimension(f"seeker.{key}", low, min(high, most or high)))
            after = updated(before, tune(before, space, budget, workers, lambda _: None))
            text = preset_text(after, SCENARIO, ["avoid.enabled"], [remark])
            (args.folder / f"{name}.yaml").write_text(text, encoding="utf-8")
            print(f"{name}: {budget.runs} runs", flush=True)


if __name__ == "__main__":
    main()

"""Evaluations of the cost to a given accuracy, beside cernml-extremum-seeking.

That package is under the GPL and is no dependency of this one:
    pip install cernml-extremum-seeking
    python benchmarks/evaluations.py [--tune TRIALS]

Every method gets the same search for its gains, on the same three starts, and is then scored on
nine other starts. A run counts from the evaluation after which its estimate stays within ACCURACY.
"""

import argparse
import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError, RunError
from esc_seeker.estimation import Gradient, HeavyBall, Newton, Scheme, circle, design, sine

Array = NDArray[np.float64]
Cost = Callable[[Array], float]

ACCURACY = 0.01  # distance from the minimum
BUDGET = 4000  # evaluations. A run goes on for twice its count, to show that it stays.
TUNING_STARTS, SCORING_STARTS = 3, 9
MINIMUM = np.array([1.0, 1.0])
AMPLITUDES = (1e-3, 1.0)


def quadratic(condition: float) -> Cost:
    """With its axes at 30°, so that no method gains from being aligned with them."""
    cos, sin = math.cos(math.pi / 6), math.sin(math.pi / 6)

    def cost(point: Array) -> float:
        x, y = (point - MINIMUM).tolist()
        steep, shallow = cos * x + sin * y, cos * y - sin * x
        return float(condition * steep * steep + shallow * shallow) / 2

    return cost


def rosenbrock(point: Array) -> float:
    x, y = point.tolist()
    return float((1 - x) * (1 - x) + 100 * (y - x * x) * (y - x * x))


def cernml(gains: Array, cost: Cost, start: Array, count: int) -> Sequence[Array]:
    """It has no estimate apart from its probes. Both they and their running mean are scored."""
    size, gain, sampling, decay = gains.tolist()
    seeker = import_module("cernml.extremum_seeking").ExtremumSeeker(
        gain=gain, oscillation_size=size, oscillation_sampling=round(sampling), decay_rate=1 - decay
    )
    steps = seeker.make_generator(start)
    points = [next(steps).params]
    for _ in range(count):
        points.append(steps.send(cost(points[-1])).params)
    period = 7 * round(sampling)  # of its two frequencies, 1 and 1.75
    sums = np.cumsum([*[start] * period, *points], axis=0)
    return np.array(points), (sums[period:] - sums[:-period]) / period


def ours(
    make: Callable[[Array, Array], Scheme], samples: int
) -> Callable[[Array, Cost, Array, int], Sequence[Array]]:
    """Every dither here has a period of 1, with `samples` evaluations in it."""
    return lambda gains, cost, start, count: [
        make(gains, start).run(cost, count / samples, 1 / samples).theta
    ]


def continuous(gains: Array, start: Array) -> Scheme:
    return Gradient(design(circle(1), 1, gains[0]), start, gains[1], washout=gains[2])


def gradient(gains: Array, start: Array) -> Scheme:
    return Gradient(design(circle(1), 1, gains[0]), start, gains[1], hold=1)


def heavy_ball(gains: Array, start: Array) -> Scheme:
    return HeavyBall(design(circle(1), 1, gains[0]), start, gains[1], gains[2], hold=1)


def newton(gains: Array, start: Array) -> Scheme:
    second_order = design(sine([math.tau, 2 * math.tau]), 2, gains[0])
    return Newton(second_order, start, gains[1], gains[2], gains[3], hold=1)


@dataclass(frozen=True)
class Method:
    name: str
    run: Callable[[Array, Cost, Array, int], Sequence[Array]]
    bounds: Sequence[tuple[float, float]]

    def score(self, gains: Array, cost: Cost, start: Array, budget: int) -> float:
        """The count. A miss scores above BUDGET, and the more so the further off it ends."""
        try:
            tracks = self.run(gains, cost, start, 2 * budget)
        except (InputError, RunError):  # it diverged
            return math.inf
        scores = []
        for track in tracks:
            distances = np.hypot(*(track - MINIMUM).T)
            count = np.flatnonzero(distances > ACCURACY)[-1] + 1
            miss = BUDGET * distances[budget:].max() / ACCURACY
            scores.append(count if count <= budget else miss)
        return float(min(scores))


METHODS = (
    Method("cernml", cernml, (AMPLITUDES, (1e-3, 1e4), (3, 30), (1e-6, 0.3))),
    Method("Gradient, washout", ours(continuous, 4), (AMPLITUDES, (1e-5, 3), (0.1, 10))),
    Method("Gradient, hold", ours(gradient, 4), (AMPLITUDES, (1e-5, 3))),
    Method("HeavyBall, hold", ours(heavy_ball, 4), (AMPLITUDES, (1e-5, 3), (1e-3, 3))),
    Method("Newton, hold", ours(newton, 9), (AMPLITUDES, (1e-2, 3), (1e-2, 30), (1e-4, 3))),
)


# What `--tune 300` finds in about three minutes, in the order of METHODS.
GAINS: dict[str, Sequence[Sequence[float]]] = {
    "round quadratic": (
        (0.253, 8.17, 3.97, 0.00145),
        (1, 2.21, 1.7),
        (0.178, 1.01),
        (0.811, 2.48, 3),
        (0.0593, 1.97, 0.0212, 0.506),
    ),
    "condition 100": (
        (0.128, 1.56, 20, 0.000173),
        (0.122, 0.0123, 0.279),
        (0.00377, 0.0196),
        (0.00647, 0.0385, 0.369),
        (0.11, 0.999, 9.91, 0.498),
    ),
    "Rosenbrock": (
        (0.283, 2.44, 28.6, 0.000884),
        (0.0352, 0.00405, 3.89),
        (0.00427, 0.00255),
        (0.00295, 0.00126, 0.0549),
        (0.00219, 0.998, 25.6, 0.00215),
    ),
}


def tune(method: Method, cost: Cost, starts: Array, trials: int) -> Array:
    """Minimise the worst score: a third of the trials anywhere, the rest ever nearer the best."""
    random = np.random.default_rng(0)
    low, high = np.log(method.bounds).T
    best, best_score = (low + high) / 2, math.inf
    for trial in range(trials):
        step = (high - low) * 0.3 * 0.03 ** (trial / trials) * random.normal(size=len(low))
        guess = random.uniform(low, high) if 3 * trial < trials else np.clip(best + step, low, high)
        budget = int(min(BUDGET, max(best_score, 50)))
        worst = 0.0
        for start in starts:
            worst = max(worst, method.score(np.exp(guess), cost, start, budget))
            if worst > best_score or worst == math.inf:
                break
        else:
            best, best_score = guess, worst
    return np.array([float(f"{gain:.3g}") for gain in np.exp(best)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tune", type=int, metavar="TRIALS", help="search for the gains again")
    trials = parser.parse_args().tune
    try:
        import_module("cernml.extremum_seeking")
    except ImportError:
        parser.exit(1, "This benchmark needs: pip install cernml-extremum-seeking\n")
    warnings.simplefilter("ignore", RuntimeWarning)  # gains that diverge overflow on the way
    random = np.random.default_rng(1)
    angles = random.uniform(0, math.tau, TUNING_STARTS + SCORING_STARTS)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    print(f"Evaluations until the estimate stays within {ACCURACY} of the minimum")
    for name, cost, starts in (
        ("round quadratic", quadratic(1), MINIMUM + ring),
        ("condition 100", quadratic(100), MINIMUM + ring),
        ("Rosenbrock", rosenbrock, np.array([-1.2, 1.0]) + 0.1 * ring),
    ):
        for method, found in zip(METHODS, GAINS[name], strict=True):
            gains = (
                tune(method, cost, starts[:TUNING_STARTS], trials) if trials else np.array(found)
            )
            scores = np.array(
                [method.score(gains, cost, s, BUDGET) for s in starts[TUNING_STARTS:]]
            )
            median = np.median(scores)
            print(
                f"{name:16} {method.name:18}",
                f"median {f'{median:.0f}' if median <= BUDGET else f'over {BUDGET}':>9},",
                f"{np.count_nonzero(scores <= BUDGET)} of {len(scores)} starts;",
                "gains",
                *(f"{gain:.3g}" for gain in gains),
                flush=True,
            )


if __name__ == "__main__":
    main()

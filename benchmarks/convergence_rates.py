"""How the condition number of a quadratic changes each scheme's rate of convergence.

These are the dithered systems as the paper writes them, with no hold and no washout.
"""

import math

import numpy as np

from esc_seeker.estimation import Gradient, Newton, Scheme, design, sine

GAIN = 0.001
SAMPLES = 22  # in each period of the dither
CONDITIONS = (1, 3, 10, 30, 100)


def rate(scheme: Scheme, condition: float) -> float:
    """Of decay of the distance to the minimum, over the last half of eight time constants."""
    axes = np.array([[math.cos(0.5), -math.sin(0.5)], [math.sin(0.5), math.cos(0.5)]])
    hessian = axes @ np.diag([1, 1 / condition]) @ axes.T
    periods = round(8 / GAIN / math.tau)
    run = scheme.run(lambda x: float(x @ hessian @ x) / 2, periods * math.tau, math.tau / SAMPLES)
    # The mean over each period leaves out the dither's ripple.
    distances = np.linalg.norm(run.theta[1:].reshape(periods, SAMPLES, 2).mean(axis=1), axis=1)
    late = np.log(distances[periods // 2 :])
    return float(-np.polyfit(math.tau * np.arange(len(late)), late, 1)[0])


def main() -> None:
    second_order = design(sine([3, 5]), order=2, amplitude=0.5)
    start = [-0.2, 0.5]
    print("Rate over gain, for condition numbers", *CONDITIONS)
    for scheme in (
        Newton(second_order, start, GAIN, hessian_rate=2 * GAIN, inverse_hessian=1.0),
        Gradient(second_order, start, GAIN),
    ):
        rates = [rate(scheme, condition) / GAIN for condition in CONDITIONS]
        change = 1 - min(rates) / max(rates)
        print(f"{type(scheme).__name__:9}", *(f"{r:.3f}" for r in rates), f" change {change:.0%}")


if __name__ == "__main__":
    main()

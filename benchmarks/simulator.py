"""The direct simulator against a bare loop of the same equations, and the time of --help."""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

REPEATS = 15


def bare_loop() -> float:
    """`rotating` in `paper` from heading 0, with nothing else. Returns the reach time."""
    x = y = yaw = 0.0
    arm, dt = 0.154, 0.02
    forward_gain, turn_gain = -0.05 * 2 / (arm * (1 - 8 / math.pi**2)), -0.5 * 2 / arm
    for step in range(100_000):
        now = step * dt
        if math.hypot(2.5 - x, 2.5 - y) <= 0.5:
            break
        phi = math.pi / 2 - abs(now * math.tau / 3 % math.tau - math.pi)
        dx, dy = 2.5 - x - arm * math.cos(yaw + phi), 2.5 - y - arm * math.sin(yaw + phi)
        d = math.hypot(dx, dy)
        beta = math.degrees(abs(math.remainder(math.atan2(dy, dx) - yaw - phi, math.tau)))
        ohms = 8280.82113 * d * d + 7.90425287 * beta * beta + 442.130406 * d * beta
        cost = -1650 / (min(max(ohms, 100), 337260) + 330)
        speed = min(max(forward_gain * math.cos(phi) * cost, -0.1), 0.1)
        yaw_rate = min(max(turn_gain * math.sin(phi) * cost, -0.5), 0.5)
        x += speed * dt * math.cos(yaw + yaw_rate * dt / 2)
        y += speed * dt * math.sin(yaw + yaw_rate * dt / 2)
        yaw += yaw_rate * dt
    return now


def best_times(*jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that a busy moment costs them alike."""
    best = [math.inf] * len(jobs)
    for _ in range(REPEATS):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def main() -> None:
    settings = resolve("paper", "rotating")
    duration = float(simulate(settings).time[-1])
    print(f"reach time: bare loop {bare_loop():.2f} s, simulator {duration:.2f} s")
    bare, ours = best_times(bare_loop, partial(simulate, settings))
    print(f"bare loop:  {duration / bare:,.0f} times real time")
    print(f"simulator:  {duration / ours:,.0f} times real time, {bare / ours:.2f} of the bare loop")
    command = [sys.executable, "-m", "esc_seeker", "--help"]
    (help_time,) = best_times(partial(subprocess.run, command, check=True, capture_output=True))
    print(f"--help:     {help_time:.3f} s")


if __name__ == "__main__":
    main()

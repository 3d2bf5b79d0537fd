"""Redraw the paper's figures of the dither, the √a convergence and the sound example.

python examples/paper_figures.py [NEW_FOLDER]
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from esc_seeker.errors import InputError
from esc_seeker.estimation import arm, design, sine
from esc_seeker.paths import dated_output_dir, new_output_dir
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

COLOURS = {"printed": "tab:orange", "centred": "black", "cross": "tab:blue"}
LABELS = {"printed": "$h_Q$ as printed", "centred": "$h_Q$, zero-mean", "cross": "$h_R$"}
# A title, the seconds to run, the washout if it is changed, and a preset for each demodulator.
PAPER = dict.fromkeys(COLOURS, "rotating")
SOUND_CASES = (
    ("The paper's gains", 2000, 0.0, PAPER),
    ("The paper's gains, with a washout", 2000, 1.5, PAPER),
    ("The presets' gains", 120, None, {"centred": "rotating_centred", "cross": "rotating_cross"}),
)


def dither_figure() -> Figure:
    times = np.linspace(0, 4, 401)
    x, y = arm()(times).T
    figure = Figure(figsize=(8, 2.6), constrained_layout=True)
    angle, position = figure.subplots(1, 2)
    angle.plot(times, np.arctan2(y, x), "k")
    angle.set(xlabel="t", ylabel="φ (rad)")
    position.plot(times, x, "k", label="$p_x$")
    position.plot(times, y, "--", color="tab:blue", label="$p_y$")
    position.set(xlabel="t", ylabel="p")
    position.legend(loc="lower right")
    return figure


def convergence_figure() -> Figure:
    """The Hessian of (4/15)|θ|^(5/2) is 0 at θ = 0, so its estimate there is all error."""
    amplitudes = np.logspace(-6, 0, 13)
    errors = [
        design(sine(), 2, a).estimate(lambda x: 4 / 15 * abs(x[0]) ** 2.5, 0.0).value[1]
        for a in amplitudes
    ]
    power, offset = np.polyfit(np.log(amplitudes), np.log(errors), 1)
    print(f"The mean Hessian estimate is {np.exp(offset):.6f} a^{power:.4f}")
    figure = Figure(figsize=(4.5, 3.2), constrained_layout=True)
    axes = figure.subplots()
    axes.loglog(amplitudes, errors, "ko-", markersize=4, label="mean Hessian estimate at 0")
    axes.loglog(amplitudes, np.sqrt(amplitudes), "--", color="tab:blue", label="√a")
    axes.loglog(amplitudes, amplitudes, ":", color="tab:orange", label="a")
    axes.set_xlabel("amplitude a")
    axes.legend(loc="lower right")
    return figure


def sound_figure() -> Figure:
    figure = Figure(figsize=(11, 6.2), constrained_layout=True)
    columns = figure.subplots(2, len(SOUND_CASES)).T
    for (paths, distances), (title, seconds, washout, presets) in zip(
        columns, SOUND_CASES, strict=True
    ):
        print(f"{title}, for {seconds} s. Distance from the source in the last third:")
        for kind, preset in presets.items():
            values = {"seeker.demodulator": kind, "run.until": "time_limit"}
            changed = {} if washout is None else {"seeker.washout": washout}
            settings = resolve("acoustic", preset, {**values, **changed, "run.time_limit": seconds})
            trace, source = simulate(settings), settings.source
            distance = np.hypot(trace.x - source.x, trace.y - source.y)
            late = distance[2 * len(distance) // 3 :]
            print(f"  {kind:8} {late.min():.2f} to {late.max():.2f} m")
            style = {"color": COLOURS[kind], "linewidth": 0.9, "label": LABELS[kind]}
            paths.plot(trace.x, trace.y, **style)
            distances.plot(trace.time, distance, **style)
        paths.plot(0, 0, "go")
        paths.plot(source.x, source.y, "r*", markersize=12)
        paths.set(title=title, xlabel="x (m)", ylabel="y (m)", aspect="equal")
        paths.set(xlim=(-4, 8), ylim=(-3, 8))
        distances.set(xlabel="time (s)", ylabel="distance to the source (m)", ylim=(0, 8))
        distances.legend(loc="upper right")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, help="by default, a dated one in runs/")
    wanted = parser.parse_args().folder
    try:
        folder = new_output_dir(wanted) if wanted else dated_output_dir()
    except InputError as error:
        parser.error(str(error))
    dither_figure().savefig(folder / "dither.png", dpi=100)
    convergence_figure().savefig(folder / "convergence.png", dpi=100)
    sound_figure().savefig(folder / "sound.png", dpi=85)
    print(f"The figures are in {folder}")


if __name__ == "__main__":
    main()

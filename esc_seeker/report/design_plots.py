"""A design's signals against time, as a picture and as a table."""

import csv
import itertools
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from esc_seeker.estimation import Design
from esc_seeker.estimation.checks import Array
from esc_seeker.estimation.records import upward_crossings

MAX_CYCLES_SHOWN = 12  # of the fastest component
MAX_PANELS = 4  # of demodulation signals, one for each order
MAX_LEGEND = 10
SAMPLES = 2001


def signal_times(design: Design) -> Array:
    """One period, or as much as can be told apart."""
    dither = design.dither
    cycle, start = min(channel.period for channel in dither.channels), 0.0
    recorded = dither.channels[0].sample_times
    if recorded is not None:
        swings = (dither(recorded) - design.mean[[sum(i) == 1 for i in design.indices]]).T
        cycle /= max(1, *(len(upward_crossings(recorded, swing)) for swing in swings))
        start = recorded[0]
    span = MAX_CYCLES_SHOWN * cycle
    return start + np.linspace(0, min(span, dither.period or span), SAMPLES)


def design_figure(design: Design) -> Figure:
    """p, and below it h for each of the highest orders: their sizes differ by powers of a."""
    times = signal_times(design)
    signals = design.h(times, partial=True)
    orders = [sum(design.indices[np.flatnonzero(row)[0]]) for row in design.combinations]
    panels = [
        (order, [row for row, _ in rows])
        for order, rows in itertools.groupby(enumerate(orders), key=lambda pair: pair[1])
    ][-MAX_PANELS:]
    figure = Figure(figsize=(8, 2 + 1.7 * len(panels)), constrained_layout=True)
    axes = figure.subplots(1 + len(panels), sharex=True, squeeze=False)[:, 0]
    verdict = "exists" if design.exists else "exists only for these combinations"
    axes[0].set_title(f"Order {design.order}, rank {design.rank}: the demodulator {verdict}")
    lines = [("p", design.dither(times), _components(design))]
    for order, rows in panels:
        lines.append((f"h, order {order}", signals[:, rows], [design.estimable[i] for i in rows]))
    for panel, (label, values, names) in zip(axes, lines, strict=True):
        drawn = panel.plot(times, values, linewidth=1.2)
        panel.set_ylabel(label)
        panel.grid(alpha=0.3)
        if len(names) <= MAX_LEGEND:
            short = [name if len(name) <= 32 else f"{name[:31]}…" for name in names]
            panel.legend(drawn, short, loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    axes[-1].set_xlabel("time")
    return figure


def write_signals(design: Design, path: Path) -> None:
    times = signal_times(design)
    rows = np.column_stack([times, design.dither(times), design.h(times, partial=True)])
    with path.open("x", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["time", *_components(design), *(f"h[{e}]" for e in design.estimable)])
        writer.writerows(rows.tolist())


def _components(design: Design) -> list[str]:
    pairs = zip(design.monomials, design.indices, strict=True)
    return [name for name, index in pairs if sum(index) == 1]

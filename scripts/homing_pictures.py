"""Draws the README's animation and the picture of docs/homing.md, from real runs."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from esc_seeker import resolve
from esc_seeker.report.plots import draw_paths, styles_of
from esc_seeker.report.scene import Scene, scenes_of
from esc_seeker.robot.burger import BODY_RADIUS
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.resolve import updated
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.starts import random_start

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
RADIUS = 0.5
FRAME_TIME, FRAMES_PER_SECOND = 0.5, 8
COLUMNS = ("time", "x", "y", "yaw", "arm_angle", "signal")


def scene_of(scenario: str, start: int) -> Scene:
    settings = resolve(scenario, "homing", {"run.time_limit": 120})
    return next(scenes_of([simulate(updated(settings, random_start(settings, start)))], RADIUS))


def until(trace: Trace, time: float) -> Trace:
    count = max(int(np.searchsorted(trace.time, time)), 2)
    estimates = [each for each in trace.estimates if each[0] <= time][-1:]
    columns = {name: getattr(trace, name)[:count] for name in COLUMNS}
    return replace(trace, estimates=estimates, **columns)


def draw_robot(axes: Axes, trace: Trace) -> None:
    assert trace.settings is not None
    x, y, axis = trace.x[-1], trace.y[-1], trace.yaw[-1] + trace.arm_angle[-1]
    length = trace.settings.arm.length
    axes.add_patch(Circle((x, y), BODY_RADIUS, fc="0.85", ec="0.2", zorder=7))
    axes.plot([x, x + length * np.cos(axis)], [y, y + length * np.sin(axis)], "C3", zorder=8)


def write_animation(scene: Scene) -> None:
    (trace,), figure = scene.traces, Figure(figsize=(4.6, 4.2))
    writer, axes = PillowWriter(fps=FRAMES_PER_SECOND), figure.add_subplot()
    middle_x, middle_y = ((each.min() + each.max()) / 2 for each in (trace.x, trace.y))
    half = max(np.ptp(trace.x), np.ptp(trace.y)) / 2 + 1.0
    with writer.saving(figure, str(IMAGES / "homing.gif"), dpi=80):
        for time in np.arange(0.0, trace.time[-1] + 8 * FRAME_TIME, FRAME_TIME):
            so_far = until(trace, time)
            state = [name for since, name in trace.states if since <= time][-1]
            axes.clear()
            draw_paths(axes, replace(scene, traces=[so_far]), RADIUS, styles_of([trace]))
            draw_robot(axes, so_far)
            axes.set(
                xlim=(middle_x - half, middle_x + half), ylim=(middle_y - half, middle_y + half)
            )
            axes.set_title(f"{so_far.time[-1]:.0f} s: {state}", loc="left")
            writer.grab_frame()


def write_rooms(scenes: dict[str, Scene]) -> None:
    figure = Figure(figsize=(11, 3.8), layout="constrained")
    for index, (name, scene) in enumerate(scenes.items()):
        axes = figure.add_subplot(1, len(scenes), index + 1)
        draw_paths(axes, scene, RADIUS, styles_of(scene.traces))
        axes.set_title(name)
    figure.savefig(IMAGES / "homing-room.png", dpi=90)


if __name__ == "__main__":
    rooms = {name: scene_of(name, 2) for name in ("any_room", "two_lamps", "echo")}
    write_rooms(rooms)
    write_animation(rooms["any_room"])

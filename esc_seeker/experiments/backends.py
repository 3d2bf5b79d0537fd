"""One run, on the built-in simulator or Gazebo, in this process or through ROS nodes."""

import dataclasses
import importlib.util
import sys
from collections.abc import Callable
from contextlib import closing, redirect_stdout
from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.runs.trace import Trace
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.settings import Settings
from esc_seeker.sim.body import Body, KinematicBody
from esc_seeker.sim.fields import field_of
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.loop import simulate


def has_ros() -> bool:
    return importlib.util.find_spec("rclpy") is not None


def check_backend(settings: Settings, *, through_ros: bool) -> None:
    """Fail now, before any folder is made, if the run could not start."""
    with redirect_stdout(sys.stderr):
        field_of(settings)
        Pilot(settings)
    if through_ros and not has_ros():
        raise RunError(
            "The ros backend needs rclpy. Source ROS 2, or run: pip install '.[ros]' in the"
            " checkout (Linux on x86-64). --backend direct needs neither."
        )
    if settings.run.simulator == "gazebo":
        from esc_seeker.gazebo.server import check_gazebo

        check_gazebo(settings)


def open_body(settings: Settings) -> Body:
    """The physics that run.simulator names. The caller closes it."""
    if settings.run.simulator == "gazebo":
        from esc_seeker.gazebo.body import GazeboBody

        return GazeboBody(settings, layout_of(settings))
    return KinematicBody(settings, layout_of(settings))


def run_once(
    settings: Settings,
    *,
    through_ros: bool = False,
    bag: Path | None = None,
    on_progress: Callable[[float], object] | None = None,
) -> Trace:
    """A run through ROS needs a `bag`, since its trace is read from what was recorded."""
    if through_ros:
        from esc_seeker.bags import read_trace
        from esc_seeker.launching.simulation import run_simulation

        assert bag is not None
        run_simulation(settings, bag, on_progress)
        return read_trace(bag)
    # What a user's seeker prints must not end up in the JSON.
    with closing(open_body(settings)) as body, redirect_stdout(sys.stderr):
        trace = simulate(settings, body=body, on_progress=on_progress)
    if bag is None:
        return trace
    from esc_seeker.bags.writer import write_trace

    write_trace(bag, trace)
    return dataclasses.replace(trace, bag=bag)

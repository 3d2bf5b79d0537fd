"""Shared by the Gazebo tests."""

import subprocess
from contextlib import closing

from processes import wait_until

from esc_seeker.experiments.backends import open_body
from esc_seeker.gazebo.find import find_gazebo
from esc_seeker.settings.resolve import resolve

FLOOR = "<include><uri>model://esc_seeker_floor</uri></include>"


def in_gazebo(scenario="paper", seeker="rotating", values=None):
    return resolve(scenario, seeker, {"run.simulator": "gazebo", **(values or {})})


def body_of(settings):
    return closing(open_body(settings))


def world_file(folder, content, name="own.world"):
    path = folder / name
    path.write_text(f'<sdf version="1.6"><world name="default">{content}</world></sdf>')
    return str(path)


def gz_model(body, *arguments):
    """Gazebo's own tool, which sends the messages that its window does."""
    command = [find_gazebo().program("gz"), "model", *map(str, arguments)]
    with subprocess.Popen(command, env=body.server.environment()) as tool:
        try:  # the server reads its messages only between steps
            wait_until(lambda: stand_still(body) or tool.poll() is not None)
        finally:
            tool.kill()


def stand_still(body):
    body.advance(0.0, 0.0, body.arm_angle, 0.02)

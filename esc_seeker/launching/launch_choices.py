"""What sim.launch.py decides from its arguments and from the machine that it runs on."""

import errno
import os
import socket
from collections.abc import Callable
from itertools import count

from esc_seeker.errors import InputError
from esc_seeker.gazebo.find import find_gazebo
from esc_seeker.settings import Settings
from esc_seeker.settings.resolve import updated
from esc_seeker.settings.schema import Spec
from esc_seeker.settings.yaml_file import Entry

Say = Callable[[str], None]


def chosen(name: str, text: str, *choices: str) -> str:
    """An argument that must be one of these words."""
    return str(Spec(str, None, choices=choices).check(name, Entry(text, f"{name}:=")))


def flag(name: str, text: str) -> bool:
    return bool(Spec(bool, None).check(name, Entry(text, f"{name}:=")))


def has_window(gui: str, say: Say) -> bool:
    if not flag("gui", gui):
        return False
    if not os.environ.get("DISPLAY"):
        say("There is no DISPLAY, so no window opens.")
    return bool(os.environ.get("DISPLAY"))


def with_simulator(settings: Settings, simulator: str, window: bool, say: Say) -> Settings:
    simulator = chosen("simulator", simulator, "auto", "gazebo", "builtin")
    if simulator == "auto":
        simulator = "gazebo" if find_gazebo() else "builtin"
        if simulator == "builtin":
            say("Gazebo Classic is not installed, so the built-in simulator runs instead.")
    gui = window and simulator == "gazebo"
    return updated(settings, {"run.simulator": simulator, "gazebo.gui": gui})


def claim_namespace(wanted: str, say: Say) -> tuple[str, socket.socket]:
    """A namespace that no other simulation in this ROS domain has, for as long as the socket lives.

    Two simulations in one would answer each other's sensors.
    """
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    candidates = (f"sim{number}" for number in count(2))
    namespace = wanted
    while (claim := _claim(f"{domain}/{namespace}")) is None:
        if wanted:
            raise InputError(
                f"namespace:= is {wanted}, which a running simulation has. Take another."
            )
        namespace = next(candidates)
    if namespace != wanted:
        say(f"Another simulation is running, so this one's topics are under /{namespace}.")
    return namespace, claim


def _claim(name: str) -> socket.socket | None:
    claim = socket.socket(socket.AF_UNIX)
    try:
        # An abstract address vanishes with its process, and leaves no stale lock behind.
        claim.bind(f"\0esc_seeker/{name}".encode()[:100])
    except OSError as error:
        claim.close()
        if error.errno != errno.EADDRINUSE:
            raise
        return None
    return claim

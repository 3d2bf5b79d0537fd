"""What sim.launch.py decides from its arguments and from the machine that it runs on."""

import errno
import os
import socket
from collections.abc import Callable
from itertools import count

from esc_seeker.errors import InputError
from esc_seeker.gazebo.choice import absence, find_edition, require_edition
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
        version = settings.gazebo.version
        simulator = "gazebo" if find_edition(version) else "builtin"
        if simulator == "builtin":
            say(f"{absence(version).rstrip('.')}, so the built-in simulator runs instead.")
    gui = window and simulator == "gazebo"
    return updated(settings, {"run.simulator": simulator, "gazebo.gui": gui})


def simulator_title(settings: Settings) -> str:
    if settings.run.simulator == "gazebo":
        return require_edition(settings.gazebo.version).title()
    return "the built-in simulator"


def going_on_in_window(settings: Settings, until: str, say: Say) -> Settings:
    """In Gazebo's window the run ends only at its time limit, unless `until` is given."""
    if until or not settings.gazebo.gui or settings.run.until == "time_limit":
        return settings
    say("The run goes on past the lamp, so that you can drag it. Ctrl-C ends it.")
    return updated(settings, {"run.until": "time_limit"})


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

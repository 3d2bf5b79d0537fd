"""A Gazebo server of our own with the scenario in it, and the socket to its plugin."""

import os
import re
import select
import signal
import socket
import tempfile
import threading
import time
from array import array
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from esc_seeker.errors import InputError, RunError
from esc_seeker.gazebo.building import with_loopback_only
from esc_seeker.gazebo.choice import require_edition
from esc_seeker.gazebo.edition import Edition
from esc_seeker.gazebo.process import TetheredProcess
from esc_seeker.gazebo.robot import robot_sdf, write_model
from esc_seeker.gazebo.world import World, worlds_dir
from esc_seeker.settings import Settings
from esc_seeker.sim.layout import Layout

START_TIMEOUT = 120.0
# Without a window nobody can have paused it, so this long a silence is a hang.
REPLY_TIMEOUT = 30.0
PAUSE_NOTICED = 0.2
MAX_REPLY_BYTES = 65536
MAX_TEMP_DIR_LENGTH = 60  # the path of a Unix socket holds 107 bytes

_PLUGIN_FAULT = re.compile(r"Failed to load (?:system )?plugin .*liblight_source.*")
_PORT_FAULT = "Unable to start server"


def check_gazebo(settings: Settings) -> None:
    """Fail now on what would keep a server from starting, and build the plugin if need be."""
    World(settings.gazebo.world)
    gazebo = require_edition(settings.gazebo.version)
    _reserved_port(settings.gazebo.port, gazebo).close()
    gazebo.built_plugin()


class Server:
    """Starts the server, and the window on request. `close` ends them, as does our own death."""

    def __init__(self, settings: Settings, layout: Layout, *, headless: bool) -> None:
        self._world = World(settings.gazebo.world)
        self._headless = headless
        self.gazebo = require_edition(settings.gazebo.version)
        self._name = self.gazebo.server_name
        with ExitStack() as stack:
            reserved = stack.enter_context(_reserved_port(settings.gazebo.port, self.gazebo))
            self.port: int = reserved.getsockname()[1]
            self._plugin = self.gazebo.built_plugin()
            self._scratch = Path(stack.enter_context(_scratch_dir()))
            listener = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET))
            listener.bind(str(self._scratch / "socket"))
            listener.listen()
            world_file = self._write_world(settings, layout)
            environment = self.environment()
            environment.pop("DISPLAY", None)  # it draws nothing, and a renderer slows its start
            command = self.gazebo.server_command(world_file, headless=headless)
            self.process = TetheredProcess("server", command, environment, self._scratch)
            stack.callback(self.process.kill)
            self._socket = stack.enter_context(self._accept(listener))
            self._socket.settimeout(REPLY_TIMEOUT if headless else PAUSE_NOTICED)
            self._stack = stack.pop_all()

    def environment(self) -> dict[str, str]:
        """What a Gazebo program needs to reach this server, and no other."""
        folders = [worlds_dir(), self._world.path.parent]
        environment = with_loopback_only(self.gazebo.environment(folders), self._plugin)
        return environment | self.gazebo.address(self.port, self._scratch)

    def open_window(self) -> TetheredProcess:
        command = self.gazebo.client_command()
        client = TetheredProcess("client", command, self.environment(), self._scratch)
        self._stack.callback(client.kill)
        return client

    def ask(self, request: Sequence[float]) -> Sequence[float]:
        """One exchange with the plugin. gazebo/lockstep.hh lists the messages."""
        with suppress(ConnectionError):  # `receive` says why
            self._socket.send(array("d", request))
        return self.receive()

    def receive(self) -> Sequence[float]:
        try:
            try:
                reply = self._socket.recv(MAX_REPLY_BYTES)
            except TimeoutError:
                reply = self._wait_out_pause()
        except ConnectionError:
            reply = b""
        if not reply:
            ending = self.process.ending(wait=2.0) or "no longer has the robot"
            raise RunError(f"{self._name} {ending} during the run.{self._last_words()}")
        return array("d", reply)

    def close(self) -> None:
        self._stack.close()

    def _wait_out_pause(self) -> bytes:
        if self._headless:
            raise RunError(f"{self._name} has not answered for {REPLY_TIMEOUT:g} s.")
        with _ending_on_signals():
            select.select([self._socket], [], [])
        return self._socket.recv(MAX_REPLY_BYTES)

    def _write_world(self, settings: Settings, layout: Layout) -> Path:
        world, scratch = self._world, self._scratch
        lamps = world.place_lamps(layout)
        robot = robot_sdf(self.gazebo, settings.arm, self._plugin, scratch / "socket", lamps)
        world.add_robot(scratch / "robot", layout)
        world.add_obstacles(layout, settings.arm.height)
        world.aim_camera(layout)
        (model,) = robot.findall("model")
        self.gazebo.adapt(world.element, model, settings.gazebo.max_step, window=not self._headless)
        write_model(scratch / "robot", robot)
        world.write(scratch / "run.world")
        return scratch / "run.world"

    def _accept(self, listener: socket.socket) -> socket.socket:
        listener.settimeout(0.1)
        path, deadline = self._world.path, time.monotonic() + START_TIMEOUT
        while time.monotonic() < deadline:
            ending = self.process.ending()
            self._check_output()
            if ending:
                raise RunError(f"{self._name} {ending} loading {path}.{self._last_words()}")
            with suppress(TimeoutError):
                connection, _ = listener.accept()
                with ExitStack() as on_fault:
                    on_fault.enter_context(connection)
                    self._check_output()
                    on_fault.pop_all()
                return connection
        raise RunError(
            f"{self._name} did not load {path} in {START_TIMEOUT:g} s.{self._last_words()}"
        )

    def _check_output(self) -> None:
        output = self.process.output()
        if cause := self.gazebo.world_fault(output):
            reason, variable = cause.strip().rstrip("."), self.gazebo.model_path_variable
            fix = f"Add its folder to {variable}" if "find uri" in reason else "Correct the file"
            raise InputError(f"{self._world.path}: Gazebo cannot load it: {reason}. {fix}.")
        if fault := _PLUGIN_FAULT.search(output):
            raise RunError(f"{fault[0].rstrip('.')}. Delete that file, and it will be built again.")
        if _PORT_FAULT in output:
            raise _port_taken(self.port, self.gazebo)

    def _last_words(self) -> str:
        errors = re.findall(
            r"(?:\[Err\]|\[error\]|Library error|Exception|what\(\)|Assertion|symbol lookup).*",
            self.process.output(),
        )
        errors = [line for line in errors if not re.search("RenderEngine|OpenAL", line)]
        return f" It last said: {errors[-1][:400]}" if errors else ""


@contextmanager
def _ending_on_signals() -> Iterator[None]:
    """A node only notes a signal for later, and later never comes while the user has paused."""

    def end(number: int, frame: object) -> None:
        raise RunError("The run was stopped while Gazebo was paused.")

    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                restore.callback(signal.signal, number, signal.signal(number, end))
        yield


def _scratch_dir() -> "tempfile.TemporaryDirectory[str]":
    fits = len(os.fsencode(tempfile.gettempdir())) <= MAX_TEMP_DIR_LENGTH
    return tempfile.TemporaryDirectory(
        prefix="esc_seeker-gazebo-", dir=None if fits else "/tmp", ignore_cleanup_errors=True
    )


def _reserved_port(wanted: int, gazebo: Edition) -> socket.socket:
    """Held for the whole run, so that no other run is given the same number."""
    holder = socket.socket()
    # It never listens, so with this option gzserver can bind the same port.
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, gazebo.listens_on_port)
    try:
        holder.bind(("127.0.0.1", wanted))
    except OSError:
        holder.close()
        raise _port_taken(wanted, gazebo) from None
    return holder


def _port_taken(port: int, gazebo: Edition) -> RunError:
    holder = "Another run may hold it"
    if gazebo.listens_on_port:
        holder = "A stale gzserver may hold it, which `ss -ltnp` will name"
    return RunError(
        f"{gazebo.server_name} cannot have port {port}. {holder}."
        " End that process, or set gazebo.port to 0 for a free port."
    )

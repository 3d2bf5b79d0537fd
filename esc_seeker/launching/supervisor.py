"""Running a graph as child processes, where the launch system is not at hand."""

import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from esc_seeker.errors import EXIT_BAD_INPUT, InputError, RunError
from esc_seeker.launching.description import Graph, NodeSpec

# Holds the supervisor's process id. A node that finds itself with another parent ends.
SUPERVISOR_VARIABLE = "ESC_SEEKER_SUPERVISOR"
STOP_PATIENCE = 8.0
_RESPAWN_DELAY = 0.1
_KEPT_LINES = 30


class Supervisor:
    """A context manager: no node outlives it."""

    def __init__(self, graph: Graph, on_line: Callable[[str, str], None] | None = None) -> None:
        """`on_line` is given each line that a node prints, after its name, from another thread."""
        self._graph = graph
        self._on_line = on_line
        self._processes: dict[str, subprocess.Popen[str]] = {}
        self._last_lines = {node.name: deque[str](maxlen=_KEPT_LINES) for node in graph.nodes}
        self._threads: list[threading.Thread] = []
        self._ended: queue.Queue[str] = queue.Queue()
        self._lock = threading.Lock()
        self._stopping = False
        self._folder = tempfile.TemporaryDirectory(prefix="esc_seeker-")
        self._parameters = graph.write_parameters(Path(self._folder.name))

    def __enter__(self) -> "Supervisor":
        try:
            for node in self._graph.nodes:
                self._start(node)
                self._threads.append(
                    threading.Thread(target=self._follow, args=[node], daemon=True)
                )
                self._threads[-1].start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def pid(self, name: str) -> int:
        return self._processes[name].pid

    def wait(self, timeout: float | None = None) -> str:
        """The name of the node that ends the graph. If it failed, raises with its last words."""
        try:
            name = self._ended.get(timeout=timeout)
        except queue.Empty:
            raise RunError(f"The graph did not end within {timeout} s.") from None
        self.check(name)
        return name

    def check(self, name: str) -> None:
        """Raise if this node has failed."""
        status, lines = self._processes[name].returncode, self._last_lines[name]
        if not status:
            return
        words = "\n".join(line for line in lines if not line.startswith(("[INFO]", "[WARN]")))
        if status == EXIT_BAD_INPUT:
            raise InputError(words)
        how = f"was killed by signal {-status}" if status < 0 else "failed"
        raise RunError(f"The {name} node {how}. {words}".rstrip())

    def stop(self) -> None:
        """The recorder goes last, so that it hears the others out."""
        with self._lock:
            self._stopping = True
        try:
            self._interrupt([each for name, each in self._processes.items() if name != "recorder"])
            self._interrupt(list(self._processes.values()))
        finally:  # also on a second Ctrl-C
            for process in self._processes.values():
                if process.poll() is None:
                    with suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
                    process.wait()
            for thread in self._threads:
                thread.join(timeout=1.0)
            self._folder.cleanup()

    @staticmethod
    def _interrupt(processes: list["subprocess.Popen[str]"]) -> None:
        for process in processes:
            process.send_signal(signal.SIGINT)
        deadline = time.monotonic() + STOP_PATIENCE
        for process in processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(deadline - time.monotonic(), 0.0))

    def _start(self, node: NodeSpec) -> None:
        command = [sys.executable, "-m", f"esc_seeker.nodes.{node.name}", "--ros-args"]
        command += ["--params-file", str(self._parameters), "--disable-external-lib-logs"]
        if self._graph.namespace:
            command += ["-r", f"__ns:=/{self._graph.namespace.strip('/')}"]
        own = {SUPERVISOR_VARIABLE: str(os.getpid()), "RCUTILS_COLORIZED_OUTPUT": "0"}
        self._processes[node.name] = subprocess.Popen(
            command,
            env={**os.environ, **self._graph.environment, **own},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,  # Ctrl-C then comes here alone, and the order can be kept
        )

    def _follow(self, node: NodeSpec) -> None:
        while True:
            with self._processes[node.name] as process:
                for line in process.stdout or ():
                    self._last_lines[node.name].append(line.rstrip())
                    if self._on_line is not None:
                        self._on_line(node.name, line.rstrip())
            if not node.respawn or process.returncode == EXIT_BAD_INPUT:
                break
            time.sleep(_RESPAWN_DELAY)
            with self._lock:
                if self._stopping:
                    return
                self._start(node)
        if node.ends_graph:
            self._ended.put(node.name)

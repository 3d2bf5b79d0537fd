"""A pseudo-terminal with an emulated servo at its far end, and the faults of a real cable."""

import contextlib
import os
import random
import select
import termios
import threading
import time
import tty
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from pathlib import Path

from esc_seeker.hardware.control_table import ReplyError
from esc_seeker.hardware.emulator.packets import Packet, encode, take_packet
from esc_seeker.hardware.emulator.servo import EmulatedServo


class ReplyFault(Enum):
    CORRUPT = "one bit is flipped"
    CUT = "the end is lost"
    SHORT = "a sound packet, with too little data"
    ERROR = "an error code and no data"
    NOISE = "stray bytes come first"
    LATE = "it comes only after the next request"
    MISSING = "it never comes"


class ServoLine:
    """Serves `servo` at the symbolic link `path`, from a thread, inside a `with` block.

    Each entry of `faults` spoils one reply. Hold `lock` to touch the servo while a driver runs.
    """

    def __init__(
        self, servo: EmulatedServo, path: Path, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.servo = servo
        self.path = path
        self.faults: deque[ReplyFault | None] = deque()
        self.lock = threading.Lock()
        self._clock = clock
        self._random = random.Random(0)
        self._held_back = b""
        self._unplugging = threading.Event()
        self._thread: threading.Thread | None = None

    def __enter__(self) -> "ServoLine":
        self.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug(self) -> None:
        if self._thread:
            return
        near, far = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        self.path.symlink_to(os.ttyname(far))
        self._unplugging.clear()
        self._thread = threading.Thread(target=self._serve, args=(near, far), daemon=True)
        self._thread.start()

    def unplug(self) -> None:
        """Pull the USB cable. The servo keeps its power."""
        if self._thread:
            self.path.unlink(missing_ok=True)
            self._unplugging.set()
            self._thread.join()
            self._thread = None

    def _serve(self, near: int, far: int) -> None:
        received = bytearray()
        try:
            while not self._unplugging.is_set():
                if select.select([near], [], [], 0.02)[0]:
                    received += os.read(near, 4096)
                while request := take_packet(received):
                    with self.lock, contextlib.suppress(BlockingIOError):
                        os.write(near, self._respond(request, termios.tcgetattr(far)[5]))
        finally:
            os.close(near)
            os.close(far)

    def _respond(self, request: Packet, line_speed: int) -> bytes:
        understood = line_speed == getattr(termios, f"B{self.servo.baud}", None)
        reply = self.servo.answer(request, self._clock()) if understood else None
        if reply is None:
            return b""
        earlier, self._held_back = self._held_back, b""
        fault = self.faults.popleft() if self.faults else None
        return earlier + self._spoil(reply, fault)

    def _spoil(self, reply: Packet, fault: ReplyFault | None) -> bytes:
        raw = bytearray(encode(reply))
        match fault:
            case ReplyFault.CORRUPT:
                raw[self._random.randrange(len(raw))] ^= 1 << self._random.randrange(8)
            case ReplyFault.CUT:
                del raw[self._random.randrange(1, len(raw)) :]
            case ReplyFault.SHORT:
                return encode(replace(reply, parameters=reply.parameters[:-2]))
            case ReplyFault.ERROR:
                return encode(replace(reply, parameters=bytes([ReplyError.FAILURE])))
            case ReplyFault.NOISE:
                return self._random.randbytes(self._random.randrange(1, 30)) + raw
            case ReplyFault.LATE:
                self._held_back = bytes(raw)
                return b""
            case ReplyFault.MISSING:
                return b""
        return bytes(raw)

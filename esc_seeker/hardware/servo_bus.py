"""Protocol 2.0 over the Dynamixel SDK: every call gives a true answer or raises a `BusError`."""

import contextlib
import errno
import itertools
import struct
import termios
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from dynamixel_sdk import COMM_RX_TIMEOUT, COMM_SUCCESS, PacketHandler

from esc_seeker.errors import RunError
from esc_seeker.hardware.control_table import ALERT_BIT, Instruction, Register, ReplyError
from esc_seeker.hardware.serial_port import SerialPort

_TRIES = 3
_MOTION_BLOCK = 16  # bytes from the tick to the position
# Sizes that no other request is answered with, so that each marks its own reply.
_MARKER_SIZES = (*range(5, _MOTION_BLOCK), *range(_MOTION_BLOCK + 1, 28))
_OPEN_FIXES = {
    errno.ENOENT: "does not exist. Plug the U2D2 in, or set servo.port",
    errno.EACCES: "is not yours to open. Run `sudo usermod -aG dialout $USER` and log in again",
    errno.EAGAIN: "is in use by another program. Stop that one first",
    errno.EBUSY: "is in use by another program. Stop that one first",
}


class BusError(RunError):
    """A transfer failed."""


class PortError(BusError):
    """The device cannot be opened, or is gone."""


class NoReplyError(BusError):
    """The reply was missing, late, short or corrupt. Trying again may work."""


class RefusedError(BusError):
    """The servo understood the request and said no."""


@dataclass(frozen=True)
class Identity:
    model_number: int
    firmware: int


@dataclass(frozen=True)
class Motion:
    """In the servo's units. `time` is when the request had reached the servo."""

    time: float
    position: int
    velocity: int


class ServoBus:
    """One serial device. Use it as a context manager, or call `open` and `close`.

    `patience` is how long a reply may take beyond its time on the wire; the default allows for an
    adapter left at its 16 ms latency. `clock` only stamps the readings.
    """

    def __init__(
        self,
        path: str,
        baud: int,
        patience: float = 0.04,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.path = path
        self.baud = baud
        self.alert = False  # the last reply flagged a hardware error
        self._port = SerialPort(path, baud, patience, clock)
        self._packets = PacketHandler(2.0)
        self._marker_sizes = itertools.cycle(_MARKER_SIZES)
        self._in_step = False  # no reply to an earlier request can still be on its way

    def __enter__(self) -> "ServoBus":
        self.open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self) -> None:
        try:
            opened = self._port.openPort()
        except (OSError, termios.error, ValueError) as error:
            fix = _OPEN_FIXES.get(getattr(error, "errno", 0), f"is no serial port ({error})")
            raise PortError(f"{self.path} {fix}.") from None
        if not opened:
            raise PortError(f"{self.baud} is not a baud rate that the Dynamixel SDK offers.")

    def close(self) -> None:
        with contextlib.suppress(OSError, termios.error):
            self._port.closePort()

    def ping(self, servo_id: int) -> Identity:
        return Identity(*struct.unpack("<HB", self._exchange(servo_id, Instruction.PING, b"", 3)))

    def scan(self) -> dict[int, int]:
        """The model number of every device that answers at this baud rate, by ID. Takes 1-2 s."""
        with self._transfer():
            found, _ = self._packets.broadcastPing(self._port)
        return {servo_id: answer[0] for servo_id, answer in found.items()}

    def read(self, servo_id: int, register: Register) -> int:
        block = _persist(lambda: self._read_block(servo_id, register.address, register.size))
        return register.decode(block, register.address)

    def read_motion(self, servo_id: int) -> Motion:
        """Tried once only: the next reading is never far off."""
        start = Register.TICK.address
        block = self._read_block(servo_id, start, _MOTION_BLOCK)
        return Motion(
            self._port.sent_at,
            Register.POSITION.decode(block, start),
            Register.VELOCITY.decode(block, start),
        )

    def write(self, servo_id: int, register: Register, value: int) -> None:
        request = struct.pack("<H", register.address) + register.encode(value)
        try:
            _persist(lambda: self._ask(servo_id, Instruction.WRITE, request, 0))
        except RefusedError as error:
            raise RefusedError(f"{error} It was given {value} for {register.label}.") from None

    def reboot(self, servo_id: int) -> None:
        self._ask(servo_id, Instruction.REBOOT, b"", 0)

    def release(self, servo_id: int) -> bool:
        """Switch the torque off if at all possible, and say whether the servo confirmed it."""
        request = struct.pack("<HB", Register.TORQUE.address, 0)
        for _ in range(2):
            # Sent even when out of step: a servo whose replies are lost may still listen.
            with contextlib.suppress(BusError):
                self._exchange(servo_id, Instruction.WRITE, request, 0)
            with contextlib.suppress(BusError):
                if self.read(servo_id, Register.TORQUE) == 0:
                    return True
        return False

    def _read_block(self, servo_id: int, address: int, size: int) -> bytes:
        return self._ask(servo_id, Instruction.READ, struct.pack("<HH", address, size), size)

    def _ask(self, servo_id: int, action: Instruction, request: bytes, size: int) -> bytes:
        if not self._in_step:
            self._get_in_step(servo_id)
        return self._exchange(servo_id, action, request, size)

    def _get_in_step(self, servo_id: int) -> None:
        """Skip replies to earlier requests, which the SDK would take for new ones.

        Replies carry no sequence number, and no wait is long enough for every late one. But they
        keep their order, so a read of a size not used lately marks the end of the old ones.
        """
        size = next(self._marker_sizes)
        request = struct.pack("<HH", Register.TICK.address, size)
        with self._transfer():
            reply = self._send(servo_id, Instruction.READ, request)
        if len(reply) != 1 + size:
            # The marker's own reply is still to come: let it in, to be cleared with the rest.
            with self._transfer():
                self._port.drain()
            raise NoReplyError(f"Servo {servo_id} on {self.path} answered too late.")
        self._in_step = True

    def _exchange(self, servo_id: int, action: Instruction, request: bytes, size: int) -> bytes:
        was_in_step, self._in_step = self._in_step, False
        with self._transfer():
            reply = self._send(servo_id, action, request)
        error, data = reply[0] & ~ALERT_BIT, reply[1:]
        if error == ReplyError.CRC:
            raise NoReplyError(f"Servo {servo_id} got a corrupt request.")
        if error:
            name = ReplyError(error).name.lower() if error <= ReplyError.ACCESS else str(error)
            raise RefusedError(f"Servo {servo_id} refused a {action.name.lower()}: {name} error.")
        if len(data) != size:
            raise NoReplyError(f"Servo {servo_id} sent {len(data)} bytes in place of {size}.")
        self._in_step = was_in_step
        self.alert = bool(reply[0] & ALERT_BIT)
        return data

    def _send(self, servo_id: int, action: Instruction, request: bytes) -> bytes:
        """The reply's error byte and data. The SDK's reads would pad short data with the CRC."""
        body = struct.pack("<4xBHB", servo_id, len(request) + 3, action) + request
        packet, result, _ = self._packets.txRxPacket(self._port, [*body, 0, 0])
        if result == COMM_RX_TIMEOUT:
            raise NoReplyError(f"Servo {servo_id} does not answer on {self.path} at {self.baud}.")
        if result != COMM_SUCCESS or packet[5] < 4:
            raise NoReplyError(f"Servo {servo_id} on {self.path} sent a corrupt reply.")
        return bytes(packet[8 : 5 + packet[5]])

    @contextlib.contextmanager
    def _transfer(self) -> Iterator[None]:
        if not self._port.is_open:
            raise PortError(f"{self.path} is not open.")
        # An interrupted transfer leaves this set, and the SDK then refuses even torque-off.
        self._port.is_using = False
        try:
            yield
        except (OSError, termios.error):
            raise PortError(f"{self.path} was unplugged. Check the USB cable.") from None
        except IndexError:
            raise NoReplyError(f"A device on {self.path} sent a corrupt reply.") from None


def _persist(transfer: Callable[[], bytes]) -> bytes:
    for _ in range(_TRIES - 1):
        with contextlib.suppress(NoReplyError):
            return transfer()
    return transfer()

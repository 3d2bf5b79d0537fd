"""The Dynamixel SDK's serial port, with its faults worked around."""

import contextlib
import select
import time
from collections.abc import Callable

import serial
from dynamixel_sdk import PortHandler

_MAX_BYTES_PER_REPLY = 2048


class SerialPort(PortHandler):
    """Locks the device, sleeps rather than spins for a reply, and ignores the wall clock."""

    def __init__(self, path: str, baud: int, patience: float, clock: Callable[[], float]) -> None:
        super().__init__(path)
        self.baudrate = baud
        self.sent_at = 0.0
        self._patience = patience
        self._clock = clock
        self._deadline = 0.0
        self._bytes_left = 0

    def setupPort(self, cflag_baud: int) -> bool:
        self.closePort()
        self.ser = serial.Serial(
            self.port_name, self.baudrate, timeout=0, write_timeout=0.2, exclusive=True
        )
        self.is_open = True
        # On a U2D2 this sets latency_timer to 1 ms, without root. Other devices refuse it.
        with contextlib.suppress(ValueError, NotImplementedError):
            self.ser.set_low_latency_mode(True)
        return True

    def closePort(self) -> None:
        if self.is_open:
            self.is_open = False
            self.ser.close()

    def clearPort(self) -> None:
        # Older SDKs flush the output here, and leave old replies in the input.
        self.ser.reset_input_buffer()

    def writePort(self, packet: list[int]) -> int:
        self.sent_at = self._clock() + self._wire_time(len(packet))
        written: int = self.ser.write(bytes(packet)) or 0
        return written

    def readPort(self, length: int) -> bytes:
        # A device that streams, such as the lidar, would keep the SDK reading for ever.
        if length <= 0 or self._bytes_left <= 0:
            return b""
        select.select([self.ser], [], [], max(0.0, self._deadline - time.monotonic()))
        data: bytes = self.ser.read(length)
        self._bytes_left -= len(data)
        return data

    def setPacketTimeout(self, packet_length: int) -> None:
        request_and_reply = self._wire_time(16 + packet_length)
        self.setPacketTimeoutMillis(1000 * (request_and_reply + self._patience))

    def setPacketTimeoutMillis(self, msec: float) -> None:
        self._deadline = time.monotonic() + msec / 1000
        self._bytes_left = _MAX_BYTES_PER_REPLY

    def isPacketTimeout(self) -> bool:
        if self._bytes_left <= 0:
            return True
        # Bytes that wait while this process was held up are not late.
        return time.monotonic() >= self._deadline and not self.ser.in_waiting

    def drain(self) -> None:
        """Discard what comes until the present reply's time is up."""
        while not self.isPacketTimeout():
            self.readPort(_MAX_BYTES_PER_REPLY)

    def _wire_time(self, size: int) -> float:
        return float(10 * size / self.baudrate)

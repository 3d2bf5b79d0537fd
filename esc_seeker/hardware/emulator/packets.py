"""Protocol 2.0 framing, written apart from the SDK so that each checks the other."""

import struct
from dataclasses import dataclass

HEADER = b"\xff\xff\xfd\x00"
BROADCAST_ID = 254
_MARK = HEADER[:3]
_STUFFED_MARK = _MARK + b"\xfd"
_BODY_START = 7
_MAX_LENGTH = 1024


@dataclass(frozen=True)
class Packet:
    servo_id: int
    instruction: int
    parameters: bytes
    intact: bool = True


def crc16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ 0x8005 if crc & 0x8000 else crc << 1) & 0xFFFF
    return crc


def encode(packet: Packet) -> bytes:
    body = (bytes([packet.instruction]) + packet.parameters).replace(_MARK, _STUFFED_MARK)
    framed = HEADER + struct.pack("<BH", packet.servo_id, len(body) + 2) + body
    return framed + struct.pack("<H", crc16(framed))


def take_packet(buffer: bytearray) -> Packet | None:
    """Remove the first whole packet from the buffer, with any noise before it."""
    while (start := buffer.find(HEADER)) >= 0:
        del buffer[:start]
        if len(buffer) < _BODY_START:
            return None
        servo_id, length = struct.unpack_from("<BH", buffer, len(HEADER))
        if not 3 <= length <= _MAX_LENGTH:
            del buffer[0]
            continue
        if len(buffer) < _BODY_START + length:
            return None
        raw = bytes(buffer[: _BODY_START + length])
        del buffer[: len(raw)]
        body = raw[_BODY_START:-2].replace(_STUFFED_MARK, _MARK)
        intact = struct.pack("<H", crc16(raw[:-2])) == raw[-2:]
        return Packet(servo_id, body[0], body[1:], intact)
    del buffer[: -len(_MARK)]
    return None

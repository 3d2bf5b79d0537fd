"""One .mcap file of a bag, read from the front. rosbags cannot open one that lacks its end."""

import io
import struct
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import IO

from esc_seeker.bags.compression import DamagedError, expanded

MAGIC = b"\x89MCAP0\r\n"
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = 2, 3, 4, 5, 6
_CHUNK_INDEX, _STATISTICS, _DATA_END = 8, 11, 15
_RECORD_HEAD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")  # channel, log time
_FILE_END = struct.Struct("<BQQ12x8s")  # footer's opcode and size, summary's offset, magic


class McapFile:
    def __init__(self, path: Path) -> None:
        self.is_damaged = False
        self.channels: dict[int, tuple[str, str]] = {}
        self.counts: Counter[int] = Counter()
        self._file = path.open("rb")
        self._size = path.stat().st_size
        self._schemas: dict[int, str] = {}
        self._channels_of_chunk: dict[int, frozenset[int]] = {}
        try:
            self._read_summary()
        except (DamagedError, struct.error):
            self.is_damaged = True
        if self.is_damaged or not (self.counts and self.channels and self._schemas):
            self._channels_of_chunk.clear()
            self.counts = Counter(key for key, _, _ in self._scan(None))

    def messages(self, keys: Collection[int]) -> Iterator[tuple[int, int, bytes]]:
        """(channel, log time, data) in the order of writing."""
        return (message for message in self._scan(frozenset(keys)) if message[0] in keys)

    def close(self) -> None:
        self._file.close()

    def _read_summary(self) -> None:
        self._file.seek(max(self._size - _FILE_END.size, 0))
        opcode, _, start, magic = _FILE_END.unpack(self._file.read())
        if (opcode, magic) != (_FOOTER, MAGIC):
            raise DamagedError
        for opcode, _, size in _records(self._file, start, self._size) if start else ():
            record = self._file.read(size)
            if opcode == _STATISTICS:
                self.counts = Counter(_channel_map(record, 42))
            elif opcode == _CHUNK_INDEX:
                (offset,) = struct.unpack_from("<Q", record, 16)
                self._channels_of_chunk[offset] = frozenset(_channel_map(record, 32))
            else:
                self._define(opcode, record)

    def _scan(self, keys: frozenset[int] | None) -> Iterator[tuple[int, int, bytes]]:
        """Data is read for these channels only, so camera images cost no memory."""
        try:
            yield from self._scan_records(self._file, len(MAGIC), self._size, keys)
        except (DamagedError, struct.error):
            self.is_damaged = True

    def _scan_records(
        self, stream: IO[bytes], start: int, end: int, keys: frozenset[int] | None
    ) -> Iterator[tuple[int, int, bytes]]:
        for opcode, offset, size in _records(stream, start, end):
            if opcode == _CHUNK and stream is self._file:
                inside = self._channels_of_chunk.get(offset)
                if keys is None or not inside or inside & keys:
                    yield from self._scan_chunk(min(size, end - stream.tell()), keys)
            elif stream.tell() + size > end or (opcode == _MESSAGE and size < _MESSAGE_HEAD.size):
                raise DamagedError
            elif opcode == _MESSAGE:
                key, log_time = _MESSAGE_HEAD.unpack(stream.read(_MESSAGE_HEAD.size))
                data = stream.read(size - _MESSAGE_HEAD.size) if keys and key in keys else b""
                yield key, log_time, data
            elif opcode in (_SCHEMA, _CHANNEL) and keys is None:
                self._define(opcode, stream.read(size))

    def _scan_chunk(
        self, size: int, keys: frozenset[int] | None
    ) -> Iterator[tuple[int, int, bytes]]:
        """A chunk that was cut gives the messages before the cut. A corrupt one is passed over."""
        record = self._file.read(size)
        (checksum,) = struct.unpack_from("<I", record, 24)
        codec, offset = _string(record, 28)
        (length,) = struct.unpack_from("<Q", record, offset)
        data = record[offset + 8 : offset + 8 + length]
        is_whole = len(data) == length
        try:
            if codec:
                data = expanded(data, codec, partly=not is_whole)
            if is_whole and checksum and zlib.crc32(data) != checksum:
                raise DamagedError
            yield from self._scan_records(io.BytesIO(data), 0, len(data), keys)
        except (DamagedError, struct.error):
            self.is_damaged = True

    def _define(self, opcode: int, record: bytes) -> None:
        if opcode == _SCHEMA:
            self._schemas[struct.unpack_from("<H", record)[0]] = _string(record, 2)[0]
        elif opcode == _CHANNEL:
            key, schema = struct.unpack_from("<HH", record)
            self.channels[key] = _string(record, 4)[0], self._schemas.get(schema, "unknown")


def _records(stream: IO[bytes], start: int, end: int) -> Iterator[tuple[int, int, int]]:
    """(opcode, offset, size) of each record, with the stream at its content."""
    while start < end:
        stream.seek(start)
        opcode, size = _RECORD_HEAD.unpack(stream.read(_RECORD_HEAD.size))
        if opcode in (_FOOTER, _DATA_END):
            return
        if not opcode:  # zeros, as a power cut leaves them
            raise DamagedError
        yield opcode, start, size if size < end else end
        start += _RECORD_HEAD.size + size


def _string(record: bytes, offset: int) -> tuple[str, int]:
    """The text at this offset, and the offset after it."""
    end = offset + 4 + struct.unpack_from("<I", record, offset)[0]
    return record[offset + 4 : end].decode(errors="replace"), end


def _channel_map(record: bytes, offset: int) -> dict[int, int]:
    (size,) = struct.unpack_from("<I", record, offset)
    return dict(struct.iter_unpack("<HQ", record[offset + 4 : offset + 4 + size]))

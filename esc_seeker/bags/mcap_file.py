"""One .mcap file of a bag, read from the front, so that one that lacks its end reads too."""

import io
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from mcap.data_stream import ReadDataStream
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Chunk, DataEnd, McapRecord, Message, Schema
from mcap.stream_reader import StreamReader

from esc_seeker.bags.compression import expanded

_MAGIC_BYTES, _RECORD_HEAD_BYTES = 8, 9


class McapFile:
    """On damage the mcap library lets out whatever its parsing meets, so all of it is caught."""

    def __init__(self, path: Path) -> None:
        self.is_damaged = False
        self.channels: dict[int, tuple[str, str]] = {}
        self._file = path.open("rb")
        self.close = self._file.close
        self._types: dict[int, str] = {}
        try:
            summary = SeekingReader(self._file).get_summary()
        except Exception:
            summary, self.is_damaged = None, True
        self._chunks = summary.chunk_indexes if summary else []
        counts = summary and summary.statistics and summary.statistics.channel_message_counts
        if summary and counts and summary.schemas and summary.channels:
            self.counts = Counter(counts)
            for record in (*summary.schemas.values(), *summary.channels.values()):
                self._define(record)
        else:
            self.counts = Counter(each.channel_id for each in self._messages({}))

    def messages(self, keys: Collection[int]) -> Iterator[tuple[int, int, bytes]]:
        """(channel, log time, data) in the order of writing."""
        unwanted = {
            each.chunk_start_offset: each.chunk_length + each.message_index_length
            for each in self._chunks
            if each.message_index_offsets and each.message_index_offsets.keys().isdisjoint(keys)
        }
        found = (each for each in self._messages(unwanted) if each.channel_id in keys)
        return ((each.channel_id, each.log_time, each.data) for each in found)

    def _messages(self, sizes_to_skip: dict[int, int]) -> Iterator[Message]:
        for outer in self._records(sizes_to_skip):
            for record in self._inside(outer) if isinstance(outer, Chunk) else (outer,):
                if isinstance(record, Message):
                    yield record
                else:
                    self._define(record)

    def _records(self, sizes_to_skip: dict[int, int]) -> Iterator[McapRecord]:
        start = self._file.seek(_MAGIC_BYTES)
        try:
            for record in StreamReader(self._file, skip_magic=True, emit_chunks=True).records:
                if isinstance(record, DataEnd):
                    return
                yield record
                while size := sizes_to_skip.get(start := self._file.tell()):
                    self._file.seek(start + size)
        except Exception:
            self.is_damaged = True
            self._file.seek(start)
            with suppress(Exception):  # A chunk that was cut holds the messages before the cut.
                if self._file.read(_RECORD_HEAD_BYTES)[0] == Opcode.CHUNK:
                    yield Chunk.read(ReadDataStream(self._file))

    def _inside(self, chunk: Chunk) -> Iterator[McapRecord]:
        data = expanded(chunk.data, chunk.compression) if chunk.compression else chunk.data
        is_whole, stream = len(data) == chunk.uncompressed_size, io.BytesIO(data)
        is_corrupt = is_whole and chunk.uncompressed_crc not in (0, zlib.crc32(data))
        self.is_damaged |= is_corrupt or not is_whole
        records = StreamReader(stream, skip_magic=True, emit_chunks=True).records
        try:
            while not is_corrupt and stream.tell() < len(data):
                yield next(records)
        except Exception:
            self.is_damaged = True

    def _define(self, record: McapRecord) -> None:
        if isinstance(record, Schema):
            self._types[record.id] = record.name
        elif isinstance(record, Channel):
            self.channels[record.id] = record.topic, self._types.get(record.schema_id, "unknown")

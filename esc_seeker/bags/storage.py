"""A bag as topics and serialised messages, whatever its storage and compression."""

import math
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from esc_seeker.bags.compression import ZSTD_MAGIC, expand_into
from esc_seeker.bags.files import storage_files
from esc_seeker.bags.ros1_file import Ros1File
from esc_seeker.bags.sqlite_file import SqliteFile
from esc_seeker.errors import InputError
from esc_seeker.extras import library
from esc_seeker.inputs.text import printable, reading

if TYPE_CHECKING:
    from esc_seeker.bags.mcap_file import McapFile

StorageFile: TypeAlias = "McapFile | Ros1File | SqliteFile"
_MOST_TOPICS_LISTED = 100


class Stream(NamedTuple):
    """A topic of one type. Rarely, a bag has two types on one topic."""

    name: str
    message_type: str


class Bag:
    def __init__(self, path: Path, warnings: Collection[str] = ()) -> None:
        self.path = path
        self.counts = Counter[Stream]()
        self._warnings = dict.fromkeys(warnings)
        self.files: dict[str, StorageFile] = {}

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    @property
    def warnings(self) -> list[str]:
        damaged = [name for name, file in self.files.items() if file.is_damaged]
        cut = f"{', '.join(damaged)} was cut short or is damaged. What is there was used."
        return [*self._warnings, cut] if damaged else list(self._warnings)

    def streams(self, *message_types: str) -> list[Stream]:
        """Those of these types that have messages."""
        return [each for each in +self.counts if each.message_type in message_types]

    def listing(self) -> str:
        """The topics, to end an error message with."""
        lines = [
            f"\n  {printable(stream.name)}  ({printable(stream.message_type)}, {count:,} messages)"
            for stream, count in self.counts.items()
        ]
        if len(lines) > _MOST_TOPICS_LISTED:
            lines[_MOST_TOPICS_LISTED:] = [f"\n  and {len(lines) - _MOST_TOPICS_LISTED} more"]
        topics = f"Its topics are:{''.join(lines)}" if lines else "It has no topics."
        return " ".join([*self.warnings, topics])

    def messages(self, streams: Collection[Stream]) -> Iterator[tuple[Stream, int, bytes]]:
        """(stream, log time in ns, data), one at a time."""
        for file in self.files.values():
            wanted = {key: each for key, each in _streams_of(file).items() if each in streams}
            for key, log_time, data in file.messages(wanted) if wanted else ():
                yield wanted[key], log_time, data


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    paths, warnings = storage_files(path)
    bag = Bag(path, warnings)
    with reading(path), ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="esc_seeker_")))
        for each in paths:
            if file := _open_file(each, scratch):
                bag.files[each.name] = stack.enter_context(closing(file))
                for key, stream in _streams_of(file).items():
                    bag.counts[stream] += file.counts[key]
            else:
                bag.warn(f"{each.name} is empty or not a bag, and was left out.")
        if not bag.files:
            raise InputError(_not_a_bag(paths[0]))
        yield bag


def _open_file(path: Path, scratch: Path) -> "StorageFile | None":
    """By content, since files get renamed."""
    head = _head(path)
    if head.startswith(ZSTD_MAGIC) and path.parent != scratch:
        plain = scratch / path.name
        with path.open("rb") as source, plain.open("wb") as target:
            is_sound = expand_into(target, source, "zstd", math.inf)
        if file := _open_file(plain, scratch):
            file.is_damaged |= not is_sound
        return file
    if head.startswith(b"\x89MCAP"):
        library("mcap.reader", "An MCAP bag")
        from esc_seeker.bags.mcap_file import McapFile

        return McapFile(path)
    if head.startswith(b"#ROSBAG"):
        return Ros1File(path)
    return SqliteFile(path, scratch) if head == b"SQLite format 3\0" else None


def _head(path: Path) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(16)


def _not_a_bag(path: Path) -> str:
    if _head(path).startswith(b"version https"):
        return f"{path}: is a Git LFS pointer. Fetch the bag itself with: git lfs pull"
    problem = "is not a bag" if _head(path) else "is empty"
    return f"{path}: {problem}. Name a bag's folder, or a .db3, .mcap or .bag file."


def _streams_of(file: StorageFile) -> dict[int, Stream]:
    streams = {}
    for key, (name, message_type) in file.channels.items():
        if message_type.count("/") == 1:  # as the earliest bags spell it
            message_type = message_type.replace("/", "/msg/")
        streams[key] = Stream(name if name.startswith("/") else f"/{name}", message_type)
    return streams

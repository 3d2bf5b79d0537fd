"""The codecs of rosbag2, from whichever libraries the installed rosbags brought."""

import importlib
import io
from contextlib import suppress
from functools import cache
from typing import IO, Any

from esc_seeker.errors import RunError

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
# Of one chunk or one message. Real ones are a few megabytes at most.
MAX_EXPANDED_BYTES = 1 << 30
_BLOCK_BYTES = 1 << 16


class DamagedError(Exception):
    """The data ends early or makes no sense from here on."""


@cache
def _zstd() -> Any:
    for name in ("compression.zstd", "backports.zstd", "zstandard"):
        with suppress(ImportError):
            return importlib.import_module(name)
    raise RunError("Compressed bags need the rosbags library. Run: pip install rosbags")


def expand_into(target: IO[bytes], source: IO[bytes], codec: str, most: float) -> None:
    """What came before any damage is in `target` all the same."""
    library = importlib.import_module("lz4.frame") if codec == "lz4" else _zstd()
    damage = (EOFError, getattr(library, "ZstdError", RuntimeError))
    try:
        with library.open(source, "rb") as stream:
            while block := stream.read1(_BLOCK_BYTES):
                target.write(block)
                if target.tell() > most:
                    raise DamagedError
    except damage:
        raise DamagedError from None


def expanded(data: bytes, codec: str, *, partly: bool = False) -> bytes:
    """With `partly`, data that was cut gives what came before the cut."""
    target = io.BytesIO()
    try:
        expand_into(target, io.BytesIO(data), codec, MAX_EXPANDED_BYTES)
    except DamagedError:
        if not partly:
            raise
    return target.getvalue()

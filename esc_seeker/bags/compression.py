"""The compression of rosbag2: of a file, of an MCAP chunk or of a message."""

import io
from contextlib import suppress
from typing import IO

from esc_seeker.extras import library

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
# Of one chunk or one message. Real ones are a few megabytes at most.
MAX_EXPANDED_BYTES = 1 << 30


def expand_into(target: IO[bytes], source: IO[bytes], codec: str, most: float) -> bool:
    """False if it met damage. What came before that is in `target` all the same."""
    module = library("lz4.frame" if codec == "lz4" else "zstandard", "A compressed bag")
    with suppress(EOFError, getattr(module, "ZstdError", RuntimeError)):
        stream = module.open(source, "rb")
        while target.tell() <= most and (block := stream.read1(1 << 16)):
            target.write(block)
        return True
    return False


def expanded(data: bytes, codec: str) -> bytes:
    target = io.BytesIO()
    expand_into(target, io.BytesIO(data), codec, MAX_EXPANDED_BYTES)
    return target.getvalue()

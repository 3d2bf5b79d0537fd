"""One .db3 file of a bag, whole or not. The file itself is never changed."""

import os
import shutil
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any


class SqliteFile:
    def __init__(self, path: Path, scratch: Path) -> None:
        logs = [Path(f"{path}-{kind}") for kind in ("wal", "journal")]
        logs = [log for log in logs if log.is_file() and log.stat().st_size]
        with path.open("rb") as file:  # the header holds the size of a page, where 1 means 65536
            page = int.from_bytes(file.read(18)[16:], "big")
        size = path.stat().st_size
        torn = size % (page if page > 1 else 65536)
        self.is_damaged = bool(logs or torn)
        if self.is_damaged:
            # The newest messages of a killed recorder are in its log, and SQLite writes to recover.
            copy = scratch / f"{path.name}.recovered"
            shutil.copyfile(path, copy)
            for log in logs:
                shutil.copyfile(log, f"{copy}-{log.name.rpartition('-')[2]}")
            # SQLite would fill up a torn page with zeros, which read as a pose at the origin.
            os.truncate(copy, size - torn)
            self._database = sqlite3.connect(copy)
        else:
            self._database = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
        self.close = self._database.close
        self._database.text_factory = lambda data: data.decode(errors="replace")
        # Without this, SQLite refuses a file that is shorter than its header says.
        list(self._rows("PRAGMA writable_schema=ON"))
        self.channels: dict[int, tuple[str, str]] = {
            key: (str(name), str(kind))
            for key, name, kind in self._rows("SELECT id, name, type FROM topics")
        }
        self.counts = Counter(key for (key,) in self._rows("SELECT topic_id FROM messages"))

    def messages(self, keys: Collection[int]) -> Iterator[tuple[int, int, bytes]]:
        """(channel, log time, data) in the order of writing."""
        return self._rows(
            "SELECT topic_id, CAST(timestamp AS INTEGER), CAST(data AS BLOB) FROM messages"
            f" WHERE topic_id IN ({','.join('?' * len(keys))})"
            " AND timestamp NOT NULL AND data NOT NULL ORDER BY id",
            *keys,
        )

    def _rows(self, query: str, *values: int) -> Iterator[Any]:
        try:
            yield from self._database.execute(query, values)
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            self.is_damaged = True

"""Bytes to text, and text to numbers."""

import codecs
import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from esc_seeker.errors import InputError

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What word processors and web pages put in place of plain characters.
_LOOKALIKES = str.maketrans(
    {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ", "\u202f": " ", "\u2212": "-"}
)
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns the system's refusal into a message that names the file."""
    try:
        if "\0" in str(path):
            raise OSError(0, "its name holds a null character")
        yield
    except OSError as error:
        name = error.filename or path
        raise InputError(f"{name}: cannot be read ({error.strerror}). Check the path.") from None


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain line ends. A byte of an unknown code page becomes U+FFFD."""
    with reading(path), path.open("rb") as file:
        data = file.read(max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(f"{path}: is over the limit of {max_bytes // 1024:,} KiB. Shorten it.")
    text = data.decode(_encoding_of(data), errors="replace")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file. Save it as plain text, in UTF-8.")
    return re.sub(r"\r+\n|\r", "\n", text).translate(_LOOKALIKES)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    return "utf-8"


def parse_number(text: str) -> float | None:
    """A plain decimal such as 1, -.5 or 2e-4. None for anything else, NaN included."""
    return float(text) if _NUMBER.fullmatch(text.strip()) else None


def shown(value: object, most: int = 60) -> str:
    """A user's value, quoted and cut to fit in a message."""
    text = repr(value)
    return text if len(text) <= most else text[: most - 1] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean X?' for the nearest known word, or nothing."""
    words = list(known)
    word = word[:200].lower()
    nearest = [each for each in words if each.endswith(f".{word}")]
    nearest = nearest or difflib.get_close_matches(word, words, n=1)
    if not nearest:
        by_last_part = {each.rpartition(".")[2]: each for each in reversed(words)}
        close = difflib.get_close_matches(word.rpartition(".")[2], by_last_part, n=1, cutoff=0.75)
        nearest = [by_last_part[each] for each in close]
    return f" Did you mean {nearest[0]}?" if nearest else ""


def printable(text: str) -> str:
    """Someone else's text with no character that a terminal would act on."""
    return "".join(each if each.isprintable() else "?" for each in text)

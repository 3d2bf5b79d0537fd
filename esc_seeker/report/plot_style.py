"""One look for every figure, whatever the user's matplotlibrc says."""

import colorsys
import io
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from esc_seeker.inputs.text import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers. Their yellow is too pale.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#222222", "#56B4E9", "#E69F00")
DASHES = ("-", "--", ":", "-.")
INK, FAINT = "#1f2933", "#6b7785"
MAX_LABEL_LENGTH = 32
_STATE_COLOURS = {
    "searching": "#56b4e9",
    "seeking": "#e69f00",
    "avoiding": "#cc79a7",
    "arrived": "#009e73",
    "lost": "#52606d",
}
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": FAINT,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "grid.color": "#e4e7eb",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse the default Type 3
    "svg.hashsalt": "esc_seeker",  # the same figure gives the same file
}
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None, "Creator": None}}


@contextmanager
def styled() -> Iterator[None]:
    """Make and save figures inside it. It also works as a decorator."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def line_style(index: int) -> dict[str, Any]:
    """Of the seeker with this index. Past the last colour, dashes tell them apart."""
    lap, colour = divmod(index, len(COLOURS))
    return {"color": COLOURS[colour], "linestyle": DASHES[lap % len(DASHES)]}


def state_colour(state: str) -> str:
    """It depends on the name alone, so it is the same in every run and every report."""
    draw = zlib.crc32(state.encode(errors="replace"))
    hue, lightness = draw % 360 / 360, (0.3, 0.45, 0.7)[draw // 360 % 3]
    return _STATE_COLOURS.get(state) or to_hex(colorsys.hls_to_rgb(hue, lightness, 0.6))


def label(name: str) -> str:
    """Matplotlib reads $...$ as a formula, and leaves _name out of a legend."""
    name = printable(name)
    short = name if len(name) <= MAX_LABEL_LENGTH else name[: MAX_LABEL_LENGTH - 1] + "…"
    return (" " + short if short.startswith("_") else short).replace("$", r"\$")


@styled()
def figure_bytes(figure: Figure, file_format: str, **options: Any) -> bytes:
    """As pdf, png or svg. `options` are savefig's."""
    data = io.BytesIO()
    figure.savefig(data, format=file_format, metadata=_NO_DATE.get(file_format), **options)
    return data.getvalue()


def save_figure(figure: Figure, folder: Path, name: str) -> None:
    """As NAME.pdf and NAME.png."""
    for suffix in ("pdf", "png"):
        data = figure_bytes(figure, suffix, dpi=200, bbox_inches="tight")
        (folder / f"{name}.{suffix}").write_bytes(data)

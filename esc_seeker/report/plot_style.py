"""One look for every figure, whatever the user's matplotlibrc says."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from esc_seeker.inputs.text import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers. Their yellow is too pale.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#222222", "#56B4E9", "#E69F00")
DASHES = ("-", "--", ":", "-.")
INK, FAINT = "#1f2933", "#6b7785"
MAX_LABEL_LENGTH = 32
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

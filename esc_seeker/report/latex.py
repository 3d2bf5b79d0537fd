"""Tables that pdflatex sets within the text width of an `article`, with booktabs alone."""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence

from esc_seeker.report.tables import Table

# In points, at \footnotesize.
TEXT_WIDTH, COLUMN_GAP, NAME_WIDTH, HEADING_WIDTH = 345.0, 7.0, 170.0, 36.0

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho"
    " varsigma sigma tau upsilon varphi chi psi omega"
)
_MATH = {
    **{
        chr(ord("α") + index): name if name == "o" else f"\\{name}"
        for index, name in enumerate(_GREEK_NAMES.split())
    },
    **{
        unicodedata.lookup(f"greek capital letter {name.replace('mbda', 'mda')}"): f"\\{name}"
        for name in ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon")
    },
    **{"Φ": r"\Phi", "Ψ": r"\Psi", "Ω": r"\Omega", "°": r"^\circ", "−": "-", "±": r"\pm"},
    **{"×": r"\times", "·": r"\cdot", "∞": r"\infty", "≤": r"\leq", "≥": r"\geq", "√": r"\surd"},
    **{"≈": r"\approx", "→": r"\rightarrow", "∇": r"\nabla", "∂": r"\partial", "′": "'"},
}
_SIGNS = {
    **{each: f"\\{each}" for each in "#$%&_{}"},
    # After \\ or a rule, a bare [ or * would be read as an argument.
    **{each: f"{{{each}}}" for each in "[]*`"},
    **{each: f"${command}$" for each, command in _MATH.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "’": "'"},
    **{"–": r"\textendash{}", "—": r"\textemdash{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "ł": r"\l{}", "Ł": r"\L{}"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc",
        strict=True)
)  # fmt: skip
_WIDTHS = {
    ".,:;'[]il": 2.4,
    " -jf": 2.9,
    "()trs": 3.4,
    "0123456789/_acegoz°": 4.3,
    "bdhknpquvxy": 4.8,
    "mw%=<>ABCDEFGHIJKLNOPQRSTUVXYZ": 7.1,
}

Lines = list[str]  # of one cell


def latex_table(table: Table, remark: str = "") -> str:
    """For \\input. An interval stands under its value, and columns that do not fit go below."""
    header, rows = table
    heads = [_wrapped(header[0], NAME_WIDTH), *(_heading(each) for each in header[1:])]
    cells = [
        [_wrapped(name, NAME_WIDTH), *(re.split(r" (?=\[)", each) for each in rest)]
        for name, *rest in rows
    ]
    columns = zip(heads, *cells, strict=True)
    widths = [max(_width(line) for cell in column for line in cell) for column in columns]
    parts = [_tabular([0, *chosen], heads, cells) for chosen in _fitting_groups(widths)]
    lines = [
        f"% Needs \\usepackage{{booktabs}}. {' '.join(remark.split())}".rstrip(),
        f"{{\\footnotesize\\setlength{{\\tabcolsep}}{{{COLUMN_GAP / 2}pt}}%",
        "\\begin{tabular}{@{}l@{}}",
        "\n\\\\ \\addlinespace\n".join(parts),
        "\\end{tabular}}%",
    ]
    return "\n".join(lines) + "\n"


def escaped(text: str) -> str:
    """As ASCII. A character that LaTeX's own fonts lack is shown by its number, as [U+5149]."""
    # TeX would join two hyphens into a dash.
    return "".join(map(_character, unicodedata.normalize("NFC", text))).replace("--", "{-}{-}")


def _character(character: str) -> str:
    if character in _SIGNS or " " <= character <= "~":
        return _SIGNS.get(character, character)
    parts = unicodedata.normalize("NFKD", character)
    base, marks = parts[0], parts[1:]
    kind = unicodedata.decomposition(character).partition(" ")[0]
    if kind in ("<sub>", "<super>"):
        return f"\\text{kind[1:-1]}script{{{escaped(parts)}}}"
    if marks and all(mark in _ACCENTS for mark in marks):
        text = _character(base)
        for mark in marks if base.isascii() else ():
            text = f"\\{_ACCENTS[mark]}{{{text}}}"
        return text
    if parts != character and all(each in _SIGNS or each.isascii() for each in parts):
        return escaped(parts)
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _width(text: str) -> float:
    """An upper bound for Computer Modern at 8 pt."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    for characters, width in _WIDTHS.items():
        if character in characters:
            return width
    return 50.0 if "U+" in _character(character) else 9.0


def _heading(text: str) -> Lines:
    return _wrapped(text, max([HEADING_WIDTH, *map(_width, text.split())]))


def _wrapped(text: str, width: float) -> Lines:
    """Broken at spaces, and within a word that is too long."""
    lines = [""]
    for word in text.split():
        joined = f"{lines[-1]} {word}".strip()
        if _width(joined) <= width:
            lines[-1] = joined
            continue
        lines += [""] if lines[-1] else []
        for character in word:
            lines += [""] if _width(lines[-1] + character) > width else []
            lines[-1] += character
    return lines


def _fitting_groups(widths: Sequence[float]) -> Iterator[list[int]]:
    """The columns after the first, in groups that each fit beside it."""
    group: list[int] = []
    for column in range(1, len(widths)):
        used = widths[0] + sum(COLUMN_GAP + widths[each] for each in (*group, column))
        if group and used > TEXT_WIDTH:
            yield group
            group = []
        group.append(column)
    yield group


def _tabular(columns: Sequence[int], heads: Sequence[Lines], rows: Sequence[list[Lines]]) -> str:
    def lines_of(row: Sequence[Lines]) -> list[str]:
        lines = itertools.zip_longest(*(row[column] for column in columns), fillvalue="")
        return [" & ".join(map(escaped, line)) + r" \\" for line in lines]

    return "\n".join(
        [
            f"\\begin{{tabular}}{{@{{}}l{'r' * (len(columns) - 1)}@{{}}}}",
            r"\toprule",
            *lines_of(heads),
            r"\midrule",
            *(line for row in rows for line in lines_of(row)),
            r"\bottomrule",
            r"\end{tabular}",
        ]
    )

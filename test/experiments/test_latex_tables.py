"""The tables, through the real pdflatex."""

import os
import random
import re
import shutil
import subprocess

import pytest

from esc_seeker.report.latex import escaped, latex_table

NAMES = (
    "ω=3 β 45° é",
    "αβγδεζηθικλμνξοπρςστυφχψω ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ ά ϕ µ Ω",
    r"[1pt] a--b \input{x} $\oops$ 50% #1 ~^<>| ?` *",
    "k₁ x² ± Ünï Ångström ç ą ß 光 поиск 🙂",
    "W" * 120,
    "angular_tuning_tuned",
)


def compiled_widths(folder, files):
    """Each file's width over the text width of an article."""
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdflatex is not installed")
    body = "".join(
        rf"\sbox0{{\input{{{name}}}}}\typeout{{WIDTH \the\wd0 OF \the\textwidth}}"
        rf"\begin{{table}}\centering\input{{{name}}}\end{{table}}\clearpage"
        for name in files
    )
    (folder / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout
    widths = re.findall(r"WIDTH ([\d.]+)pt ?OF ([\d.]+)pt", done.stdout)
    assert len(widths) == len(files)
    return [float(width) / float(page) for width, page in widths]


def test_a_comparison_with_a_greek_name_compiles_and_fits(cli, tmp_path):
    (tmp_path / "greek.yaml").write_text(f"extends: homing\nseeker:\n  name: {NAMES[0]}\n", "utf-8")
    seekers = "--seekers", "greek.yaml,angular_tuning_tuned"
    cli("compare", "lab", *seekers, "--random", 2, "--time-limit", 25, "--jobs", 1, "--out", "out")
    assert r"$\omega$=3 $\beta$ 45$^\circ$ \'{e}" in (tmp_path / "out/table.tex").read_text()
    assert all(0.5 < each <= 1 for each in compiled_widths(tmp_path, ["out/table", "out/paired"]))


def test_any_names_and_any_number_of_columns_fit(tmp_path):
    draw = random.Random(0)
    for index, name in enumerate(NAMES):
        count = (1, 5, 9, 24)[index % 4]
        cells = ["not reached", "1082.5 [1000.0, 1999.9]", "n/a", "<0.001", "-12.0 [-14.1, n/a]"]
        header = [f"minus {name}", *draw.choices(["95th percentile (s)", "-135°"], k=count)]
        table = header, [[each, *draw.choices(cells, k=count)] for each in (name, "b")]
        text = latex_table(table, "a remark\n\\oops")
        assert text.count("-135") == header.count("-135°")
        (tmp_path / f"t{index}.tex").write_text(text, encoding="ascii")
    assert max(compiled_widths(tmp_path, [f"t{index}" for index in range(len(NAMES))])) <= 1


def test_characters_keep_their_meaning():
    assert escaped("Ωλ") == r"$\Omega$$\lambda$"
    assert escaped("e\u0301 k₁ 光") == r"\'{e} k\textsubscript{1} {[}U+5149{]}"
    assert escaped("[1pt] a--b") == "{[}1pt{]} a{-}{-}b"

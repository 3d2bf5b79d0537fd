"""The code on the theory page, and the example that it names, run as they are written."""

import re
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


def test_the_pages_code_holds_its_assertions():
    page = (CHECKOUT / "docs/theory.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) == 2
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", "\n".join(blocks)], check=True
    )


def test_the_papers_figures_are_drawn(tmp_path):
    command = [sys.executable, CHECKOUT / "examples/paper_figures.py", tmp_path]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "0.542407 a^0.5000" in text
    assert {path.stem for path in tmp_path.glob("*.png")} == {"dither", "convergence", "sound"}

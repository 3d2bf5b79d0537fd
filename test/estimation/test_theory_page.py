"""The code on the theory pages, and the example that they name, run as they are written."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(("name", "count"), [("theory", 1), ("schemes", 2)])
def test_the_pages_code_holds_its_assertions(name, count):
    page = (CHECKOUT / f"docs/{name}.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) == count
    subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", "\n".join(blocks)], check=True
    )


def test_the_papers_figures_are_drawn(tmp_path):
    command = [sys.executable, CHECKOUT / "examples/paper_figures.py", tmp_path]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "0.542407 a^0.5000" in text
    assert {path.stem for path in tmp_path.glob("*.png")} == {"dither", "convergence", "sound"}

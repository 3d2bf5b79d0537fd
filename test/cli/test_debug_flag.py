import subprocess
import sys

import pytest

FAULTY = """
from esc_seeker.seekers import Seeker

def inner_helper():
    return 1 / 0

class Faulty(Seeker):
    def step(self, observation):
        return inner_helper()
"""


@pytest.mark.parametrize(
    ("source", "command", "status"),
    [
        (FAULTY, "simulate", 1),
        (FAULTY, "compare --jobs 2", 1),
        (FAULTY + "inner_helper()", "simulate", 2),
    ],
    ids=["in a step", "in a worker", "on import"],
)
def test_debug_shows_where_a_seeker_failed(tmp_path, source, command, status):
    (tmp_path / "faulty.py").write_text(source)
    words = [
        sys.executable,
        "-m",
        "esc_seeker",
        *command.split(),
        "--seeker",
        "faulty.py",
        "--debug",
    ]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == status
    assert "in inner_helper" in done.stderr
    assert done.stderr.splitlines()[-1].startswith("esc-seeker: ")

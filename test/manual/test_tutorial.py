"""The tutorial's commands, in its order, in one folder, with the results that its text promises."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
COMMANDS = "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.S)).splitlines()
ACTIVATE = "source .venv/bin/activate"


def reach_time(output):
    """Of the one run in the table. None if it did not reach."""
    cell = re.split(r"\s{2,}", output.splitlines()[2].strip())[2 + output.startswith("bag")]
    return None if cell == "not reached" else float(cell)


def test_the_demo_is_run_from_a_fresh_clone_by_the_install_checks():
    assert COMMANDS[0] == "make demo"
    checks = [path.read_text() for path in (ROOT / "scripts").glob("check_*.sh")]
    assert any(re.search(r"^make demo\b", text, re.M) for text in checks)


@pytest.mark.ros
@pytest.mark.skipif(sys.prefix == sys.base_prefix, reason="it needs a virtual environment")
def test_each_later_command_does_what_the_page_says(tmp_path, ros_domain):
    (tmp_path / ".venv").symlink_to(sys.prefix)
    (tmp_path / "brightest.py").write_text(re.search(r"```python\n(.*?)```", PAGE, re.S)[1])
    assert COMMANDS[1] == ACTIVATE
    outputs = []
    for command in COMMANDS[2:]:
        if not command.startswith("ros2 "):  # no wheel has it
            script = ["bash", "-ec", f"{ACTIVATE}; {command}"]
            done = subprocess.run(script, cwd=tmp_path, capture_output=True, text=True, check=False)
            assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
            outputs.append(done.stdout)
    first, facing_away, own, compared, as_node, analyzed, doctor = outputs
    assert 40 < reach_time(first) < 120
    assert {"report.html", "settings.yaml", "bag"} <= {
        p.name for p in tmp_path.glob("runs/first/*")
    }
    assert reach_time(facing_away) is None
    assert 15 < reach_time(own) < 40
    assert re.search(r"^brightest +100\b", compared, re.I | re.M)
    assert 3 < reach_time(as_node) == reach_time(analyzed) < 15
    assert "rclpy" in doctor

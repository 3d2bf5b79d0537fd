import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import esc_seeker
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_settings_reference_is_current():
    script = ROOT / "scripts" / "settings_reference.py"
    printed = subprocess.check_output([sys.executable, script], encoding="utf-8")
    assert (ROOT / "docs" / "settings-reference.md").read_text(encoding="utf-8") == printed


def test_the_documented_scenario_and_preset_run(tmp_path):
    page = (ROOT / "docs" / "settings.md").read_text(encoding="utf-8")
    paths = tmp_path / "scenario.yaml", tmp_path / "preset.yaml"
    for path, text in zip(paths, re.findall(r"```yaml\n(.*?)```", page, re.S), strict=True):
        path.write_text(text)
    trace = simulate(resolve(*paths, {"run.time_limit": 5}))
    assert len(trace.sources[-1][1]) == 2
    assert 0 < abs(trace.speed).max() <= 0.15


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]


def test_the_three_version_numbers_agree():
    assert ElementTree.parse(ROOT / "package.xml").findtext("version") == esc_seeker.__version__
    assert f'version="{esc_seeker.__version__}"' in (ROOT / "setup.py").read_text()

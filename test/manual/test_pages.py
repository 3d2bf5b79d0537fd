import re
from pathlib import Path

import pytest
import yaml

import esc_seeker
from esc_seeker.settings.resolve import resolve

ROOT = Path(__file__).resolve().parents[2]


def test_every_page_is_in_the_sites_menu():
    listed = re.findall(r'"([\w-]+\.md)"', (ROOT / "zensical.toml").read_text())
    assert sorted(listed) == sorted(page.name for page in (ROOT / "docs").glob("*.md"))


@pytest.mark.parametrize("law", ["rotating", "angular_tuning", "forward_tuning", "lie_bracket"])
def test_the_gains_beside_the_equations_are_the_presets(law):
    page = (ROOT / "docs" / "how-it-works.md").read_text(encoding="utf-8").replace("−", "-")
    section = page.partition(f"### `{law}`")[2].partition("\n#")[0]
    stated = {
        key: float(value) for key, value in re.findall(r"`(\w+)` = (-?\d+(?:\.\d+)?)", section)
    }
    assert len(stated) >= 2
    assert stated == {key: getattr(resolve("paper", law).seeker, key) for key in stated}


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == esc_seeker.__version__


@pytest.mark.parametrize("page", sorted((ROOT / "docs").glob("*.md")), ids=lambda page: page.name)
def test_blocks_in_lists_show_on_the_site_as_on_a_code_host(page):
    """The site needs them fenced, and indented by four spaces."""
    text = re.sub(r"(?ms)^( {4})?```.*?^( {4})?```", "", page.read_text(encoding="utf-8"))
    assert not re.findall(r"\n\n(?: {1,3}| {5,7})\S.*", text)

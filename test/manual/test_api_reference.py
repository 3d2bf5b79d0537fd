"""Every public name has its parameters, its result and an example that runs."""

import doctest
import inspect
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "api_reference.py"))
PUBLIC = {
    f"{module}.{name}": item
    for module, items in SCRIPT["public_names"]().items()
    for name, item in items.items()
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented(name, tmp_path, monkeypatch):
    item = PUBLIC[name]
    sections = {each.kind.value: each.value for each in SCRIPT["sections_of"](item)}
    assert {"text", "examples"} <= set(sections)
    if inspect.isfunction(item):
        assert "returns" in sections
    is_made_by_users = "def __init__" in inspect.getsource(item) and not SCRIPT["is_result"](item)
    if inspect.isfunction(item) or is_made_by_users:
        named = {each.name.strip("*") for each in sections.get("parameters", ())}
        assert named == set(inspect.signature(item).parameters)

    monkeypatch.chdir(tmp_path)
    known = {name.rpartition(".")[2]: item}
    example = doctest.DocTestParser().get_doctest(item.__doc__, known, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed


def test_the_page_is_current():
    written = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert written == SCRIPT["page"](), "Run: python scripts/api_reference.py > docs/api.md"

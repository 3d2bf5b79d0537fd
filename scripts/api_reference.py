"""Print docs/api.md from the docstrings: python scripts/api_reference.py > docs/api.md"""

import ast
import dataclasses
import importlib
import inspect
import re
from collections.abc import Iterator
from textwrap import fill
from typing import Any

import griffe

# With no names given, those of the module's __all__.
PUBLIC = {
    "esc_seeker": (),
    "esc_seeker.seekers": (),
    "esc_seeker.fields": (),
    "esc_seeker.estimation": (),
    "esc_seeker.bags": (),
    "esc_seeker.learning": (),
    "esc_seeker.seekers.policy": ("Policy",),
    "esc_seeker.settings": ("Settings",),
    "esc_seeker.settings.resolve": ("updated",),
    "esc_seeker.sim.loop": ("simulate",),
    "esc_seeker.runs.trace": ("Trace",),
    "esc_seeker.runs.scores": ("score", "RunResult"),
}
INTRODUCTION = """# API reference

<!-- Made by scripts/api_reference.py. Edit the docstrings, and run it again. -->

These names keep working in later releases. The tests run every example. Bad input raises
`esc_seeker.errors.InputError`, and work that fails raises `RunError`.
"""


def public_names() -> dict[str, dict[str, Any]]:
    """By module. What two modules offer is listed under the first."""
    found: dict[str, dict[str, Any]] = {}
    for module_name, names in PUBLIC.items():
        module = importlib.import_module(module_name)
        listed = [item for items in found.values() for item in items.values()]
        items = {name: getattr(module, name) for name in names or module.__all__}
        if new := {name: item for name, item in items.items() if item not in listed}:
            found[module_name] = new
    return found


def sections_of(item: Any) -> list[Any]:
    return list(griffe.Docstring(item.__doc__ or "").parse("numpy", warnings=False))


def is_result(item: Any) -> bool:
    """A class that the package makes and the user only reads. Its constructor is not public."""
    kinds = {section.kind.value for section in sections_of(item)}
    return "attributes" in kinds and "parameters" not in kinds


def syntax_of(item: Any) -> Any:
    """The source gives types as they are written, whichever numpy and Python run this."""
    return ast.parse(inspect.getsource(item)).body[0]


def signature(name: str, function: ast.FunctionDef) -> str:
    arguments = re.sub(r"^self(, )?", "", ast.unparse(function.args))
    returns = ast.unparse(function.returns) if function.returns else "None"
    return f"{name}({arguments})" + ("" if returns == "None" else f" -> {returns}")


def table(headings: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    """A bar would end a cell, and code hosts and the site differ on how to escape one."""
    cells = [(f"`{name}`", " ".join(text.split())) for name, text in rows]
    lines = (" | ".join(re.sub(r" ?\| ?", " or ", cell) for cell in row) for row in cells)
    return "\n".join(f"| {line} |" for line in (" | ".join(headings), "--- | ---", *lines))


def attributes(item: type) -> list[tuple[str, str]]:
    """Each with the description of its setting, or else the comment beside or above it."""
    lines = inspect.getsource(item).splitlines()
    fields = dataclasses.fields(item) if dataclasses.is_dataclass(item) else ()
    described = {each.name: each.metadata.get("description") for each in fields}
    rows = []
    for node in syntax_of(item).body:
        if isinstance(node, ast.AnnAssign) and (name := ast.unparse(node.target))[0] != "_":
            above = re.search(r"(^ +# .*\n)*\Z", "\n".join([*lines[: node.lineno - 1], ""]), re.M)
            comment = lines[node.lineno - 1].partition("  # ")[2] or (above[0] if above else "")
            text = described.get(name) or re.sub(r"(?m)^ +# ", "", comment)
            rows.append((f"{name}: {ast.unparse(node.annotation)}", text))
    return rows


def methods(item: type) -> Iterator[str]:
    """With those of a private base, which has no entry of its own."""
    owners = [each for each in reversed(item.__mro__) if each is item or each.__name__[0] == "_"]
    nodes = [node for each in owners for node in syntax_of(each).body]
    for node in {getattr(node, "name", ""): node for node in nodes}.values():
        if isinstance(node, ast.FunctionDef) and (node.name[0] != "_" or node.name == "__call__"):
            is_property = any("property" in ast.unparse(each) for each in node.decorator_list)
            summary = " ".join((ast.get_docstring(node) or "").partition("\n\n")[0].split())
            written = node.name if is_property else signature(node.name, node)
            yield f"- `{written}`: {summary}" if summary else f"- `{written}`"


def entry(name: str, item: Any) -> Iterator[str]:
    yield f"### `{name}`"
    syntax, sections = syntax_of(item), sections_of(item)
    kinds = [section.kind.value for section in sections]
    for node in () if is_result(item) else (syntax, *syntax.body):
        if isinstance(node, ast.FunctionDef) and (node is syntax or node.name == "__init__"):
            yield f"```python\n{fill(signature(name, node), 80, subsequent_indent='    ')}\n```"
    for section in sections:
        kind = section.kind.value
        if kind == "text":
            yield section.value
        elif kind in ("parameters", "attributes"):
            rows = [(each.name, each.description) for each in section.value]
            yield table((kind.title()[:-1], "Meaning"), rows)
        elif kind in ("returns", "raises", "yields"):
            for each in section.value:
                what = each.annotation or each.name
                yield f"**{kind.title()}** `{what}`. {each.description.strip()}"
        elif kind == "admonition":
            yield f"**{section.title}.** {section.value.contents}"
    if inspect.isclass(item):
        rows = [] if "attributes" in kinds else attributes(item)
        is_repeat = "parameters" in kinds and dataclasses.is_dataclass(item)
        yield table(("Attribute", "Meaning"), rows) if rows and not is_repeat else ""
        yield "\n".join(methods(item))
    for section in (each for each in sections if each.kind.value == "examples"):
        for part, text in section.value:
            yield f"```pycon\n{text}\n```" if part.value == "examples" else text


def page() -> str:
    parts = [INTRODUCTION.strip()]
    for module_name, items in public_names().items():
        parts.append(f"## `{module_name}`")
        parts += (part for name, item in items.items() for part in entry(name, item))
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    print(page(), end="")

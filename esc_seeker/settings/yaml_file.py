"""YAML as dotted keys that remember their line.

Scalars stay text, and the setting's own type converts them later. That avoids YAML 1.1's guesses,
by which 2e-4 is a string, 010 is eight and `no` is false.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import read_text, shown

MAX_BYTES = 64 * 1024
MAX_DEPTH = 12
MAX_VALUES = 20_000


@dataclass(frozen=True)
class Entry:
    """A value, and where the user gave it."""

    value: Any
    origin: str


def read_yaml(path: Path) -> dict[str, Entry]:
    """Each leaf of the file by its dotted key. A value is text, None, or a list of values."""
    text = read_text(path, MAX_BYTES)
    if not text.strip():
        raise InputError(f"{path}: is empty. Save it again, or leave it out.")
    return parse_yaml(text, str(path))


def parse_yaml(text: str, name: str) -> dict[str, Entry]:
    lines = [line.rstrip() for line in text.split("\n")]
    try:
        documents = list(yaml.compose_all("\n".join(lines), Loader=_ShallowLoader))
    except yaml.MarkedYAMLError as error:
        raise InputError(_explain(error, lines, name)) from None
    except yaml.reader.ReaderError as error:
        line = "\n".join(lines).count("\n", 0, error.position) + 1
        raise InputError(f"{name}, line {line}: has a control character. Remove it.") from None
    documents = [each for each in documents if each.value]
    if not documents:
        return {}
    if len(documents) > 1:
        line = documents[1].start_mark.line + 1
        raise InputError(f"{name}, line {line}: starts a second document. Remove the '---'.")
    if not isinstance(documents[0], yaml.MappingNode):
        raise InputError(f"{name}: must hold lines of the form 'key: value'.")
    return _Flattener(name).flatten(documents[0])


class _ShallowLoader(yaml.SafeLoader):
    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            problem = f"is nested deeper than the limit of {MAX_DEPTH} levels"
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _explain(error: yaml.MarkedYAMLError, lines: list[str], name: str) -> str:
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "\t" in lines[index]:
        return f"{name}, line {index + 1}: has a tab, which YAML forbids. Use spaces."
    return f"{name}, line {index + 1}: {error.problem}. Check the indentation, colons and quotes."


class _Flattener:
    def __init__(self, name: str) -> None:
        self._name = name
        self._visited = 0

    def flatten(self, root: yaml.MappingNode) -> dict[str, Entry]:
        return self._mapping(root, 1)

    def _mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, Entry]:
        inherited: dict[str, Entry] = {}
        own: dict[str, Entry] = {}
        names: set[str] = set()
        for key_node, value_node in node.value:
            origin = self._visit(key_node, depth)
            if not isinstance(key_node, yaml.ScalarNode):
                raise InputError(f"{origin}: a key must be plain text.")
            name = key_node.value.strip()
            if name == "<<" and isinstance(value_node, yaml.MappingNode):
                inherited.update(self._mapping(value_node, depth + 1))
                continue
            if name.isdigit() and value_node.value == "":
                raise InputError(f"{origin}: has a decimal comma. Write a point instead.")
            # ROS parameter files may repeat a node pattern such as /**.
            if name in names and not name.startswith("/"):
                raise InputError(f"{origin}: {shown(name)} is given twice. Keep one.")
            names.add(name)
            for key, entry in self._leaves(name, value_node, origin, depth):
                if key in own:
                    raise InputError(f"{entry.origin}: {shown(key)} is given twice. Keep one.")
                own[key] = entry
        return inherited | own

    def _leaves(
        self, name: str, node: yaml.Node, origin: str, depth: int
    ) -> Iterator[tuple[str, Entry]]:
        if isinstance(node, yaml.MappingNode):
            for key, entry in self._mapping(node, depth + 1).items():
                self._visit(node, depth)
                yield f"{name}.{key}", entry
        else:
            yield name, Entry(self._value(node, depth + 1), origin)

    def _value(self, node: yaml.Node, depth: int) -> Any:
        origin = self._visit(node, depth)
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, depth + 1) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            return {key: entry.value for key, entry in self._mapping(node, depth).items()}
        if "\ufffd" in node.value:
            raise InputError(f"{origin}: is in an unknown code page. Save the file as UTF-8.")
        return None if node.tag.endswith(":null") else node.value

    def _visit(self, node: yaml.Node, depth: int) -> str:
        """Count the node, since aliases can make a small file endless, and say where it is."""
        origin = f"{self._name}, line {node.start_mark.line + 1}"
        self._visited += 1
        if depth > MAX_DEPTH or self._visited > MAX_VALUES:
            raise InputError(
                f"{origin}: expands past the limit of {MAX_DEPTH} levels or {MAX_VALUES:,} values."
                " Use fewer aliases."
            )
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            raise InputError(f"{origin}: has the tag {shown(node.tag)}. Write a plain value.")
        return origin

"""Which folders and files are bags, and which storage files make up each."""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml

from esc_seeker.errors import InputError
from esc_seeker.inputs.text import read_text, reading

METADATA = "metadata.yaml"
MAX_METADATA_BYTES = 4 * 1024 * 1024
MAX_BAGS = 10_000
_HOLDS_NO_BAG = "holds no .db3, .mcap or .bag file. Name a bag, or a folder of them."
_STORAGE_NAME = re.compile(r"[^.].*\.(db3|mcap|bag)(\.zstd?)?", re.IGNORECASE)
_PART_NAME = re.compile(r"(.*)_(\d+)\.(db3|mcap)(\.zstd?)?", re.IGNORECASE)


def find_bags(paths: Iterable[Path]) -> list[Path]:
    """Each path is a bag, or a folder with bags at any depth. No bag is listed twice."""
    found: dict[Path, Path] = {}
    for path in paths:
        bag = None
        for bag in _bags_under(path) if _is_folder(path) else [path]:
            bag = bag.parent if bag.name == METADATA else bag
            found.setdefault(bag.resolve(), bag)
            if len(found) > MAX_BAGS:
                raise InputError(f"{path}: passes the limit of {MAX_BAGS:,} bags. Name fewer.")
        if bag is None:
            raise InputError(f"{path}: {_HOLDS_NO_BAG}")
    return list(found.values())


def storage_files(bag: Path) -> tuple[list[Path], list[str]]:
    """A bag's files in order, and warnings. The files describe themselves, so metadata may lack."""
    if not _is_folder(bag):
        return [bag], []
    present = _storage_in(bag)
    if not present:
        raise InputError(f"{bag}: {_HOLDS_NO_BAG}")
    listed = _listed_names(bag / METADATA)
    if listed is None:
        if not _are_parts_of_one(present):
            raise InputError(f"{bag}: holds several bags and no {METADATA}. Name one of the files.")
        parts = f" Its {len(present)} files were read as one run." if len(present) > 1 else ""
        return present, [f"It has no usable {METADATA}, as when a recording is cut short.{parts}"]
    by_name = {_plain_name(path.name): path for path in present}
    files = [by_name[name] for name in listed if name in by_name]
    if not files:  # they were renamed
        return present, []
    missing = [name for name in listed if name not in by_name]
    return files, [f"Parts of it are missing: {', '.join(missing)}."] if missing else []


def _is_folder(path: Path) -> bool:
    with reading(path):
        return stat.S_ISDIR(path.stat().st_mode)


def _bags_under(root: Path) -> Iterator[Path]:
    seen = set()
    for name, subfolders, names in os.walk(root, followlinks=True):
        folder = Path(name)
        if folder.resolve() in seen:
            subfolders.clear()
            continue
        seen.add(folder.resolve())
        subfolders[:] = sorted((each for each in subfolders if each[0] != "."), key=_natural_order)
        files = _storage_in(folder)
        is_described = METADATA in names and _listed_names(folder / METADATA) is not None
        if is_described or (files and _are_parts_of_one(files) and _PART_NAME.match(files[0].name)):
            yield folder
        else:
            yield from files


def _storage_in(folder: Path) -> list[Path]:
    with reading(folder):
        names = {path.name for path in folder.iterdir() if _STORAGE_NAME.fullmatch(path.name)}
    # A kill during compression leaves the whole plain file beside a part of the compressed one.
    kept = [name for name in names if _plain_name(name) == name or _plain_name(name) not in names]
    return [folder / name for name in sorted(kept, key=_natural_order) if (folder / name).is_file()]


def _are_parts_of_one(files: list[Path]) -> bool:
    """rosbag2 numbers the parts of a split bag from zero."""
    parts = [_PART_NAME.fullmatch(path.name) for path in files]
    return len(files) == 1 or all(
        part and parts[0] and (part[1], int(part[2])) == (parts[0][1], index)
        for index, part in enumerate(parts)
    )


def _listed_names(metadata: Path) -> list[str] | None:
    try:
        text = read_text(metadata, MAX_METADATA_BYTES)
        # Only this list is parsed: the topics beside it can be long, and change with the version.
        match = re.search(r"^( +)relative_file_paths:.*(\n\1[ -].*)*", text, re.MULTILINE)
        names: Any = yaml.safe_load(match[0])["relative_file_paths"] if match else None
        return list(dict.fromkeys(_plain_name(re.split(r"[/\\]", name)[-1]) for name in names))
    except (InputError, yaml.YAMLError, TypeError, ValueError, RecursionError):
        return None


def _plain_name(name: str) -> str:
    return re.sub(r"\.zstd?$", "", name, flags=re.IGNORECASE)


def _natural_order(name: str) -> list[Any]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name))]

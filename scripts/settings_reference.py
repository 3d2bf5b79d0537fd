"""Prints docs/settings-reference.md from the settings' own declarations."""

from collections.abc import Iterable, Iterator

from esc_seeker.seekers.registry import is_built_in
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.resolve import resolve, shipped
from esc_seeker.settings.schema import REQUIRED, Spec, specs_of
from esc_seeker.settings.tree import NAMED_SECTIONS, plain_sections

INTRODUCTION = """# Every setting

The defaults hold where no scenario or preset gives a value. [Settings](settings.md) says how to
change them. `python scripts/settings_reference.py` prints this page."""


def table(title: str, prefix: str, rows: Iterable[tuple[str, Spec, object]]) -> Iterator[str]:
    yield from ("", f"## {title}", "", "| Key | Default | Allowed | Meaning |", "|---|---|---|---|")
    for name, spec, value in rows:
        allowed = spec.expected.removeprefix("a finite number ").removeprefix("one of ")
        allowed = "text" if spec.kind is str and not spec.choices else allowed
        yield f"| `{prefix}.{name}` | {written(value)} | {allowed} | {spec.description} |"


def written(value: object) -> str:
    if value is REQUIRED:
        return "required"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def lines() -> Iterator[str]:
    yield INTRODUCTION
    named = {f"{name}.NAME": section for name, section in NAMED_SECTIONS.items()}
    for prefix, section in {**plain_sections(), **named}.items():
        rows = ((name, spec, spec.default) for name, spec in specs_of(section).items())
        if prefix == "sources.NAME":
            yield from ("", f"## {prefix}", "", "Further sources, with the keys of `source`.")
        else:
            yield from table(prefix, prefix, rows)
    for law in filter(is_built_in, shipped("seekers")):
        gains = resolve(seeker=law).seeker
        own = (
            (name, spec, getattr(gains, name))
            for name, spec in specs_of(type(gains)).items()
            if name not in specs_of(SeekerSettings)
        )
        yield from table(f"The law `{law}`, with its preset's values", "seeker", own)


if __name__ == "__main__":
    print("\n".join(lines()))

"""Tuned settings as a preset file."""

from collections.abc import Collection, Iterable

from esc_seeker.settings import Settings
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve

# What the law's own preset and the scenario would not give back belongs in the file too.
_CARRIED = ("arm.", "avoid.", "guard.", "run.until")


def preset_text(
    settings: Settings, scenario: str, tuned: Collection[str], remarks: Iterable[str]
) -> str:
    """It needs no other file. It has no name, so it takes that of the file."""
    flat = settings.flat()
    law = {key: flat[key] for key in flat if key.startswith("seeker.") and key != "seeker.name"}
    given = resolve(scenario, settings.seeker.law, law).flat()
    others = {
        key: value
        for key, value in flat.items()
        if key.startswith(_CARRIED) and (key in tuned or value != given[key])
    }
    comments = ("".join(each if each.isprintable() else "?" for each in line) for line in remarks)
    return "".join(f"# {line}\n" for line in comments) + settings_yaml(law | others)

"""What a campaign's journal says was asked, and whether the same is asked now."""

import hashlib
import inspect
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from esc_seeker import __version__
from esc_seeker.errors import InputError
from esc_seeker.experiments.campaign import Campaign
from esc_seeker.fields.registry import FIELDS, load_field
from esc_seeker.inputs.text import shown
from esc_seeker.seekers.registry import is_built_in, load_law
from esc_seeker.settings import Settings

FORMAT = 1
# What a law's preset decides, and so what a new revision of the law may change.
_OF_THE_LAW = ("seeker.", "arm.", "avoid.", "run.until")

Header = dict[str, Any]


def header_of(campaign: Campaign) -> Header:
    return {
        "format": FORMAT,
        "release": __version__,
        "through_ros": campaign.through_ros,
        "seekers": {
            settings.seeker.name: {
                "settings": settings.flat(),
                "code": _code_digest(settings),
                "field_code": _field_digest(settings),
                "revision": getattr(load_law(settings.seeker.law), "revision", 1),
            }
            for settings in campaign.seekers
        },
        "starts": list(campaign.starts),
    }


def check_same(stored: Header, campaign: Campaign, path: Path) -> dict[str, str]:
    """Refuse another campaign. Gives the seekers whose law was revised since, each with how."""
    if stored["format"] != FORMAT:
        raise InputError(
            f"{path}: format is {shown(stored['format'])}, but this release reads format {FORMAT}."
            " Upgrade esc_seeker."
        )
    header = header_of(campaign)
    revised = {
        name: f"revision {shown(was)} of its law, which is now at revision {seeker['revision']}"
        for name, seeker in header["seekers"].items()
        if (was := stored["seekers"].get(name, seeker).get("revision", 1)) != seeker["revision"]
    }
    for fact, before, now in _facts(stored, header, campaign, revised):
        if before != now:
            raise InputError(
                f"{path.parent} holds another campaign: {fact} was {shown(before, 200)},"
                f" and is now {shown(now, 200)}. Repeat the first command, or name a new folder."
            )
    return revised


def _facts(
    stored: Header, header: Header, campaign: Campaign, revised: dict[str, str]
) -> Iterator[tuple[str, Any, Any]]:
    yield "running through ROS", stored["through_ros"], header["through_ros"]
    yield "the list of seekers", ",".join(stored["seekers"]), ",".join(header["seekers"])
    yield "the number of starts", len(stored["starts"]), len(header["starts"])
    for name, settings in zip(campaign.names, campaign.seekers, strict=True):
        before, now = stored["seekers"][name], header["seekers"][name]
        # Our own laws state their revision. Their files also change for other reasons.
        if name not in revised and not is_built_in(settings.seeker.law):
            digests = ((each["code"] or "")[:12] for each in (before, now))
            yield f"the checksum of {name}'s code", next(digests), next(digests)
        digests = ((each.get("field_code") or "")[:12] for each in (before, now))
        yield f"the checksum of the field of {name}", next(digests), next(digests)
        # A key that is newer than the campaign has a default that behaves as before.
        defaults = {key: spec.default for key, spec, _ in settings.described()}
        for key in now["settings"] | before["settings"]:
            if not (name in revised and key.startswith(_OF_THE_LAW) and key != "seeker.law"):
                was = before["settings"].get(key, defaults.get(key))
                yield f"{key} of {name}", was, now["settings"].get(key)
    for index, starts in enumerate(zip(stored["starts"], header["starts"], strict=True)):
        yield f"start {index}", starts[0], starts[1]


def _code_digest(settings: Settings) -> str | None:
    """Of the law's file, since a seeker that was edited is another seeker."""
    return _digest([load_law(settings.seeker.law)])


def _field_digest(settings: Settings) -> str | None:
    """Of a user's own field, and of a table of readings."""
    field = settings.field
    own = [load_field(field.model)] if field.model and field.model not in FIELDS.built_in else []
    return _digest([*own, *([Path(field.table)] if field.table else [])])


def _digest(sources: Sequence[type | Path]) -> str | None:
    try:
        paths = [each if isinstance(each, Path) else inspect.getfile(each) for each in sources]
        data = b"".join(Path(path).read_bytes() for path in paths)
    except (OSError, TypeError):
        return None
    return hashlib.sha256(data).hexdigest() if sources else None

"""What a column's heading says: which quantity it holds, and in which unit."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

# Of any quantity, known here or not. An unknown one must be refused, and not pass for a plain word.
UNIT = re.compile(
    r"[(\[].*[)\]]|[cdkmμ]?m|(milli|centi|kilo)?met(er|re)s?|in|inch(es)?|f(ee|oo)?t|yd|yards?"
    r"|[mμnu]?s|(milli|micro|nano)?sec(ond)?s?|min(ute)?s?|hours?|°|\ufffd|deg(ree)?s?"
    r"|m?rad(ian)?s?|turns?|ticks?|steps?|(k|m|kilo|mega?)? ?(ω|ohms?)",
    re.IGNORECASE,
)
# These words open a description, as in "distance to the lamp".
_DESCRIPTION = re.compile(
    r"to|from|of|off|at|on|for|with|since|between|relative|measured|reading|value"
)


@dataclass(frozen=True)
class Quantity:
    """What a column may be called, and the factor of each of its units, all in lower case.

    The first name is the one in messages. The first unit holds where the heading gives none.
    """

    names: tuple[str, ...]
    units: Mapping[str, float]

    @property
    def example(self) -> str:
        """A heading that names it, for a message."""
        return f"'{self.names[0]} ({next(iter(self.units))})'"

    def unit_in(self, heading: str) -> str | None:
        """The heading's unit, or else the first. None if the heading is not this quantity's."""
        stated = self.stated_unit(heading)
        return next(iter(self.units)) if stated == "" else stated

    def stated_unit(self, heading: str) -> str | None:
        """As `unit_in`, but empty if there is none. "Lamp distance [cm]" and "d_cm" give cm."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|M$)", " ", heading[:200]).lower()
        name, *bracketed = re.split(r"[(\[]", spaced, maxsplit=1)
        words = re.findall(r"[^\s_/,:.%#-]+", name)
        # A single letter is a name only at the start: "t_s" is a time, "lamp d" is no distance.
        known = [i for i, word in enumerate(words) if word in self.names and (word[1:] or not i)]
        if not known:
            return None
        after = [word for word in words[known[0] + 1 :] if word not in self.names]
        if "in" in after[:-1]:
            after = after[after.index("in") + 1 :]
        elif after and _DESCRIPTION.fullmatch(after[0]):
            after = [word for word in after[-1:] if word in self.units or UNIT.fullmatch(word)]
        before = [word for word in words[: known[0]] if word in self.units]
        return re.sub(r"[\s)\]]", "", "".join(bracketed or after or before))


def _spelt(*groups: tuple[str, float]) -> dict[str, float]:
    return {spelling: factor for spellings, factor in groups for spelling in spellings.split()}


LENGTH_UNITS = _spelt(("m metre metres meter meters", 1.0), ("cm", 0.01), ("mm", 0.001))
# Excel's plain CSV writes ° as one byte of a code page, which is read as U+FFFD.
ANGLE_UNITS = _spelt(("rad radian radians", 1.0), ("deg degree degrees ° \ufffd", math.pi / 180))
TIME = Quantity(
    ("time", "t", "tau", "τ", "stamp", "timestamp"),
    _spelt(("s sec secs second seconds", 1.0), ("ms", 1e-3), ("us μs", 1e-6), ("ns", 1e-9)),
)

"""Broadband noise in a box-shaped room, as the powers of its mirror images."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError
from esc_seeker.fields.base import Field, View
from esc_seeker.fields.monopole import SOUND_MIN_DISTANCE
from esc_seeker.fields.room import Room
from esc_seeker.fields.schedule import Schedule
from esc_seeker.robot.photocell import pascals

SPEED_OF_SOUND = 343.0
# Images are summed out to this many reflections along each axis. The rest are even everywhere.
_ORDER = 2
_TAIL_DIRECTIONS = 24  # of azimuth and of elevation, in one octant

Array = NDArray[np.float64]


def absorption_of(room: Room) -> float:
    """The share of the power that a surface takes, by Sabine's formula."""
    length, width, height = room.length, room.width, room.settings.height
    area = 2.0 * (length * width + length * height + width * height)
    shortest = 24.0 * math.log(10.0) * length * width * height / (SPEED_OF_SOUND * area)
    if room.settings.rt60 <= shortest:
        raise InputError(
            f"room.rt60 is {room.settings.rt60:g}, but must be over {shortest:.2f} s in a room of"
            " this size. For no echoes, set field.model to monopole."
        )
    return shortest / room.settings.rt60


class Echoes(Field):
    """All six surfaces absorb alike. Obstacles do not change the sound."""

    kind = "sound"

    def setup(self) -> None:
        room = self.world.room
        if room is None:
            raise InputError("field.model is echoes, which needs walls. Set room.size.")
        room.check_heights(self.world.sources)
        self._pressure_at_1_m = pascals(self.settings.level_db)
        self._brightnesses = Schedule(self.world).at
        self._sides = np.array([room.length, room.width, room.settings.height])
        self._centre = np.array([room.x, room.y, room.settings.height / 2])
        kept = 1.0 - absorption_of(room)
        steps = np.arange(-_ORDER, _ORDER + 1)
        self._cells = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
        self._shares = kept ** np.abs(self._cells).sum(axis=1)
        self._tail = _tail(self._sides, kept)
        self._made_for: tuple[object, object] = (None, None)

    def read(self, view: View) -> float:
        """In RMS pascals."""
        state = view.sources, self._brightnesses(view.time)
        if state != self._made_for:
            self._made_for = state
            self._mirror(view, state[1])
        x, y, z = view.x, view.y, view.z
        squares = self._images @ (x, y, z, 1.0, x * x + y * y + z * z)
        power = self._powers @ (1.0 / np.maximum(squares, SOUND_MIN_DISTANCE**2))
        return self._pressure_at_1_m * math.sqrt(power + self._even_power)

    def _mirror(self, view: View, brightnesses: dict[int, float]) -> None:
        sources = np.array(
            [(x, y, self.world.source(index).height) for index, (x, y) in enumerate(view.sources)]
        ).reshape(-1, 1, 3)
        flips = 1 - 2 * (self._cells % 2)
        places = self._centre + self._cells * self._sides + flips * (sources - self._centre)
        places = places.reshape(-1, 3)
        # Times (x, y, z, 1, x² + y² + z²), a row gives the squared distance to one image.
        self._images = np.column_stack([-2 * places, (places**2).sum(axis=1), np.ones(len(places))])
        strengths = [brightnesses.get(index, 1.0) for index in range(len(sources))]
        self._powers = np.outer(strengths, self._shares).ravel()
        self._even_power = self._tail * sum(strengths)


def _tail(sides: Array, kept: float) -> float:
    """Σ kept^reflections / r² over the far images, taken as one to each room's volume."""
    middles = (np.arange(_TAIL_DIRECTIONS) + 0.5) / _TAIL_DIRECTIONS
    up, azimuth = np.meshgrid(middles, middles * math.pi / 2)
    level = np.sqrt(1.0 - up**2)
    walls_per_metre = np.stack([level * np.cos(azimuth), level * np.sin(azimuth), up], -1) / sides
    fading = -math.log(kept) * walls_per_metre.sum(axis=-1)
    begins = (_ORDER + 0.5) / walls_per_metre.max(axis=-1)
    return float(4 * math.pi * np.mean(np.exp(-fading * begins) / fading) / sides.prod())

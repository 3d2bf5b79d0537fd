"""Settings that a scenario leaves to the seed.

They are drawn when the settings are made. So every node and backend has the same values, and
stored settings say what the run really had.
"""

import math
import random
from dataclasses import replace

from esc_seeker.errors import InputError
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.room import WALL_CLEARANCE, least_sides, room_of
from esc_seeker.robot.photocell import Photocell, stock_resistor
from esc_seeker.settings import Settings
from esc_seeker.settings.schema import Value

# What lit_room has for its 64 cd and 30 m².
_CEILING_LUMENS, _WINDOW_LUMENS = 5500 / 64 / 30, 2000 / 64 / 30
# The divider equals the cell's resistance when it faces the lamp from this far, m.
_DIVIDER_DISTANCE = 0.9
DECOY_DISTANCES = (1.0, 3.0)  # from the start
DECOY_SEPARATION = 1.5  # from every other source
_ATTEMPTS = 1000


class _Draws:
    """Each key has a stream of its own, so that holding or adding one changes no other."""

    def __init__(self, settings: Settings) -> None:
        self.values: dict[str, Value] = {}
        self.held = set(settings.draw.held.split())
        self._settings = settings

    def share(self, name: str) -> float:
        # Only random() is used: Python keeps its sequence, and no other method's, across versions.
        return random.Random(f"{name} {self._settings.run.seed}").random()

    def put(self, key: str, value: float) -> float:
        """Returns the value that holds, which is the user's if there is one."""
        if key in self.held:
            section, name = key.split(".")
            return float(getattr(getattr(self._settings, section), name))
        self.values[key] = rounded = float(f"{value:.4g}")
        return rounded

    def uniform(self, key: str, low: float, high: float) -> float:
        return self.put(key, low + (high - low) * self.share(key))

    def log_uniform(self, key: str, low: float, high: float) -> float:
        return self.put(key, low * math.pow(high / low, self.share(key)))


def drawn_values(settings: Settings) -> dict[str, Value]:
    """By dotted key. They depend on the seed and on no value that is itself drawn."""
    draws, draw = _Draws(settings), settings.draw
    if draw.max_height:
        draws.uniform("source.height", draw.min_height, draw.max_height)
    if draw.world:
        area = _draw_room(draws, settings)
        _draw_lights(draws, settings, area)
        _draw_robot(draws)
    if draw.decoys:
        _draw_decoys(draws, settings)
    return draws.values


def _draw_room(draws: _Draws, settings: Settings) -> float:
    area = 1.0
    for key, least in zip(("room.size", "room.width"), least_sides(settings), strict=True):
        shortest = max(4.2, least + 0.1)
        area *= draws.uniform(key, shortest, shortest + 3.8)
    draws.uniform("room.height", 2.3, 3.2)
    draws.uniform("room.shift_x", -1.0, 1.0)
    draws.uniform("room.shift_y", -1.0, 1.0)
    draws.uniform("room.wall_reflectance", 0.1, 0.85)
    draws.uniform("room.floor_reflectance", 0.05, 0.5)
    draws.uniform("room.ceiling_reflectance", 0.5, 0.9)
    draws.uniform("room.obstacle_reflectance", 0.1, 0.8)
    return area


def _draw_lights(draws: _Draws, settings: Settings, area: float) -> None:
    candela = draws.log_uniform("source.candela", 1.0, 200.0)
    draws.log_uniform("source.radius", 0.008, 0.08)
    has_shade = draws.share("shade") < 0.5
    draws.uniform("source.shade_deg", *((50.0, 80.0) if has_shade else (180.0, 180.0)))
    draws.uniform("source.shade_transmission", 0.2, 0.6)
    # Each is off in a third of the rooms.
    for key, most in (("ceiling_lumens", _CEILING_LUMENS), ("window_lumens", _WINDOW_LUMENS)):
        share = max(1.5 * draws.share(f"room.{key}") - 0.5, 0.0)
        draws.put(f"room.{key}", share * most * candela * area)
    if "room.window_wall" not in draws.held:
        wall = int(4 * draws.share("room.window_wall"))
        draws.values["room.window_wall"] = ("east", "north", "west", "south")[wall]
    ohms = Photocell(settings.sensor).ohms_from_lux(candela / _DIVIDER_DISTANCE**2)
    draws.put("sensor.divider_ohms", stock_resistor(ohms))


def _draw_robot(draws: _Draws) -> None:
    draws.log_uniform("sensor.directivity", 0.7, 3.0)
    draws.uniform("sensor.leak", 0.0, 0.2)
    lag = draws.log_uniform("sensor.lag", 0.02, 0.15)
    draws.uniform("sensor.decay_lag", lag, min(2.0 * lag, 5.0))
    draws.put("sensor.rate_hz", round(5.0 * math.pow(10.0, draws.share("sensor.rate_hz"))))
    draws.uniform("sensor.zero_deg", -10.0, 10.0)
    draws.uniform("base.slip", 0.0, 0.05)
    draws.uniform("base.odometry_scale_error", -0.03, 0.03)
    draws.uniform("base.odometry_turn_error", -0.02, 0.02)
    draws.uniform("base.odometry_drift_deg_s", -0.2, 0.2)


def _draw_decoys(draws: _Draws, settings: Settings) -> None:
    drawn_room = {
        key.removeprefix("room."): value
        for key, value in draws.values.items()
        if key.startswith("room.")
    }
    room = room_of(replace(settings, room=replace(settings.room, **drawn_room)))  # type: ignore[arg-type]
    obstacles, start = Shapes(settings.obstacles.values()), settings.start
    loose = [
        name
        for name, source in settings.sources.items()
        if source.decoy and not {f"sources.{name}.x", f"sources.{name}.y"} & draws.held
    ]
    taken = [(each.x, each.y) for name, each in settings.sources.items() if name not in loose]
    taken.append((settings.source.x, settings.source.y))
    for name in loose:
        stream = random.Random(f"decoy {name} {settings.run.seed}")
        for _ in range(_ATTEMPTS):
            near, far = DECOY_DISTANCES
            distance, bearing = near + (far - near) * stream.random(), math.tau * stream.random()
            x = round(start.x + distance * math.cos(bearing), 3)
            y = round(start.y + distance * math.sin(bearing), 3)
            if (
                min(obstacles.clearance(x, y), room.clearance(x, y) if room else math.inf)
                >= WALL_CLEARANCE
            ) and all(math.dist((x, y), other) >= DECOY_SEPARATION for other in taken):
                break
        else:
            raise InputError(
                f"{settings.run.scenario}: the decoy {name} finds no free place. Give its x and y,"
                " or raise room.size."
            )
        taken.append((x, y))
        draws.values |= {f"sources.{name}.x": x, f"sources.{name}.y": y}

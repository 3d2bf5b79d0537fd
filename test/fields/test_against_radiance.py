"""The physical light against Radiance's ray tracing. Run with -s to see the figures."""

import math

import numpy as np
import pytest
from field_rig import Meter, reference

LUMENS_PER_WATT = 179.0  # Radiance's own constant
POSES = 60
# Plain path tracing, with no interpolation and the same random numbers each time.
OPTIONS = "-I -u- -ab 16 -lr -16 -aa 0 -ad 2048 -as 0 -lw 4e-4 -dt 0 -ds 0.3 -dj 0"
FLAT_CELL = {"sensor.leak": 0}
FURNISHED = {
    **{"room.size": 4.5, "room.width": 7, "room.height": 2.9, "room.shift_x": -1},
    **{"room.wall_reflectance": 0.45, "room.floor_reflectance": 0.35},
    **{"source.height": 0.7, "source.bulb_radius": 0.05},
    **{"obstacles.box.x": 1.2, "obstacles.box.y": 1.4, "obstacles.box.length": 1.2},
    **{"obstacles.box.yaw_deg": -30, "obstacles.box.height": 0.6},
    **{"obstacles.post.x": 0.5, "obstacles.post.y": 3.2, "obstacles.post.shape": "pillar"},
    **{"obstacles.post.height": 2, "obstacles.low.x": 1.5, "obstacles.low.y": -0.8},
    "obstacles.low.height": 0.2,
}
ROOMS = {
    "white and bare": ("dark_room", FLAT_CELL),
    "grey and furnished, the lamp by a wall": ("dark_room", FLAT_CELL | FURNISHED),
    "furnished, with ceiling lights and a window": ("lit_room", FLAT_CELL | FURNISHED),
}


def primitive(modifier, kind, name, *numbers):
    return f"{modifier} {kind} {name} 0 0 {len(numbers)} {' '.join(map(str, numbers))}\n"


def rectangle(material, centre, u, v):
    """It faces along u × v."""
    centre, u, v = map(np.array, (centre, u, v))
    corners = [centre + a * u + b * v for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return primitive(material, "polygon", "face", *np.ravel(corners))


def box(side, top, x, y, length, width, height, yaw=0.0):
    along = np.array([math.cos(yaw), math.sin(yaw), 0]) * length / 2
    across = np.array([-math.sin(yaw), math.cos(yaw), 0]) * width / 2
    middle, up = np.array([x, y, height / 2]), np.array([0, 0, height / 2])
    pairs = (along, across), (-along, across), (across, along), (-across, along)
    sides = [rectangle(side, middle + out, edge, up) for out, edge in pairs]
    return "".join(sides) + rectangle(top, middle + up, along, across)


def glow(name, candela_per_square_metre):
    return primitive("void", "light", name, *[candela_per_square_metre / LUMENS_PER_WATT] * 3)


def scene_of(world):
    room, settings, (lamp,) = world.room, world.room.settings, world.sources
    text = ""
    for name in ("wall", "floor", "ceiling", "obstacle"):
        grey = getattr(settings, f"{name}_reflectance")
        text += primitive("void", "plastic", name, grey, grey, grey, 0, 0)
    text += box("wall", "ceiling", room.x, room.y, room.length, room.width, settings.height)
    text += rectangle("floor", (room.x, room.y, 0), (room.length / 2, 0, 0), (0, room.width / 2, 0))
    for each in world.obstacles:
        if each.shape == "box":
            sizes = each.length, each.width, each.height, math.radians(each.yaw_deg)
            text += box("obstacle", "obstacle", each.x, each.y, *sizes)
        else:
            top, radius = (each.x, each.y, each.height), each.length / 2
            text += primitive("obstacle", "cylinder", "post", each.x, each.y, 0, *top, radius)
            text += primitive("obstacle", "ring", "lid", *top, 0, 0, 1, 0, radius)
    text += glow("bulb", lamp.candela / (math.pi * lamp.bulb_radius**2))
    text += primitive("bulb", "sphere", "lamp", lamp.x, lamp.y, lamp.height, lamp.bulb_radius)
    if settings.ceiling_lumens:
        text += glow("panel", settings.ceiling_lumens / (4 * 0.6**2 * math.pi))
        for east, north in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            place = room.x + east * room.length / 4, room.y + north * room.width / 4
            text += rectangle("panel", (*place, settings.height - 0.002), (0, 0.3, 0), (0.3, 0, 0))
        text += glow("sky", settings.window_lumens / (1.5 * 1.2 * math.pi))
        place = room.x, room.y + room.width / 2 - 0.002, 1.5
        text += rectangle("sky", place, (0.75, 0, 0), (0, 0, 0.6))
    return text


@pytest.mark.parametrize("name", ROOMS)
def test_the_light_agrees_with_radiance(name, tmp_path):
    radiance = reference("pyradiance")
    meter = Meter(*ROOMS[name])
    poses = meter.poses(POSES)
    (tmp_path / "room.rad").write_text(scene_of(meter.world))
    (tmp_path / "room.oct").write_bytes(radiance.oconv(str(tmp_path / "room.rad")))
    rays = "".join(f"{x} {y} 0.23 {math.cos(yaw)} {math.sin(yaw)} 0\n" for x, y, yaw in poses)
    traced = radiance.rtrace(
        rays.encode(), tmp_path / "room.oct", header=False, params=OPTIONS.split()
    )
    true_lux = LUMENS_PER_WATT * np.array(traced.split(), dtype=float)[::3]

    errors = np.array([meter(*pose) for pose in poses]) / true_lux - 1
    median, high = np.percentile(np.abs(errors), [50, 95])
    print(f"\n{name}: median {median:.1%}, 95th percentile {high:.1%}, mean {errors.mean():+.1%}")
    assert true_lux.max() > 3 * true_lux.min() > 0
    assert median < 0.10
    assert high < 0.25

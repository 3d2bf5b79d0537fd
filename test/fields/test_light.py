"""The physical light, against what can be worked out by hand."""

import math

import numpy as np
import pytest
from field_rig import Meter

from esc_seeker.errors import InputError
from esc_seeker.fields import View
from esc_seeker.fields.geometry import Shapes
from esc_seeker.fields.shadows import Shadows
from esc_seeker.settings.scenario import Obstacle

AT_ORIGIN = {"source.x": 0, "source.y": 0, "start.x": -1, "sensor.leak": 0}
OPEN_FLOOR = AT_ORIGIN | {"room.size": 0, "room.width": 0}


def reflectances(share):
    return {f"room.{each}_reflectance": share for each in ("wall", "floor", "ceiling", "obstacle")}


@pytest.mark.parametrize(("distance", "angle_deg"), [(0.5, 0), (2, 0), (1, 60), (1, -60), (1, 120)])
@pytest.mark.parametrize("world", [OPEN_FLOOR, AT_ORIGIN | reflectances(0)], ids=["open", "black"])
def test_a_flat_cell_reads_candela_times_cosine_over_distance_squared(world, distance, angle_deg):
    angle = math.radians(angle_deg)
    expected = 64 * max(math.cos(angle), 0) / distance**2
    assert Meter("dark_room", world)(-distance, 0, angle) == pytest.approx(expected, abs=1e-9)


def test_a_raised_bulb_is_brightest_at_its_height_over_root_two():
    meter = Meter("dark_room", OPEN_FLOOR | {"source.height": 0.23 + 0.6})
    distances = np.linspace(0.05, 1, 191)
    brightest = distances[np.argmax([meter(-each, 0) for each in distances])]
    assert brightest == pytest.approx(0.6 / math.sqrt(2), abs=0.005)


def test_the_cells_response_narrows_and_leaks():
    meter = Meter("dark_room", OPEN_FLOOR | {"sensor.directivity": 3, "sensor.leak": 0.2})
    readings = [meter(-1, 0, math.radians(angle)) / 64 for angle in (0, 60, 90, 180)]
    assert readings == pytest.approx([1, 0.8 / 8 + 0.2 * 0.75, 0.1, 0], abs=1e-9)


def test_a_shade_dims_what_is_outside_its_cone():
    raised = OPEN_FLOOR | {"source.height": 0.83}
    bare = Meter("dark_room", raised)
    shaded = Meter(
        "dark_room", raised | {"source.shade_deg": 60, "source.shade_transmission": 0.25}
    )
    edge = 0.6 * math.tan(math.radians(60))
    shares = [shaded(-each, 0) / bare(-each, 0) for each in (0.4, edge, 3)]
    assert shares == pytest.approx([1, 0.625, 0.25])


def test_an_opaque_shade_leaves_the_room_little_to_reflect():
    raised = AT_ORIGIN | {"source.height": 0.83, "source.shade_transmission": 0}
    bare, shaded = (Meter("dark_room", raised | {"source.shade_deg": each}) for each in (180, 60))
    # A quarter of the light leaves, and all of that meets the dark floor.
    assert 0.04 < shaded(-1, 0, math.pi) / bare(-1, 0, math.pi) < 0.2


@pytest.mark.parametrize("share", [0.3, 0.8])
def test_a_grey_room_holds_the_light_of_an_integrating_sphere(share):
    cube = {"room.size": 4, "room.width": 4, "room.height": 4, "source.height": 2, "start.x": 0}
    lit, black = (Meter("dark_room", AT_ORIGIN | cube | reflectances(each)) for each in (share, 0))
    reflected = np.mean([lit(*pose) - black(*pose) for pose in lit.poses(200)])
    assert reflected == pytest.approx(4 * math.pi * 64 / 96 * share / (1 - share), rel=0.12)


def test_the_reflections_have_no_steps():
    meter = Meter("lit_room", {"source.candela": 0.001})
    way = np.linspace(0, 1, 2000)
    readings = np.array([meter(3 * each - 1, 2 * each, 7 * each - 3.5) for each in way])
    assert np.ptp(readings) > 10
    assert np.abs(np.diff(readings) / readings[1:]).max() < 0.005


def test_lit_room_has_about_100_lux_besides_the_bulb():
    meter = Meter("lit_room", {"source.brightness": 0, "sensor.leak": 0})
    assert np.median([meter(*pose) for pose in meter.poses(100)]) == pytest.approx(100, rel=0.15)


@pytest.mark.parametrize(
    ("wall", "toward"), [("east", 0), ("north", 90), ("west", 180), ("south", -90)]
)
def test_the_window_is_in_its_wall(wall, toward):
    daylight = {"source.brightness": 0, "room.ceiling_lumens": 0, "room.window_wall": wall}
    meter = Meter("lit_room", daylight)
    assert max((0, 90, 180, -90), key=lambda each: meter(1.25, 1.25, math.radians(each))) == toward


def test_a_shadows_edge_is_as_wide_as_the_bulb_makes_it():
    screen = {"x": -1, "y": 0.5, "length": 0.01, "width": 1}
    values = {f"obstacles.screen.{key}": value for key, value in screen.items()}
    meter = Meter("dark_room", OPEN_FLOOR | values | {"source.bulb_radius": 0.05})
    shares = [meter(-2, y) / 16 for y in (-0.06, -0.025, 0.0, 0.025, 0.06)]
    assert shares == pytest.approx([1, 0.80, 0.5, 0.20, 0], abs=0.01)


def test_shadows_agree_with_rays_to_points_on_the_bulb():
    draw = np.random.default_rng(0)
    grid = np.linspace(-1, 1, 15)
    disc = [(u, v) for u in grid for v in grid if u * u + v * v <= 1]
    errors, shares = [], []
    while len(errors) < 150:
        x, y, length, width, yaw, height, rise = draw.uniform(
            (0.5, -0.4, 0.1, 0.1, -90, 0.15, 0), (1.5, 0.4, 0.7, 0.5, 90, 0.7, 0.6)
        )
        shape = str(draw.choice(["box", "pillar"]))
        solid = Obstacle(
            shape=shape, x=x, y=y, length=length, width=width, yaw_deg=yaw, height=height
        )
        outline, clear = Shapes([solid]), []
        if outline.clearance(0, 0) < 0.05:
            continue
        for u, v in disc:  # a rising ray is lowest where it enters
            (entry,) = outline.ranges(0, 0, np.array([math.atan2(0.1 * u, 2)]))
            slope = (rise + 0.1 * v) / 2
            clear.append(entry > 2 or 0.23 + slope * entry > height)
        shares.append(np.mean(clear))
        errors.append(Shadows([solid]).lit_share(0, 0, 0.23, 2, 0, rise, 0.1) - shares[-1])
    assert np.count_nonzero(np.mod(shares, 1)) > 20  # in a penumbra
    assert np.percentile(np.abs(errors), 95) < 0.08


def test_lamps_and_ceiling_lights_switch():
    switches = {
        "source.on_at": 2,
        "source.off_at": 6,
        "room.lights_off_at": 4,
        "room.lights_on_at": 8,
    }
    night = {"room.window_lumens": 0}
    meter = Meter("lit_room", night | switches)
    both, bulb = Meter("lit_room", night)(1, 1), Meter("dark_room")(1, 1)
    readings = [meter(1, 1, time=time) for time in (1, 3, 5, 7, 9, 3)]
    assert readings == pytest.approx([both - bulb, both, bulb, 0, both - bulb, both], rel=0.03)


@pytest.mark.parametrize("scenario", ["paper", "acoustic", "echo"])
def test_every_model_obeys_the_switch(scenario):
    meter = Meter(scenario, {"source.off_at": 5})
    assert meter(2, 2.5, time=5) < 0.01 * meter(2, 2.5, time=4.9)


@pytest.mark.parametrize("scenario", ["dark_room", "echo"])
def test_a_moved_source_takes_its_reflections_along(scenario):
    moved = Meter(scenario)
    before = moved(-1, 0, math.pi)
    moved.places = ((-0.5, 0.0),)
    # The same walls, round another source.
    there = Meter(scenario, {"source.x": -0.5, "source.y": 0, "start.x": 3, "start.y": 2.5})
    assert moved(-1, 0, math.pi) == pytest.approx(there(-1, 0, math.pi)) != pytest.approx(before)


def test_echoes_equal_the_direct_sound_at_the_critical_distance():
    room, free = Meter("echo"), Meter("echo", {"field.model": "monopole"})
    ratios = [(room(2.5 - each, 2.5) / free(2.5 - each, 2.5)) ** 2 - 1 for each in (0.6, 1.0)]
    assert ratios[0] < 1 < ratios[1]


@pytest.mark.parametrize(
    ("scenario", "values", "message"),
    [
        ("dark_room", {"source.height": 3}, "below room.height"),
        ("echo", {"source.height": 3}, "below room.height"),
        ("echo", {"room.rt60": 0.05}, "room.rt60 is 0.05, but must be over 0.11"),
        ("acoustic", {"field.model": "echoes"}, "needs walls"),
        ("measured", {"room.window_lumens": 100}, "needs walls"),
        ("dark_room", {"room.width": 2}, "room.width is 2, but must be at least 3.10"),
        ("dark_room", {"source.radius": 0}, "Give it a radius"),
        ("dark_room", {"source.decoy": True}, "cannot be a decoy"),
        ("dark_room", {"field.kind": "sound"}, "Set field.model"),
        ("lab", {"field.kind": "scalar"}, "a field of your own"),
        ("lab", {"field.model": "lamp"}, "Did you mean lamps"),
        ("lab", {"field.model": "table"}, "field.table"),
    ],
)
def test_a_world_that_cannot_be_is_refused(scenario, values, message):
    with pytest.raises(InputError, match=message):
        Meter(scenario, values)


def test_a_thing_that_only_gazebo_knows_hides_the_lamp_but_a_known_one_has_a_soft_shadow():
    low_box = {"obstacles.a.x": -0.5, "obstacles.a.y": 0, "obstacles.a.height": 0.3}
    in_gazebo = OPEN_FLOOR | {"run.simulator": "gazebo", "source.height": 0.8}
    hidden = View(0, -2, 0, 0.23, 0, ((0, 0),), lambda: [(2, 0, False)])
    assert Meter("dark_room", in_gazebo).field.read(hidden) == 0
    over_the_box = Meter("dark_room", in_gazebo | low_box).field.read(hidden)
    assert over_the_box == pytest.approx(Meter("dark_room", in_gazebo)(-2, 0))

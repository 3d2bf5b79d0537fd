"""What homing does when the world changes, and on a robot less tidy than the simulator's."""

import math
import random

import numpy as np
import pytest
from homing_rig import SOUND, Rig, settings_of, states_of

from esc_seeker import Pilot, resolve
from esc_seeker.errors import InputError
from esc_seeker.sim.loop import simulate

FIELDS = pytest.mark.parametrize(("scenario", "values"), [("lab", {}), ("acoustic", SOUND)])
TOUCHING = 0.204
OLD_KEY = {"seeker.bearing_tolerance_deg": 20}


@FIELDS
def test_with_no_source_it_stands_still_and_says_so(scenario, values):
    trace = simulate(settings_of(scenario, values | {"source.brightness": 0, "run.time_limit": 95}))
    assert states_of(trace) == ["searching", "lost"]
    assert 0.9 < np.hypot(trace.x, trace.y).max() < 2.0  # it compared places, near its start
    is_lost = trace.time >= trace.states[-1][0]
    assert 20 < trace.states[-1][0] < 91
    assert not trace.speed[is_lost].any() and not trace.yaw_rate[is_lost].any()


def test_a_dark_room_is_searched_for_a_limited_time():
    trace = simulate(
        settings_of(
            "room", {"source.brightness": 0, "seeker.search_time": 30, "run.time_limit": 35}
        )
    )
    assert trace.states[-1] == (pytest.approx(30, abs=0.1), "lost")
    assert trace.speed.any()
    assert not trace.collided


@FIELDS
def test_a_source_that_appears_ends_being_lost(scenario, values):
    rig = Rig(settings_of(scenario, values | {"seeker.search_time": 8}), gain=0.0)
    assert rig.run(12) == "lost"
    rig.gain = 1.0
    assert rig.run(60, until="arrived") == "arrived"
    assert rig.distance < 0.5


@FIELDS
def test_once_arrived_it_stays(scenario, values):
    rig = Rig(settings_of(scenario, values))
    rig.run(90)
    assert rig.states == ["searching", "seeking", "arrived"]
    assert TOUCHING < rig.nearest <= rig.distance < 0.55


@FIELDS
@pytest.mark.parametrize("place", [(4.5, 1.0), (0.5, 1.0)])
def test_it_sets_off_again_when_the_source_is_carried_away(scenario, values, place):
    rig = Rig(settings_of(scenario, values))
    assert rig.run(45, until="arrived") == "arrived"
    rig.body.sources = (place,)
    rig.run(15)
    assert rig.run(60, until="arrived") == "arrived"
    assert TOUCHING < rig.nearest <= rig.distance < 0.55


@FIELDS
def test_it_does_not_drive_into_a_source_that_goes_out(scenario, values):
    rig = Rig(settings_of(scenario, values | {"seeker.search_time": 30}))
    assert rig.run(45, until="arrived") == "arrived"
    rig.gain = 0.0
    assert rig.run(60, until="lost") == "lost"
    assert rig.nearest > TOUCHING


@pytest.mark.parametrize("gain", [0.1, 10.0])
def test_a_lamp_that_is_dimmed_or_raised_is_measured_again(gain):
    rig = Rig(settings_of("lab"))
    assert rig.run(45, until="arrived") == "arrived"
    rig.gain = gain
    rig.run(15)
    assert rig.run(45, until="arrived") == "arrived"
    assert TOUCHING < rig.nearest <= rig.distance < 0.6


@FIELDS
def test_odometry_clock_and_arm_may_start_anywhere_and_stamps_may_jitter(scenario, values):
    draw = random.Random(0)
    for _ in range(3):
        rig = Rig(
            settings_of(scenario, values | {"start.heading_deg": draw.uniform(-180, 180)}),
            odometry_origin=(draw.uniform(-900, 900), draw.uniform(-900, 900), draw.uniform(-3, 3)),
            stamp_of=lambda time: 1.7e9 + time + draw.uniform(0.0, 0.015),
        )
        for _ in range(draw.randrange(150)):
            rig.plant.advance(0.0, 0.0)
        assert rig.run(50, until="arrived") == "arrived"
        assert TOUCHING < rig.distance < 0.5


@pytest.mark.parametrize("distance", [0.5, 0.9])
@pytest.mark.parametrize("heading", [0, 180])
def test_a_start_close_to_the_lamp_does_not_touch_it(distance, heading):
    near = {"source.x": distance, "source.y": 0, "start.heading_deg": heading}
    trace = simulate(settings_of("lab", near))
    assert states_of(trace)[-1] == "arrived"
    assert not trace.collided


@pytest.mark.parametrize(("beam", "height"), [(1, 0.0), (3, 0.0), (1, 0.5)])
def test_the_public_pilot_finds_a_lamp_on_a_plant_that_is_not_ours(beam, height):
    pilot, (x, y, yaw) = Pilot(resolve("lab", "homing")), (0.0, 0.0, 2.0)
    for time in np.arange(0.0, 60.0, 0.05):
        arm = 1.5 * math.sin(2.0 * time)
        cos, sin = math.cos(yaw + arm), math.sin(yaw + arm)
        dx, dy = 2.0 - x - 0.154 * cos, -1.0 - y - 0.154 * sin
        distance = math.hypot(dx, dy, height)
        lux = 0.5 + 13.0 * max((dx * cos + dy * sin) / distance, 0.0) ** beam / distance**2
        speed, yaw_rate = pilot.step(time, lux, arm, x, y, math.remainder(yaw, math.tau), None)
        assert math.hypot(2.0 - x, -1.0 - y) > TOUCHING
        if pilot.seeker.state == "arrived":
            break
        x, y = x + 0.05 * speed * math.cos(yaw), y + 0.05 * speed * math.sin(yaw)
        yaw += 0.05 * yaw_rate
    assert (pilot.seeker.state, speed, yaw_rate) == ("arrived", 0.0, 0.0)
    assert math.hypot(2.0 - x, -1.0 - y) == pytest.approx(0.354, abs=0.07)
    assert (pilot.seeker.estimate.x, pilot.seeker.estimate.y) == pytest.approx((2, -1), abs=0.07)


def test_a_key_that_has_no_use_is_still_accepted():
    plain, old = (settings_of("lab", {"run.time_limit": 5} | each) for each in ({}, OLD_KEY))
    assert np.array_equal(simulate(plain).x, simulate(old).x)


def test_a_larger_standoff_stops_further_off():
    trace = simulate(settings_of("lab", {"seeker.standoff": 0.8}))
    assert trace.distance()[-1] == pytest.approx(0.154 + 0.8, abs=0.15)


def test_a_parked_arm_is_refused():
    with pytest.raises(InputError, match=r"arm\.motion"):
        Pilot(settings_of("lab", {"arm.motion": "parked"}))


@pytest.mark.parametrize("seed", range(6))
def test_any_samples_give_a_finite_command_within_the_limits(seed):
    draw = np.random.default_rng(seed)
    pilot, time = Pilot(settings_of("lab")), 0.0
    for index in range(900):
        time += draw.choice([0.0, 0.05, 0.05, 0.05, 3.0], p=[0.05, 0.4, 0.4, 0.14, 0.01])
        arm = [1.5 * math.sin(2 * time), draw.uniform(-4, 4), 0.3][seed % 3]
        peak = 1e3 * math.exp(-10 * arm**2) * (1 + index % 200)
        signal = draw.choice([0.0, 1e30, math.nan, peak], p=[0.01, 0.01, 0.01, 0.97])
        x = 0.01 * index if seed < 3 else draw.normal()
        speed, yaw_rate = pilot.step(time, signal, arm, x, 0.0, 0.0, None)
        assert abs(speed) + 0.08 * abs(yaw_rate) <= 0.2 + 1e-9

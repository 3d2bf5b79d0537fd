"""What homing does when the world changes, and on a robot less tidy than the simulator's."""

import math
import random
from types import SimpleNamespace

import numpy as np
import pytest
from homing_rig import SOUND, Rig, random_runs, settings_of, states_of

from esc_seeker.errors import InputError
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.sim.loop import simulate

FIELDS = pytest.mark.parametrize(("scenario", "values"), [("lab", {}), ("acoustic", SOUND)])
TOUCHING = 0.204


@FIELDS
def test_with_no_source_it_stands_still_and_says_so(scenario, values):
    trace = simulate(settings_of(scenario, values | {"source.brightness": 0}))
    assert states_of(trace) == ["searching", "lost"]
    assert not trace.speed.any()
    assert not trace.yaw_rate[trace.time >= trace.states[-1][0]].any()


def test_a_dark_room_is_searched_for_a_limited_time():
    trace = simulate(settings_of("room", {"source.brightness": 0, "seeker.search_time": 30}))
    assert trace.states[-1] == (pytest.approx(30, abs=0.1), "lost")
    assert trace.speed.any()
    assert not trace.collided


@FIELDS
def test_a_source_that_appears_ends_being_lost(scenario, values):
    rig = Rig(settings_of(scenario, values), gain=0.0)
    assert rig.run(30) == "lost"
    rig.gain = 1.0
    assert rig.run(60, until="arrived") == "arrived"
    assert rig.distance < 0.5


@FIELDS
def test_once_arrived_it_stays(scenario, values):
    rig = Rig(settings_of(scenario, values))
    rig.run(120)
    assert rig.states == ["searching", "seeking", "arrived"]
    assert TOUCHING < rig.nearest <= rig.distance < 0.55


@FIELDS
@pytest.mark.parametrize("place", [(4.5, 1.0), (0.5, 1.0)])
def test_it_sets_off_again_when_the_source_is_carried_away(scenario, values, place):
    rig = Rig(settings_of(scenario, values))
    assert rig.run(40) == "arrived"
    rig.body.sources = (place,)
    assert rig.run(40) == "arrived"
    assert TOUCHING < rig.nearest <= rig.distance < 0.55


@FIELDS
def test_it_does_not_drive_into_a_source_that_goes_out(scenario, values):
    rig = Rig(settings_of(scenario, values))
    assert rig.run(40) == "arrived"
    rig.body.sightlines = list
    assert rig.run(50) == "lost"
    assert rig.nearest > TOUCHING


@pytest.mark.parametrize("gain", [0.1, 10.0])
def test_a_lamp_that_is_dimmed_or_raised_is_measured_again(gain):
    rig = Rig(settings_of("lab"))
    assert rig.run(30) == "arrived"
    rig.gain = gain
    assert rig.run(40) == "arrived"
    assert TOUCHING < rig.nearest <= rig.distance < 0.6


@FIELDS
def test_odometry_clock_and_arm_may_start_anywhere_and_stamps_may_jitter(scenario, values):
    draw = random.Random(0)
    for _ in range(6):
        rig = Rig(
            settings_of(scenario, values | {"start.heading_deg": draw.uniform(-180, 180)}),
            odometry_origin=(draw.uniform(-900, 900), draw.uniform(-900, 900), draw.uniform(-3, 3)),
            stamp_of=lambda time: 1.7e9 + time + draw.uniform(0.0, 0.015),
        )
        for _ in range(draw.randrange(150)):
            rig.plant.advance(0.0, 0.0)
        assert rig.run(50, until="arrived") == "arrived"
        assert TOUCHING < rig.distance < 0.5


@pytest.mark.parametrize("heading", [45, 0, -135])
def test_the_arms_phase_at_the_start_seldom_turns_the_lamp_into_a_near_sound(heading):
    backed_away = []
    for samples in range(0, 60, 2):
        rig = Rig(settings_of("lab", {"start.heading_deg": heading, "base.arm_speed_error": 0}))
        for _ in range(samples):
            rig.plant.advance(0.0, 0.0)
        start = rig.distance
        rig.run(6)
        if rig.distance > start - 0.3:
            backed_away.append(samples)
    assert len(backed_away) <= (1 if heading == -135 else 0)


@pytest.mark.parametrize("distance", [0.7, 1.0])
@pytest.mark.parametrize("heading", [0, 90, 180])
def test_a_start_close_to_the_lamp_does_not_touch_it(distance, heading):
    near = {"source.x": distance, "source.y": 0, "start.heading_deg": heading}
    trace = simulate(settings_of("lab", near))
    assert states_of(trace)[-1] == "arrived"
    assert not trace.collided


@pytest.mark.parametrize("beam", [1, 3])
def test_it_arrives_at_an_inverse_square_lamp_that_is_not_the_papers(monkeypatch, beam):
    def signal(sightlines):
        ((distance, off_axis, _),) = sightlines
        return 0.5 + 13.0 * max(math.cos(off_axis), 0.0) ** beam / distance**2

    monkeypatch.setattr("esc_seeker.sim.plant.field_of", lambda _: SimpleNamespace(signal=signal))
    assert all(run.arrival_distance <= 0.5 and not run.collided for run in random_runs("lab", 10))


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
    for index in range(1500):
        time += draw.choice([0.0, 0.05, 0.05, 0.05, 3.0], p=[0.05, 0.4, 0.4, 0.14, 0.01])
        arm = [1.5 * math.sin(2 * time), draw.uniform(-4, 4), 0.3][seed % 3]
        peak = 1e3 * math.exp(-10 * arm**2) * (1 + index % 200)
        signal = draw.choice([0.0, 1e30, math.nan, peak], p=[0.01, 0.01, 0.01, 0.97])
        x = 0.01 * index if seed < 3 else draw.normal()
        speed, yaw_rate = pilot.step(time, signal, arm, x, 0.0, 0.0, None)
        assert abs(speed) + 0.08 * abs(yaw_rate) <= 0.2 + 1e-9

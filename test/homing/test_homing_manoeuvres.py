"""The approach, the check and the stop, on the shortest runs that show them."""

import math

import numpy as np
import pytest
from homing_rig import Rig, settings_of, states_of

from esc_seeker.seekers.homing.sighting import Sighting
from esc_seeker.sim.loop import simulate

STOP = 0.354
NEAR = {"source.x": 1.2, "source.y": 0, "start.heading_deg": 0}


def test_it_stops_reverses_at_a_slant_looks_round_comes_back_and_faces_the_lamp():
    trace = simulate(settings_of("lab", NEAR))
    distance, backing = trace.distance(), np.flatnonzero(trace.speed < -0.1)
    bearing = np.angle((1.2 - trace.x - 1j * trace.y) * np.exp(-1j * trace.yaw))
    assert states_of(trace) == ["searching", "seeking", "arrived"]
    assert 0.1 < abs(trace.y[: backing[0]]).max() < 0.3  # it aimed aside, for parallax
    assert distance[backing[0]] == pytest.approx(STOP + 0.03, abs=0.06)
    assert 0.7 < abs(bearing[backing[0]]) < 1.4
    assert distance[backing[-1] :].max() == pytest.approx(STOP + 0.25, abs=0.07)
    assert np.ptp(np.unwrap(trace.yaw[backing[-1] :])) > 2.0
    assert distance[-1] == pytest.approx(STOP, abs=0.04) and abs(bearing[-1]) < 0.35
    assert (trace.speed[-1], trace.yaw_rate[-1]) == (0.0, 0.0)
    assert 11.0 < trace.time[-1] < 17.0
    assert (trace.gradient_ahead[-1], trace.gradient_left[-1]) == pytest.approx(
        (math.cos(bearing[-1]), math.sin(bearing[-1])), abs=0.1
    )


def test_it_stops_before_a_wide_base_and_does_not_go_round_it():
    wide = {"source.seen_by_lidar": True, "source.radius": 0.2, "lidar.enabled": True}
    trace = simulate(settings_of("lab", NEAR | wide))
    assert states_of(trace)[-1] == "arrived" and not trace.collided
    assert 0.43 < trace.distance().min() <= trace.distance()[-1] < 0.6
    assert trace.x.max() < 1.2


def test_an_arrival_is_taken_back_when_the_lamp_goes_out():
    rig = Rig(settings_of("lab", NEAR))
    assert rig.run(20, until="arrived") == rig.run(6) == "arrived"
    rig.gain, out = 0.0, rig.plant.time
    assert rig.run(15, until="searching") == "searching"
    assert 4.0 <= rig.plant.time - out < 10.0
    assert rig.pilot.seeker.estimate is None


def test_a_lamp_that_goes_out_during_the_check_is_no_arrival():
    rig = Rig(settings_of("lab", NEAR))
    while rig.distance > 0.42:
        rig.run(0.1)
    rig.gain = 0.0
    assert rig.run(30, until="searching") == "searching"
    assert "arrived" not in rig.states


def test_a_base_with_no_wheel_limit_reverses_at_the_seekers_top_speed():
    trace = simulate(settings_of("paper", NEAR | {"seeker.max_speed": 0.15}))
    assert states_of(trace)[-1] == "arrived"
    assert (trace.speed.min(), trace.speed.max()) == (-0.15, 0.15)


def test_once_lost_in_a_lit_room_it_stays_still():
    values = {"source.brightness": 0, "seeker.search_time": 20, "run.time_limit": 70}
    trace = simulate(settings_of("lit_room", values | {"source.seen_by_lidar": False}))
    assert trace.states[-1][1] == "lost" and states_of(trace).count("lost") == 1
    assert not trace.speed[trace.time >= trace.states[-1][0]].any()


def overrule(monkeypatch, verdicts):
    """From now on every fit is judged so."""
    judge = Sighting.judge

    def overruled(fit, *arguments):
        judge(fit, *arguments)
        vars(fit).update(verdicts)

    monkeypatch.setattr(Sighting, "judge", overruled)


@pytest.mark.parametrize("flaw", [{}, {"is_credible": False}, {"doubt": 0.2}, {"strength": 9.0}])
def test_a_fit_that_fails_any_part_of_the_check_is_not_remembered(monkeypatch, flaw):
    rig, remembered = Rig(settings_of("lab", NEAR)), []
    while rig.body.x < 0.5 or rig.distance < rig.nearest + 0.1:  # until it has begun to reverse
        rig.run(0.1)
    overrule(monkeypatch, flaw)
    for _ in range(10):
        rig.run(0.5)
        remembered += rig.pilot.seeker._law._estimator.known
    assert bool(remembered) == (not flaw)
    monkeypatch.undo()
    assert rig.run(40, until="arrived") == "arrived"


def test_once_lost_it_ignores_a_lead_that_is_no_clearer_than_what_it_met(monkeypatch):
    rig = Rig(settings_of("lab", {"seeker.search_time": 4}), gain=0.0)
    assert rig.run(6) == "lost"
    overrule(monkeypatch, {"is_clear": True, "is_new": True, "has_body": True})
    rig.run(3)
    assert rig.states == ["searching", "lost"]


@pytest.mark.parametrize("index", range(5))
def test_a_sample_that_is_not_finite_stops_it_for_that_sample(index):
    rig = Rig(settings_of("lab", NEAR))
    rig.run(2)
    sample = [rig.plant.signal, rig.body.arm_angle, rig.body.x, rig.body.y, rig.body.yaw]
    sample[index] = math.nan
    assert rig.pilot.step(rig.plant.time, *sample, None) == (0.0, 0.0)
    assert rig.run(20, until="arrived") == "arrived"


def test_it_backs_away_from_a_lamp_that_comes_nearer():
    rig = Rig(settings_of("lab", NEAR))
    assert rig.run(20, until="arrived") == "arrived"
    ahead = np.array([math.cos(rig.body.yaw), math.sin(rig.body.yaw)])
    for _ in range(100):
        rig.body.sources = (tuple(rig.body.sources[0] - 0.003 * ahead),)
        rig.run(0.09)
    assert 0.22 < rig.nearest <= rig.distance < 0.45

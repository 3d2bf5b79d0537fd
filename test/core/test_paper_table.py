"""The paper's table, against an independent kinematic simulation of the same laws."""

import pytest

from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate
from esc_seeker.sim.starts import PAPER_HEADINGS_DEG


def reach_times(seeker, values=None):
    return [
        score(
            simulate(resolve("paper", seeker, {"start.heading_deg": heading, **(values or {})}))
        ).reach_time
        for heading in PAPER_HEADINGS_DEG
    ]


@pytest.mark.parametrize(
    ("seeker", "reference", "tolerance"),
    [
        ("rotating", [68, 79, 121, None, None], 0.05),
        ("angular_tuning", [153, 155, 182, None, None], 0.05),
        ("lie_bracket", [514, 411, 379, 420, 532], 0.15),
    ],
)
def test_reach_times_match_the_reference(seeker, reference, tolerance):
    expected = [time and pytest.approx(time, rel=tolerance) for time in reference]
    assert reach_times(seeker) == expected


def test_forward_tuning_is_slow_but_always_reaches():
    assert all(750 < time < 1600 for time in reach_times("forward_tuning"))


def test_a_constant_gain_makes_the_lie_bracket_beat_the_paper_s_seeker():
    times = reach_times("lie_bracket", {"seeker.mu": 0, "seeker.constant_gain": -120})
    assert all(34 < time < 66 for time in times)

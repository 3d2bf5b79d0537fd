"""The seeker's estimate of the source, in the figures and the replay."""

import dataclasses
import math

import numpy as np
import pytest
from browser_driving import open_browser
from matplotlib.patches import Ellipse
from processes import wait_until

from esc_seeker.report.estimates import ellipses_at, estimate_errors
from esc_seeker.report.page import write_report
from esc_seeker.report.plot_style import state_colour
from esc_seeker.report.plots import commands_figure, paths_figure
from esc_seeker.report.scene import scenes_of
from esc_seeker.seekers import SourceEstimate
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

# Deviations of 0.2 m along the diagonal, and 0.1 m across it.
TILTED = SourceEstimate(2.5, 2.0, 0.025, 0.015, 0.025)


@pytest.fixture(scope="module")
def trace():
    estimates = [(1.0, SourceEstimate(1.0, 0.5, 1.0, 0.0, 0.25)), (2.0, None), (3.0, TILTED)]
    states = [(0.0, "mine"), (2.0, "arrived")]
    run = simulate(resolve("paper", "rotating", {"run.time_limit": 4}))
    return dataclasses.replace(run, estimates=estimates, states=states)


def test_the_ellipse_holds_95_percent(trace):
    x, y, major, minor, angle = (each[0] for each in ellipses_at(trace, np.array([3.0])))
    draws = np.random.default_rng(0).multivariate_normal(
        [2.5, 2.0], [[0.025, 0.015], [0.015, 0.025]], 20_000
    )
    turned = (draws - (x, y)) @ [1, 1j] * np.exp(-1j * angle)
    inside = np.hypot(turned.real / major, turned.imag / minor) <= 1
    assert inside.mean() == pytest.approx(0.95, abs=0.005)


def test_an_estimate_holds_until_the_next(trace):
    x = ellipses_at(trace, np.array([0.5, 1.0, 1.9, 2.5, 4.0])).x
    np.testing.assert_array_equal(x, [np.nan, 1.0, 1.0, np.nan, 2.5])
    moved = dataclasses.replace(trace, sources=[(0.0, ((2.5, 2.5),)), (3.5, ((9, 9), (2.5, 1.0)))])
    errors, _ = estimate_errors(moved)
    assert errors[[75, 160, -1]] == pytest.approx([2.5, 0.5, 1.0])


def test_the_figures_draw_it_and_have_titles(trace):
    figure = paths_figure(next(scenes_of([trace], 0.5)), 0.5)
    last, *earlier = (each for each in figure.axes[0].patches if type(each) is Ellipse)
    assert (*last.center, last.width, last.height, last.angle) == pytest.approx(
        (2.5, 2.0, 0.979, 0.490, 45), abs=1e-3
    )
    assert {each.center for each in earlier} == {(1.0, 0.5)}
    assert [text.get_text() for text in figure.texts] == ["paper: paths to (2.5, 2.5)"]
    panel = commands_figure(trace).axes[-1]
    assert [line.get_ydata()[-1] for line in panel.lines] == pytest.approx([0.5, 0.490], abs=1e-3)


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_a_broken_estimate_does_not_break_the_report(tmp_path, trace):
    odd = [(math.nan, 0, 1, 0, 1), (0, 0, math.inf, 0, 1), (1, 1, -1, 5, 0), (1e6, 0, 1e30, 0, 0)]
    estimates = [(time, SourceEstimate(*each)) for time, each in enumerate(odd)]
    page = write_report(tmp_path, [dataclasses.replace(trace, estimates=estimates)])
    assert "95% ellipse" in page.read_text(encoding="utf-8")


@pytest.mark.browser
def test_the_replay_draws_it_and_colours_states_by_name(tmp_path, trace):
    purple = """(() => {
        const map = document.querySelector('#map'), scale = map.width / floorMap.side;
        const [x, y] = floorMap.local(2.5, 2.0);
        const [red, green, blue] = map.getContext('2d')
            .getImageData(x * scale, map.height - y * scale, 1, 1).data;
        return blue > red && red > green;
    })()"""
    with open_browser(tmp_path / "profile") as page:
        page.open(write_report(tmp_path, [trace]))
        wait_until(lambda: page.text("#clock") == "4.0 s")
        assert page.value(purple)
        page.press("#time", "\ue011")  # Home
        assert not page.value(purple)
        colours = page.value("Object.fromEntries(stateColours)")
        assert colours == {"mine": state_colour("mine"), "arrived": "#009e73"}
        assert not [each for each in page.complaints() if "getImageData" not in each]

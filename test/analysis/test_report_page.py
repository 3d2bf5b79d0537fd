import dataclasses
import math
import re

import numpy as np
import pytest
from bag_making import drive, write_bag
from browser_driving import open_browser
from processes import wait_until

from esc_seeker.bags import read_trace
from esc_seeker.errors import InputError
from esc_seeker.report.page import write_report
from esc_seeker.report.plots import commands_figure, distance_figure
from esc_seeker.report.scene import FIELD_PIXELS, scenes_of
from esc_seeker.report.tables import heading_table
from esc_seeker.runs.scores import score
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

AWKWARD = r'_</script><b id="x">$\frac{&} 光'
HOME, RIGHT = "\ue011", "\ue014"


def run(scenario="paper", seeker="rotating", **values):
    keys = {key.replace("_", ".", 1): value for key, value in values.items()}
    return simulate(resolve(scenario, seeker, keys))


@pytest.fixture(scope="module")
def traces(tmp_path_factory):
    bag = write_bag(tmp_path_factory.mktemp("foreign") / "bag", drive(start=(5e5, 4e6, 1)))
    return [
        run("room", "homing", run_until="arrived", run_seed=3, run_time_limit=60),
        run(seeker_name=AWKWARD, run_time_limit=10, source_velocity_x=-0.1),
        read_trace(bag),
    ]


@pytest.fixture(scope="module")
def report(tmp_path_factory, traces):
    tables = [(AWKWARD, ([AWKWARD, "b"], [[AWKWARD, AWKWARD]]))]
    folder = tmp_path_factory.mktemp("report")
    return write_report(folder, traces, title=AWKWARD, remark=AWKWARD, tables=tables)


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with open_browser(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@pytest.fixture
def page(chromium, report, traces):
    chromium.open(report)
    wait_until(lambda: chromium.text("#clock") == f"{traces[0].time[-1]:.1f} s")
    yield chromium
    assert not chromium.complaints()


def test_it_is_one_file_that_points_nowhere(report):
    text = report.read_text(encoding="utf-8")
    assert list(report.parent.iterdir()) == [report]
    assert not re.findall(r'(?:src|href)="(?!data:|#)|https?://', text)
    assert str(report.parent) not in text


def test_it_is_never_overwritten(report, traces):
    with pytest.raises(InputError, match="never overwritten"):
        write_report(report.parent, traces[2:])


@pytest.mark.parametrize(
    "values",
    [
        {"source_x": 0, "source_y": 0},
        {"run_time_limit": 1, "source_brightness": 0},
        {"scenario": "acoustic", "run_time_limit": 1},
    ],
)
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
def test_odd_runs_are_drawn(tmp_path, values):
    assert write_report(tmp_path, [run(**values)]).read_text(encoding="utf-8").count("<img") == 3


def test_a_long_run_stays_small_and_keeps_its_peaks(tmp_path):
    trace = run(start_heading_deg=-135)
    trace.speed[54_321] = 9.0
    assert trace.time[-1] == 2000
    assert write_report(tmp_path, [trace]).stat().st_size < 400_000
    assert commands_figure(trace).axes[0].lines[0].get_ydata().max() == 9.0


def test_a_seeker_keeps_its_colour():
    runs = [run(seeker=name, run_time_limit=1) for name in ("rotating", "lie_bracket", "rotating")]
    first, other, again = (
        each.get_color() for each in distance_figure(runs, 0.5).axes[0].lines[:6:2]
    )
    assert first == again != other


def test_only_tall_obstacles_cast_shadows():
    def blue_behind(height):
        box = {"obstacles.a.x": 1.5, "obstacles.a.y": 1.5, "obstacles.a.height": height}
        (scene,) = scenes_of([simulate(resolve(values=box | {"run.time_limit": 1}))], 0.5)
        left, right, _, top = scene.extent
        scale = FIELD_PIXELS / (right - left)
        return scene.field[int((top - 1) * scale), int((1 - left) * scale), 2]

    assert blue_behind(0.6) == 255 > blue_behind(0.1)


def test_a_failed_run_counts_as_the_slowest_in_its_cell(traces):
    def result(time, heading=0.0):
        changes = {"reach_time": time, "reached": time is not None, "heading_deg": heading}
        return dataclasses.replace(score(traces[0]), **changes)

    results = [result(10), result(None), result(30), result(None, -90), result(5, 45)]
    header, rows = heading_table(results)
    assert header[1:] == ["0°", "-90°", "45°"]
    assert rows == [["homing", "30.0 (2/3)", "not reached", "5.0"]]


@pytest.mark.browser
def test_the_slider_shows_the_run_at_each_time(page, traces):
    trace, picture = traces[0], "document.querySelector('#map').toDataURL()"
    assert page.text("#state") == "arrived"
    at_end = page.value(picture)
    page.press("#time", HOME + RIGHT * 60)
    assert page.text("#clock") == "3.0 s"
    assert page.value(picture) != at_end
    sample = int(np.searchsorted(trace.time, 3.0))
    for name, column in (("distance", trace.distance()), ("speed", trace.speed)):
        assert float(page.text(f"#{name}").split()[0]) == pytest.approx(column[sample], abs=0.006)
    assert page.text("#state") == [state for time, state in trace.states if time <= 3][-1]
    assert page.value("shown.columns.x[60]") == pytest.approx(trace.x[sample], abs=1e-3)
    arm = page.value("shown.columns.arm[60]")
    assert abs(math.remainder(arm - trace.arm_angle[sample], math.tau)) < 0.01


@pytest.mark.browser
def test_play_runs_to_the_end_and_stops(page):
    end = page.text("#clock")
    page.press("#time", HOME)
    page.click("#pace option[value='20']")
    page.click("#play")
    wait_until(lambda: page.text("#clock") == end and page.text("#play") == "Play")


@pytest.mark.browser
def test_another_run_can_be_chosen(page):
    page.click("[data-run='1']")
    wait_until(lambda: page.text("#clock") == "10.0 s")
    assert page.value("shown.columns.sourceX0.at(-1)") == pytest.approx(1.5, abs=1e-3)
    assert page.value("[...document.querySelectorAll('[data-of]')].map(each => each.hidden)") == [
        *(True, False, True)
    ]
    page.click("#run option:last-child")
    wait_until(lambda: page.text("#clock") == "20.0 s")
    assert page.text("#distance") == "–"


@pytest.mark.browser
def test_names_stay_text_and_every_figure_loads(page):
    assert page.text("h1") == page.text("[data-run='1']") == page.text("td") == AWKWARD
    assert page.value("document.querySelectorAll('b').length") == 0
    assert page.value("[...document.images].every(image => image.naturalWidth > 0)")


@pytest.mark.browser
def test_it_fits_a_phone(page, report):
    page.open(report, width=360, height=740)
    assert page.value("document.documentElement.scrollWidth") == 360
    assert page.value("document.querySelector('#time').clientWidth") > 280

import json
import math
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot

from esc_seeker.api import analyze, compare, simulate
from esc_seeker.errors import InputError, RunError
from esc_seeker.seekers import Command, Seeker

NOTEBOOK = Path(__file__).resolve().parents[2] / "examples" / "own_seeker.ipynb"
SHORT = {"run.time_limit": 3}
# No main guard, annotations as text, and a global that the classes use.
SCRIPT = """
from __future__ import annotations
import math
from dataclasses import dataclass
from esc_seeker.api import compare
from esc_seeker.fields import Field
from esc_seeker.seekers import Command, Seeker, SeekerSettings, setting

SCALE = 0.01

@dataclass(frozen=True)
class Gains(SeekerSettings):
    gain: float = setting(1.0, "")

class Slope(Field):
    def read(self, view):
        return -5.0

for sign in (1, 2):
    class Mine(Seeker):
        settings: Gains

        def step(self, seen):
            return Command(sign * SCALE * self.settings.gain * seen.signal, self.random.normal())

    for jobs in (1, 2)[:sign]:
        seekers = {"one": Mine, "two": (Mine, {"seeker.gain": 2})}
        results = compare("paper", seekers, {"run.time_limit": 1}, field=Slope, random=2, jobs=jobs)
        print([[run.seeker, round(run.path_length, 3), run.final_distance] for run in results.runs])
"""


class Wanderer(Seeker):
    def step(self, seen):
        if seen.time >= 1:
            self.log("<b>$twice$ ω", 2 * seen.time)
        return Command(0.1, self.random.normal())


@pytest.fixture(autouse=True)
def no_open_figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def test_classes_with_no_file_run_in_any_number_of_jobs(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    first, again, parallel = (json.loads(each.replace("'", '"')) for each in printed.splitlines())
    assert [each[:2] for each in first] == [["one", 0.05]] * 2 + [["two", 0.1]] * 2
    assert [each[1] for each in again] == [0.1, 0.1, 0.2, 0.2]  # the class as defined again
    assert parallel == again


def test_compare_gives_what_the_command_gives(cli_runs, tmp_path):
    names = ["rotating", "lie_bracket"]
    results = compare("lab", names, {**SHORT, "run.seed": 4}, random=3, jobs=1)
    options = "--random", 3, "--seed", 4, "--time-limit", 3, "--jobs", 1
    printed = cli_runs("compare", "lab", "--seekers", ",".join(names), *options)
    assert [vars(run) for run in results.runs] == printed
    assert results.to_frame().path_length.tolist() == [run["path_length"] for run in printed]
    assert (
        results.to_frame("summary").success_rate_high.tolist() == [pytest.approx(0.7076, 1e-4)] * 2
    )
    assert "minus rotating" in repr(results)
    assert [len(axes.lines) for axes in results.plot()] == [2, 2]
    assert results.save(tmp_path / "out").is_file()
    assert json.loads((tmp_path / "out/results.json").read_text())["runs"] == printed
    with pytest.raises(InputError, match="never overwritten"):
        results.save(tmp_path / "out")


def test_a_seekers_random_numbers_follow_the_seed():
    first, again, other = (
        simulate("paper", Wanderer, {**SHORT, "run.seed": seed}).trace.yaw_rate
        for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()


def test_a_logged_signal_reaches_the_frame_the_plot_the_bag_and_the_report(tmp_path):
    run = simulate("lab", Wanderer, {**SHORT, "seeker.name": "<i>"})
    expected = np.where(run.trace.time >= 1, 2 * run.trace.time, math.nan)
    np.testing.assert_array_equal(run.to_frame()["logged.<b>$twice$ ω"], expected)
    np.testing.assert_array_equal(run.plot()[-1].lines[0].get_ydata(), expected)
    assert "<td>&lt;i&gt;</td>" in run._repr_html_()
    report = run.save(tmp_path / "run").read_text(encoding="utf-8")
    assert "&lt;b&gt;$twice$ ω" in report

    analysis = analyze(tmp_path / "run")
    np.testing.assert_allclose(analysis.traces[0].logged["<b>$twice$ ω"], expected)
    assert analysis.to_frame().path_length[0] == pytest.approx(run.result.path_length)
    assert len(analysis.plot()) == 2
    assert analyze([tmp_path / "run"], source=(0.2, 0), radius=0.1).runs[0].reached


def test_a_seekers_own_exception_is_the_cause():
    class Faulty(Seeker):
        def step(self, seen):
            return {}["gain"]

    with pytest.raises(RunError, match="Faulty failed at 0 s") as caught:
        simulate(seeker=Faulty)
    assert isinstance(caught.value.__cause__, KeyError)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate(seeker=dict), "subclass of Seeker"),
        (lambda: simulate(seeker=type("Empty", (Seeker,), {})), "Empty needs a method step"),
        (lambda: simulate(field=Wanderer), "subclass of Field"),
        (lambda: simulate(settings=["run.seed"]), "dotted keys"),
        (lambda: simulate(settings={"run.sed": 1}), "Did you mean run.seed"),
        (lambda: compare("lab", []), "seekers is empty"),
        (lambda: compare("lab", [Wanderer, Wanderer]), "Two seekers are named"),
        (lambda: compare("lab", "rotating", random=0), "random is"),
        (lambda: compare("lab", Wanderer, random=2, headings=[0]), "Keep one"),
        (lambda: compare("lab", Wanderer, headings=[]), "headings is empty"),
        (lambda: analyze([]), "bag"),
        (lambda: analyze(".", source=3), "two numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_notebook_is_short_and_runs(tmp_path, monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert sum(len(cell.source.splitlines()) for cell in cells) < 40
    nbclient.execute(notebook, cwd=str(tmp_path), kernel_name="python3", startup_timeout=200)
    outputs = [output.get("data", {}) for cell in cells for output in cell.outputs]
    assert sum("image/png" in each for each in outputs) == 2
    tables = "".join(each.get("text/html", "") for each in outputs)
    assert "<td>Brightest</td><td>100.0 [83.2, 100.0]</td>" in tables


def test_the_pages_code_holds_its_assertions(tmp_path):
    page = (NOTEBOOK.parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert len(blocks) == 2
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True)

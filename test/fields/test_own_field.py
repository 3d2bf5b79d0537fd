"""A user's own field: the example of docs/fields.md, the ways to load one, and its slips."""

import math
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from field_rig import Meter

from esc_seeker.bags import read_trace
from esc_seeker.bags.writer import write_trace
from esc_seeker.errors import InputError, RunError
from esc_seeker.report.scene import scenes_of
from esc_seeker.seekers.registry import load_law
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve, stored_settings, updated
from esc_seeker.sim.loop import simulate

CHECKOUT = Path(__file__).resolve().parents[2]
EXAMPLE, SCENARIO = CHECKOUT / "examples" / "wifi_field.py", CHECKOUT / "examples" / "wifi.yaml"


def write_field(folder, read, extra="pass"):
    (folder / "mine.py").write_text(
        "import math, numpy as np\n"
        "from esc_seeker.fields import Field\n"
        "class Mine(Field):\n"
        f"    {extra}\n"
        f"    def read(self, view): {read}\n"
    )
    return {"field.model": folder / "mine.py", "run.time_limit": 1}


def test_the_page_shows_the_example_which_is_under_30_lines():
    assert len(EXAMPLE.read_text().splitlines()) < 30
    assert EXAMPLE.read_text() in (CHECKOUT / "docs" / "fields.md").read_text(encoding="utf-8")


def test_the_example_reads_dbm_through_its_antenna():
    meter = Meter(SCENARIO, {"field.beam_deg": 60})
    assert (meter.settings.field.kind, meter.settings.field.unit) == ("scalar", "dBm")
    readings = [meter(1.5, 2.5, math.radians(angle)) for angle in (0, 30, 180)]
    assert readings == pytest.approx([-40, -43, -60])


def test_noise_is_added_in_the_fields_own_unit(tmp_path):
    values = write_field(tmp_path, "return np.float32(-70)") | {"run.time_limit": 30}
    signal = simulate(resolve("lab", "lie_bracket", values)).signal
    assert (signal.mean(), signal.std()) == pytest.approx((-70, 2), abs=0.25)


def test_a_field_sees_the_time_the_sensors_pose_and_the_sources(tmp_path):
    read = "return view.time + 10 * view.x + 100 * view.y + view.z + view.yaw + view.sources[0][0]"
    trace = simulate(resolve("paper", "lie_bracket", write_field(tmp_path, read)))
    x, y = trace.x + 0.154 * np.cos(trace.yaw), trace.y + 0.154 * np.sin(trace.yaw)
    assert trace.signal == pytest.approx(trace.time + 10 * x + 100 * y + 0.23 + trace.yaw + 2.5)


def test_by_module_and_by_entry_point(tmp_path, monkeypatch):
    shutil.copy(EXAMPLE, tmp_path / "installed_wifi.py")
    metadata = tmp_path / "mine-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[esc_seeker.fields]\nwifi = installed_wifi:Wifi\n")
    monkeypatch.syspath_prepend(tmp_path)
    for model in ("wifi", "installed_wifi:Wifi"):
        assert Meter("lab", {"field.model": model, "field.dbm_at_1_m": -50})(1.5, 2.5) == -50


def test_another_model_drops_the_first_ones_settings():
    settings = updated(resolve(SCENARIO), {"field.model": "lamps"})
    assert settings.field.kind == "light"
    assert "field.beam_deg" not in settings.flat()


def test_a_bag_keeps_a_negative_signal_and_its_field_is_shaded(tmp_path):
    trace = simulate(resolve(SCENARIO, "lie_bracket", {"run.time_limit": 1, "field.beam_deg": 50}))
    write_trace(tmp_path / "bag", trace)
    read = read_trace(tmp_path / "bag")
    assert np.array_equal(read.signal, trace.signal)
    assert read.signal.max() < -40
    (scene,), (original,) = scenes_of([read], 0.5), scenes_of([trace], 0.5)
    assert np.ptp(scene.field) > 100
    assert np.array_equal(scene.field, original.field)


def test_opening_a_result_does_not_run_the_field_that_it_names(tmp_path):
    (tmp_path / "stranger.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\n")
    trace = simulate(resolve(SCENARIO, "lie_bracket", {"run.time_limit": 0.1}))
    text = settings_yaml(trace.settings.flat() | {"field.model": str(tmp_path / "stranger.py")})
    settings, used = stored_settings(text, "saved")
    assert (settings.field.unit, float(used["field.beam_deg"])) == ("dBm", 70)
    stored = type(trace)(**{**vars(trace), "settings": settings, "settings_used": used})
    assert next(scenes_of([stored], 0.5)).field is None
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("read", "extra", "error", "words"),
    [
        ("return 1 / view.time", "pass", RunError, r"ZeroDivisionError.*mine.py, line 5"),
        ("pass", "pass", RunError, "returned None at 0 s. Return one finite number"),
        ("return math.nan", "pass", RunError, "returned nan"),
        ("return np.ones(2)", "pass", RunError, "one finite number"),
        ("return -1", "kind = 'light'", RunError, "No light is negative"),
        ("return 1", "kind = 'heat'", InputError, "Mine.kind must be one of light, sound, scalar"),
        ("return 1", "def setup(self): self.settings.gain", InputError, "mine.py, line 4"),
        ("return 1", "settings: int", InputError, "a subclass of FieldSettings"),
        ("return (", "pass", InputError, "cannot be loaded: SyntaxError"),
    ],
)
def test_a_slip_is_named(tmp_path, read, extra, error, words):
    with pytest.raises(error, match=words):
        simulate(resolve("lab", values=write_field(tmp_path, read, extra)))


def test_each_folder_has_its_own_helpers(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(tmp_path / "a"), *sys.path])  # as if run from there
    for name in "ab":
        folder = tmp_path / name
        (folder / "tools").mkdir(parents=True)
        (folder / "helpers.py").write_text("from tools.deep import NAME\n")
        (folder / "tools" / "deep.py").write_text(f"NAME = {name!r}\n")
        (folder / "late.py").write_text(f"NAME = {name!r}\n")
        for shadowing in ("random", "numpy"):
            (folder / f"{shadowing}.py").write_text("raise SystemExit\n")
        (folder / "law.py").write_text(
            "import random, numpy, helpers, tools.deep\n"
            "from esc_seeker.seekers import Seeker\n"
            "class Law(Seeker):\n"
            "    def step(self, seen):\n"
            "        from late import NAME\n"
            "        return helpers.NAME + tools.deep.NAME + NAME\n"
        )
    laws = [load_law(str(tmp_path / name / "law.py")) for name in "ab"]
    assert [law.step(None, None) for law in laws] == ["aaa", "bbb"]

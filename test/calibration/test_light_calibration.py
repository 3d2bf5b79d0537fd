import itertools
import json
import math

import numpy as np
import pytest

from esc_seeker.calibration.divider import recommend_divider
from esc_seeker.calibration.light import calibrate_light
from esc_seeker.errors import InputError
from esc_seeker.paths import data_dir
from esc_seeker.robot.photocell import Photocell
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.fields import LightField, light_terms

PAPER = (8280.82113, 7.90425287, 442.130406, 0.0, 0.0, 0.0)
ALL_SIX = (5000.0, 4.0, 300.0, 2500.0, 120.0, 900.0)
GRID = list(itertools.product((0.25, 0.5, 1, 1.5, 2, 3), (0, 10, 20, 30, 45, 60, 90, 135, 180)))
HEADINGS = "distance,angle,resistance"


def rows_of(weights, floor=0.0, ceiling=math.inf, noise=0.0, seed=0, grid=GRID):
    draw = np.random.default_rng(seed)
    ohms = np.clip([np.dot(weights, light_terms(*point)) for point in grid], floor, ceiling)
    ohms *= np.exp(draw.normal(0.0, noise, len(ohms)))
    return [(*point, round(each)) for point, each in zip(grid, ohms, strict=True)]


@pytest.fixture
def table(tmp_path):
    def write(rows, headings=HEADINGS):
        path = tmp_path / "table.csv"
        lines = [headings, *(",".join(map(str, row)) for row in rows)]
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def test_the_papers_weights_come_back_from_a_clean_table(table):
    rows = rows_of(PAPER, 100, 337260)
    found = calibrate_light(table(rows)).summary()
    assert found["weights"][:3] == pytest.approx(PAPER[:3], rel=0.002)
    assert all(0 <= weight < 2 for weight in found["weights"][3:])
    assert found["max_ohms"] == 337260
    assert found["saturated_lines"] == [i for i, row in enumerate(rows, 2) if row[2] == 337260]


@pytest.mark.parametrize("seed", range(20))
def test_any_weights_come_back_whatever_is_saturated(table, seed):
    draw = np.random.default_rng(seed)
    weights = ALL_SIX * np.exp(draw.uniform(-1.0, 1.0, 6))
    ohms = [row[2] for row in rows_of(weights)]
    floor, ceiling = np.quantile(ohms, [draw.choice([0, 0.1, 0.2]), draw.choice([0.5, 0.8, 1])])
    result = calibrate_light(table(rows_of(weights, floor, ceiling)))
    assert result.summary()["weights"] == pytest.approx(weights, rel=0.02)
    assert not result.warnings()


@pytest.mark.parametrize("seed", range(10))
def test_noise_neither_hides_a_plateau_nor_invents_one(table, seed):
    clipped = calibrate_light(table(rows_of(PAPER, ceiling=150_000, noise=0.03, seed=seed))).fit
    assert clipped.ceiling == pytest.approx(150_000, rel=0.04)
    assert clipped.weights[:3] == pytest.approx(PAPER[:3], rel=0.1)
    assert clipped.rms_error == pytest.approx(0.03, rel=0.35)
    assert calibrate_light(table(rows_of(PAPER, noise=0.03, seed=seed))).fit.used.all()


def test_stated_limits_leave_out_the_readings_past_them(table):
    rows = rows_of(ALL_SIX)
    result = calibrate_light(table(rows), floor=4000, ceiling=200_000)
    assert list(result.fit.used) == [4000 < row[2] < 200_000 for row in rows]
    assert (result.field["min_ohms"], result.field["max_ohms"]) == (4000, 200_000)


def test_weights_are_never_negative(table):
    fit = calibrate_light(table(rows_of((9000, 8, -150, -1000, 0, 3000)))).fit
    assert fit.weights.min() == 0


@pytest.mark.parametrize("slip", [0.001, 0.1, 10, 1000])
def test_a_mistyped_reading_is_named_and_does_not_bend_the_fit(table, slip):
    rows = rows_of(PAPER)
    rows[20] = (*rows[20][:2], rows[20][2] * slip)
    result = calibrate_light(table(rows))
    assert result.fit.weights[:3] == pytest.approx(PAPER[:3], rel=0.02)
    (warning,) = result.warnings()
    assert "line 22" in warning


def test_units_in_the_headings_and_signed_angles_are_honoured(table):
    rows = [(r / 1000, -math.radians(b), 100 * d) for d, b, r in rows_of(ALL_SIX)]
    fit = calibrate_light(table(rows, "Resistance [kΩ],beta_rad,Distance (cm)")).fit
    assert fit.weights == pytest.approx(ALL_SIX, rel=0.002)


def test_doubtful_tables_get_a_warning(table):
    in_kilohms = [(d, b, r / 1000) for d, b, r in rows_of(ALL_SIX)]
    assert "kohm" in calibrate_light(table(in_kilohms)).warnings()[-1]
    few = rows_of(PAPER, grid=list(itertools.product((0.5, 1, 2), (0, 45, 90))))
    assert "only 9 readings" in calibrate_light(table(few)).warnings()[-1]
    backwards = [(d, 180 - b, r) for d, b, r in rows_of(PAPER)]
    assert "faces the lamp" in calibrate_light(table(backwards)).warnings()[-1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(100 * d, b, r) for d, b, r in rows_of(PAPER)], r"line 2: .*'distance \(cm\)'"),
        ([(d, math.radians(b), r) for d, b, r in rows_of(PAPER)], r"'angle \(rad\)'"),
        ([*rows_of(PAPER), (1, 10, -5)], "line 56: the resistance is -5 ohm"),
        (rows_of(PAPER)[:18], "three or more distances"),
        (rows_of(PAPER)[3:11], "its 8 unsaturated readings"),
        ([(d, b, 5000) for d, b in GRID], "hardly changes"),
        (rows_of(PAPER) * 400, "limit of 20,000"),
    ],
)
def test_a_table_that_cannot_give_a_field_is_refused(table, rows, message):
    with pytest.raises(InputError, match=message):
        calibrate_light(table(rows))


def test_the_divider_is_the_stock_value_with_the_widest_swing():
    divider = recommend_divider(np.array([4700.0] * 10 + [470_000.0] * 10))
    assert (divider.ohms, divider.darkest_count, divider.brightest_count) == (47_000, 93, 930)


def test_a_spreadsheets_table_becomes_a_scenario_that_runs(cli, cli_runs, tmp_path):
    lines = [f"{d};{b};{r / 1000:.4f}".replace(".", ",") for d, b, r in rows_of(ALL_SIX)]
    text = "Lampe 2;;\r\n;;\r\nDistance (m);Angle (°);Resistance (kΩ)\r\n" + "\r\n\r\n".join(lines)
    (tmp_path / "my lamp.csv").write_text(text, encoding="utf-16")
    found = json.loads(cli("calibrate", "my lamp.csv", "--out", "fit", "--json").stdout)
    assert found["weights"] == pytest.approx(ALL_SIX, rel=0.002)
    assert (tmp_path / "fit/fit.png").read_bytes().startswith(b"\x89PNG")
    assert "format: 1" in (tmp_path / "fit/scenario.yaml").read_text()
    settings = resolve(found["scenario"])
    lux = LightField(settings).signal([(1.2, math.radians(25), True)])
    ohms = Photocell(settings.sensor).ohms_from_lux(lux)
    assert ohms == pytest.approx(np.dot(ALL_SIX, light_terms(1.2, 25)), rel=0.001)
    assert cli_runs("simulate", found["scenario"], "--heading", 45)[0]["reached"]
    assert "already exists" in cli("calibrate", "my lamp.csv", "--out", "fit", status=2).stderr


def test_the_example_is_saved_in_a_dated_folder(cli, tmp_path):
    done = cli("calibrate", data_dir() / "examples" / "light_table.csv")
    (scenario,) = tmp_path.glob("runs/*/scenario.yaml")
    assert f"simulate {scenario}" in done.stdout
    assert "divider of 33 kΩ" in done.stdout
    assert not done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.csv"], "cannot be read"),
        (["t.csv", "--max-ohms", "nan"], "--max-ohms is nan"),
        (["t.csv", "--min-ohms", "9", "--max-ohms", "5"], "must be below"),
        (["t.csv", "--params-file", "p.yaml"], "is for a bag"),
        ([".", "--min-ohms", "9"], "are for a table"),
    ],
)
def test_bad_arguments_leave_nothing_behind(cli, tmp_path, arguments, message):
    assert message in cli("calibrate", *arguments, status=2).stderr
    assert not list(tmp_path.iterdir())

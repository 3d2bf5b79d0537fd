"""Fields from readings: a table as it stands, the models fitted to one, and a fit to a bag."""

import itertools
import json
import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from field_rig import Meter

from esc_seeker.bags.writer import write_trace
from esc_seeker.calibration.light import calibrate_light
from esc_seeker.calibration.run_field import calibrate_run, predicted, track_of
from esc_seeker.errors import InputError
from esc_seeker.fields.readings import read_readings
from esc_seeker.robot.photocell import Photocell
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

CASES = Path(__file__).resolve().parents[3] / "shared" / "cases"
needs_authors = pytest.mark.skipif(not CASES.is_dir(), reason="the authors' tables are not here")
POSES = list(itertools.product((0.25, 0.5, 1, 1.5, 2, 3), range(0, 181, 15)))
CELL = {
    "source.candela": 5,
    "source.height": 0.43,
    "sensor.exponent": 0.8,
    "sensor.directivity": 1.6,
    "sensor.leak": 0.1,
}
DARKEST = 200_000


def ohms_at(meter, distance, angle_deg):
    lux = meter(2.5 - distance, 2.5, math.radians(angle_deg))
    return Photocell(meter.settings.sensor).ohms_from_lux(lux)


def write_table(path, poses=POSES, bend=lambda distance, angle: 1.0):
    truth = Meter("measured", CELL)
    rows = [(*pose, round(min(bend(*pose) * ohms_at(truth, *pose), DARKEST))) for pose in poses]
    path.write_text(
        "\n".join(["distance,angle,resistance", *(",".join(map(str, row)) for row in rows)])
    )
    return rows


def table_meter(path):
    return Meter("lab", {"field.model": "table", "field.table": path})


def test_a_table_gives_its_readings_and_goes_on_past_its_bounds_and_ends(tmp_path):
    rows = write_table(tmp_path / "t.csv")
    meter, truth = table_meter(tmp_path / "t.csv"), Meter("measured", CELL)
    assert 20 < sum(ohms == DARKEST for *_, ohms in rows) < 50
    for *pose, ohms in rows:
        if ohms < DARKEST:
            assert ohms_at(meter, *pose) == pytest.approx(ohms, rel=1e-6)
        else:
            assert ohms_at(meter, *pose) >= DARKEST * (1 - 1e-6)
    between, saturated, beyond = (0.7, 37), (3, 105), [(0.1, 0), (6, 20)]
    for pose in (between, saturated, *beyond):
        assert ohms_at(meter, *pose) == pytest.approx(ohms_at(truth, *pose), rel=0.1), pose


def test_a_table_may_be_scattered_or_repeat_a_pose(tmp_path):
    draw = np.random.default_rng(0)
    poses = draw.uniform((0.2, 0), (2, 80), (150, 2)).round(2).tolist()
    write_table(tmp_path / "t.csv", poses + poses[:20])
    meter, truth = table_meter(tmp_path / "t.csv"), Meter("measured", CELL)
    for pose in draw.uniform((0.2, 0), (2, 80), (20, 2)):
        assert ohms_at(meter, *pose) == pytest.approx(ohms_at(truth, *pose), rel=0.08)


def test_an_edited_table_is_read_again(tmp_path):
    write_table(tmp_path / "t.csv")
    before = ohms_at(table_meter(tmp_path / "t.csv"), 1, 0)
    write_table(tmp_path / "t.csv", bend=lambda distance, angle: 2.0)
    assert ohms_at(table_meter(tmp_path / "t.csv"), 1, 0) == pytest.approx(2 * before, rel=1e-3)


def test_a_physical_cell_is_recognised_with_every_saturated_reading(tmp_path):
    rows = write_table(tmp_path / "t.csv")
    found = calibrate_light(tmp_path / "t.csv").summary()
    assert found["saturated_lines"] == [
        line for line, row in enumerate(rows, 2) if row[2] == DARKEST
    ]
    assert found["model"] == "physical"
    assert found["median_errors"]["physical"] < 0.01 < 0.1 < found["median_errors"]["quadratic"]
    assert {key: found["settings"][key] for key in CELL} == pytest.approx(CELL, rel=0.02)


def test_a_table_that_no_formula_fits_becomes_a_scenario_that_can_be_moved(cli, tmp_path):
    poses = list(itertools.product(np.arange(0.3, 1.5, 0.1).round(1), range(0, 70, 5)))
    rows = write_table(
        tmp_path / "t.csv", poses, lambda distance, angle: 1.5 + math.sin(6 * distance)
    )
    assert (
        json.loads(cli("calibrate", "t.csv", "--out", "fit", "--json").stdout)["model"] == "table"
    )
    (tmp_path / "t.csv").unlink()
    shutil.move(tmp_path / "fit", tmp_path / "elsewhere")
    *pose, ohms = rows[40]
    assert ohms_at(Meter(tmp_path / "elsewhere" / "scenario.yaml"), *pose) == pytest.approx(ohms)


@needs_authors
def test_measured_is_near_the_authors_readings():
    readings, meter = read_readings(CASES / "authors_readings.csv"), Meter("measured")
    exact = readings.take(readings.ohms < 337_260)
    modelled = [ohms_at(meter, *pose) for pose in zip(exact.distance, exact.angle_deg, strict=True)]
    assert np.median(np.abs(modelled / exact.ohms - 1)) == pytest.approx(0.09, abs=0.01)


@needs_authors
def test_both_of_the_authors_files_are_read_as_they_are():
    found = calibrate_light(CASES / "authors_readings.csv").summary()
    assert (found["readings"], len(found["saturated_lines"]), found["model"]) == (
        91,
        54,
        "physical",
    )
    weights = calibrate_light(CASES / "authors_fit_table.csv", model="paper").summary()["weights"]
    assert weights == pytest.approx([8280.82, 7.90425, 442.130, 0, 0, 0], rel=1e-5, abs=1e-6)


def run_of(scenario="dark_room", **values):
    values = {key.replace("__", "."): value for key, value in values.items()}
    return simulate(
        resolve(scenario, "rotating", {"run.time_limit": 60, "start.heading_deg": 45} | values)
    )


def error_on(trace, scenario):
    track = track_of(trace, trace.settings)
    return np.median(np.abs(predicted(scenario, track, track.time) / track.lux - 1))


def test_a_field_from_one_runs_bag_predicts_another_run(cli, tmp_path):
    write_trace(tmp_path / "bag", run_of())
    done = cli("calibrate", "bag", "--source", 2.5, 2.5, "--out", "fit", "--json")
    found = json.loads(done.stdout)
    assert (found["kind"], found["warnings"]) == ("run", [])
    # The same room and lamp, from another place.
    second = run_of(start__x=2.5, start__heading_deg=100, room__shift_x=-2.5 / 5.4, run__seed=1)
    assert 0.01 < error_on(second, resolve(tmp_path / "fit" / "scenario.yaml")) < 0.15


def test_with_its_walls_the_field_holds_far_from_the_run(tmp_path):
    write_trace(tmp_path / "bag", run_of(room__wall_reflectance=0.6))
    away = run_of(room__wall_reflectance=0.6, start__heading_deg=-120, run__time_limit=30)
    found = calibrate_run(tmp_path / "bag", (2.5, 2.5), walls=(4.25, -1.75, -1.25, 3.75)).values
    assert (found["source.candela"], found["room.wall_reflectance"]) == pytest.approx(
        (64, 0.6), rel=0.15
    )
    assert error_on(away, resolve("lab", values=found)) < 0.08
    with pytest.raises(InputError, match=r"y runs from -1 to 2\.6"):
        calibrate_run(tmp_path / "bag", (2.5, 2.5), walls=(-1, 4, -1, 2.6))


def test_a_bag_gives_back_the_lamp_and_the_sensor_in_the_frame_of_its_start(tmp_path):
    truth = {
        "source.candela": 5,
        "field.contrast": 1.2,
        "sensor.zero_deg": 6,
        "sensor.lag": 0.1,
        "field.ambient_lux": 0.3,
    }
    write_trace(tmp_path / "bag", run_of("measured", sensor__decay_lag=0, **truth))
    values = calibrate_run(tmp_path / "bag", (2.5 * math.sqrt(2), 0), "start").values
    assert (values["sensor.zero_deg"], values["sensor.lag"]) == pytest.approx((6, 0.1), rel=0.15)
    assert values["start.heading_deg"] == 0
    fitted = Meter("lab", values | {"source.x": 2.5, "source.y": 2.5})
    true = Meter("measured", truth)
    for pose in itertools.product((2.0, 1.5, 0.5, -0.5), [2.5], (0, 0.5, 1)):
        assert fitted(*pose) == pytest.approx(true(*pose), rel=0.15), pose
    assert "--source" in calibrate_run(tmp_path / "bag", (-2, 1)).warnings()[0]


def test_a_bag_that_cannot_give_a_light_field_is_refused(tmp_path):
    short = run_of(run__time_limit=8)
    for name, trace, message in (
        ("short", run_of(run__time_limit=2), "has 41 readings"),
        ("armless", replace(short, arm_angle=short.arm_angle * np.nan), "has 0 readings"),
        ("sound", run_of("echo", run__time_limit=1), "Only light"),
    ):
        write_trace(tmp_path / name, trace)
        with pytest.raises(InputError, match=message):
            calibrate_run(tmp_path / name, (2.5, 2.5))


def test_a_long_stand_at_the_lamp_does_not_outweigh_the_drive_there(tmp_path):
    trace = run_of(run__until="time_limit", run__time_limit=80)
    write_trace(tmp_path / "bag", trace)
    fitted = calibrate_run(tmp_path / "bag", (2.5, 2.5)).time
    assert np.mean(trace.time > 30) > 0.6
    assert 0.05 < np.mean(fitted > 30) < 0.45

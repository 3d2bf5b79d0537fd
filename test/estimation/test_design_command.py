"""esc-seeker design, on named dithers and on files."""

import json
from math import pi

import numpy as np
import pytest
from numpy.testing import assert_allclose

from esc_seeker.bags.writer import write_trace
from esc_seeker.cli.main import main
from esc_seeker.errors import InputError
from esc_seeker.estimation import arm, design, sampled, sine, trapezoid, triangle
from esc_seeker.experiments.dither_files import read_dither
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

TIMES = np.arange(48) / 20
EIGHT = sine(np.array([1, 2]) * 2 * pi / 2.4)(TIMES)


def table(header, *columns, separator=","):
    rows = [separator.join(f"{value:.6f}" for value in row) for row in np.column_stack(columns)]
    return "\n".join([header, *rows]) + "\n"


@pytest.fixture
def designed(capsys):
    def run(*arguments):
        assert main(["design", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_real_command_prints_and_plots(cli, tmp_path):
    text = cli("design", "arm", "--order", 2, "--out", "arm").stdout
    assert "No zero-mean demodulator of order 2 exists" in text
    assert "y^2 = 1 - x^2" in text
    assert "h[J_xx - J_yy]" in text
    assert (tmp_path / "arm/design.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((tmp_path / "arm/design.json").read_text())["rank"] == 4
    saved = np.loadtxt(tmp_path / "arm/signals.csv", delimiter=",", skiprows=1)
    assert_allclose(saved[:, 3:], design(arm(), 2).h(saved[:, 0], partial=True), atol=1e-9)
    assert "never overwritten" in cli("design", "arm", "--out", "arm", status=2).stderr


def test_json_of_named_dithers(designed):
    result = designed("arm", "--order", 2)
    assert (result["exists"], result["rank"], result["condition"]) == (False, 4, None)
    assert_allclose(result["mean"], [2 / pi, 0, 0.5, 0, 0.5], atol=1e-9)
    assert result["covariance"][0][4] == pytest.approx(-1 / (3 * pi))
    assert_allclose(designed("circle")["covariance"], np.eye(2) / 2, atol=1e-9)
    assert designed("arm", "--range-deg", 180)["mean"] == pytest.approx([0, 0], abs=1e-9)
    assert designed("sine", "--order", 2, "--amplitude", 2)["formulas"] == ["x", "-2 + 4 x^2"]
    assert designed("sine", "--frequencies", "1, sqrt(2)", "--order", 3)["period"] is None
    assert designed("triangle", "--frequencies", "1.5,3/2")["dependencies"] == ["y = x"]


def test_the_arm_in_a_bag(designed, tmp_path):
    write_trace(tmp_path / "bag", simulate(resolve("lab", "rotating", {"run.time_limit": 20})))
    result = designed(tmp_path / "bag", "--order", 2, "--out", tmp_path / "out")
    assert result["estimable"] == ["J_x", "J_y", "J_xx - J_yy", "J_xy"]
    assert_allclose(result["mean"], [2 / pi, 0, 0.5, 0, 0.5], atol=0.02)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (table("time,x,y", TIMES, EIGHT), "utf-8"),
        (table("", TIMES, EIGHT), "utf-8-sig"),
        (table("Rig 2\nx;y;Time (ms)", EIGHT, 1e3 * TIMES, separator=";"), "utf-16"),
        (table("t;x;y", TIMES, EIGHT, separator=";").replace(".", ","), "cp1252"),
        (table(",t,x,y", range(48), TIMES, EIGHT), "utf-8"),
    ],
    ids=["plain", "headless", "milliseconds", "decimal commas", "row numbers"],
)
def test_tables_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "eight.csv").write_text(text, encoding=encoding)
    dither, _ = read_dither(tmp_path / "eight.csv")
    assert dither.period == pytest.approx(2.4)
    assert_allclose(design(dither, 2).covariance, design(sine([1, 2]), 2).covariance, atol=1e-5)


def test_a_table_of_angles(tmp_path):
    times = np.arange(500) / 50
    degrees = 90 - np.abs(120 * times % 360 - 180)
    (tmp_path / "arm.csv").write_text(table("time,angle (deg)", times, degrees))
    assert_allclose(design(read_dither(tmp_path / "arm.csv")[0]).mean, [2 / pi, 0], atol=1e-3)
    (tmp_path / "arm.csv").write_text(table("time,angle", times, degrees))
    with pytest.raises(InputError, match=r"angle \(deg\)"):
        read_dither(tmp_path / "arm.csv")


def sweep_in_degrees(times, phase=0.0):
    return 90 - np.abs((120 * times + phase) % 360 - 180)


def test_no_unit_is_guessed_silently(tmp_path, capsys):
    times, path = np.arange(121) / 20, tmp_path / "arm.csv"
    path.write_text(table("time,angle", times, sweep_in_degrees(times)))  # 6° is nearly 2π a step
    assert main(["design", str(path)]) == 2
    assert "'angle (deg)' or 'angle (rad)'" in capsys.readouterr().err
    path.write_text(table("time,angle", times, np.radians(sweep_in_degrees(times))))
    assert main(["design", str(path)]) == 0
    notes = capsys.readouterr().err
    assert "taken as radians" in notes and "taken as seconds" in notes


def test_an_angle_beside_a_reading_is_the_dither(tmp_path):
    times = np.arange(450) / 50
    text = table("time (s),lux,Arm angle (deg)", times, 50 + times, sweep_in_degrees(times))
    (tmp_path / "arm.csv").write_text(text)
    dither, components = read_dither(tmp_path / "arm.csv")
    assert components == "cos and sin of 'Arm angle (deg)', without 'lux'"
    assert_allclose(design(dither).mean, [2 / pi, 0], atol=1e-3)


def test_any_record_with_a_whole_sweep_is_read(tmp_path):
    draw = np.random.default_rng(0)
    for periods in [1, 1, 1.5, 2, *draw.uniform(1, 2.5, 60)]:
        times = np.arange(round(periods * 150)) / 50
        degrees = sweep_in_degrees(times, draw.choice([0, 90, draw.uniform(0, 360)]))
        degrees += draw.normal(0, 0.1, len(times))
        (tmp_path / "arm.csv").write_text(table("t,angle (deg)", times, degrees))
        mean = design(read_dither(tmp_path / "arm.csv")[0]).mean
        assert_allclose(mean, [2 / pi, 0], atol=0.025, err_msg=str(periods))


@pytest.mark.parametrize("periods", [1.35, 1.5, 4.2])
def test_a_part_of_a_period_is_left_out(tmp_path, periods):
    times = np.arange(0, 2.01 * periods, 0.02)
    phase = 2 * pi * times / 2.01
    (tmp_path / "a.csv").write_text(table("t,x,y", times, np.sin(phase), np.cos(phase)))
    with pytest.warns(UserWarning, match="left out"):
        dither, _ = read_dither(tmp_path / "a.csv")
    assert_allclose(design(dither).h_at([1, 0]), [2, 0], atol=0.005)


@pytest.mark.parametrize("periods", [0.8, 1.5])
def test_a_record_that_is_not_whole_periods_warns(periods):
    times = np.arange(0, periods, 0.01)
    with pytest.warns(UserWarning, match="biases every average"):
        sampled(times, np.sin(2 * pi * times))


@pytest.mark.filterwarnings("error")
def test_whole_periods_never_warn():
    draw = np.random.default_rng(1)
    for _ in range(200):
        wave = draw.choice([sine, triangle, trapezoid])
        frequencies = draw.integers(1, 4, draw.integers(1, 3))
        times = np.linspace(0, 2 * pi * draw.integers(1, 4), draw.integers(90, 900), endpoint=False)
        values = wave(frequencies, phases=draw.uniform(0, 2 * pi))(times)
        assert sampled(times, values + draw.normal(0, 1e-3, values.shape)).period > times[-1] - 1e-9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,x\n0,0\n1,1\n1,0\n3,-1\n", "line 4"),
        ("t,x\n0,0\n1,one\n2,0\n3,-1\n", "line 3"),
        ("x,y\n0,0\n1,1\n2,0\n3,-1\n", "no column of time"),
        ("t,x\n0,0\n1,1\n", "4 to"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        read_dither(tmp_path / "bad.csv")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sin", "Did you mean sine"),
        ("sine --order 1000000", "1 to 12"),
        ("sine --order 0", "1 to 12"),
        ("sine --frequencies 1,2,3,4 --order 9", "limit is 200"),
        ("sine --frequencies 1,1/0", "'1/0'"),
        ("arm --frequencies 1", "only to sine"),
        ("arm --range-deg nan", "0.1 to 360"),
        ("arm --amplitude inf", "amplitude"),
    ],
)
def test_bad_commands(capsys, arguments, message):
    assert main(["design", *arguments.split()]) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out

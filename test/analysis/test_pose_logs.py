"""Poses in text files. Each goes along y from (1, 2) at 0.1 m/s for 20 s."""

import math

import pytest

from esc_seeker.bags.recording import read_recording
from esc_seeker.errors import InputError
from esc_seeker.runs.scores import score

EPOCH, HALF = 1_700_000_000, math.sqrt(0.5)
TUM = "{date:.4f} 1 {y:.4f} 0.1 0 0 {q} {q}"
EUROC = "{ns},1.000000,{y:.6f},0.1,{q},0,0,{q},0,0.1,0"


@pytest.fixture
def log(tmp_path):
    def write(heading, row, name="poses.csv"):
        steps = [
            {"t": i / 10, "date": EPOCH + i / 10, "ns": EPOCH * 10**9 + i * 10**8, "ms": 100 * i}
            | {"y": 2 + i / 100, "mm": 2000 + 10 * i, "q": HALF}
            for i in range(201)
        ]
        (tmp_path / name).write_text("\n".join([heading, *(row.format(**each) for each in steps)]))
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("heading", "row", "heading_deg"),
    [
        ("", TUM, 90),
        ("# ground truth trajectory\n# file: 'a.bag'\n# timestamp tx ty tz qx qy qz qw", TUM, 90),
        ("# made by our own tracker on a Monday", TUM, 90),
        (
            "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [],"
            " q_RS_z [], v_RS_R_x [m s^-1], v_RS_R_y [m s^-1], v_RS_R_z [m s^-1]",
            EUROC,
            90,
        ),
        ("#timestamp [ns],p_x,p_y,p_z,q_w,q_x,q_y,q_z,v_x,v_y,v_z", EUROC, 90),
        ("time,x,y", "{t},1,{y}", None),
        ("", "{t},1,{y}", None),
        ("Take 3, 100 Hz, 8 cameras\nY (mm);X (mm);Time (ms);Yaw (deg)", "{mm};1000;{ms};90", 90),
        (
            "%time,field.header.seq,field.header.stamp,field.pose.position.x,field.pose.position.y",
            "{ns},0,{ns},1,{y}",
            None,
        ),
    ],
)
def test_each_format_gives_the_run(log, heading, row, heading_deg):
    trace, account = read_recording(log(heading, row), source=(1, 3.505))
    result = score(trace)
    assert (result.reach_time, result.duration, result.path_length) == pytest.approx((10.1, 20, 2))
    assert (result.heading_deg, account.warnings) == (pytest.approx(heading_deg), [])


@pytest.mark.parametrize(
    ("heading", "row", "words"),
    [
        ("time,x,y,yaw", "{t},1,{y},1.5708", "taken as radians"),
        ("time,x,y,z", "{t},1,0,{y}", "moves far along z"),
    ],
)
def test_a_doubt_is_a_warning(log, heading, row, words):
    assert words in read_recording(log(heading, row))[1].warnings[0]


@pytest.mark.parametrize(
    ("heading", "row", "words"),
    [
        ("time,x,y,yaw", "{t},1,{y},90", r"'yaw \(deg\)'"),
        ("time,east,north", "{t},1,{y}", "no column of x"),
        ("", "1 0 0 0 0 1 0 {y} 0 0 1 0", "no column of time"),
        ("time,x,y", "5,1,{y}", "never changes"),
        ("time,x,y", "{ms}e30,1,{y}", "too large"),
    ],
)
def test_what_cannot_be_read_is_named(log, heading, row, words):
    with pytest.raises(InputError, match=rf"poses\.csv.*{words}"):
        read_recording(log(heading, row))


def test_frames_in_which_the_robot_was_hidden_are_left_out(tmp_path):
    (tmp_path / "a.csv").write_text("t,x,y\n0,,\n0.1,1,0\n0.2,NaN,NaN\n0.3,1.02,0\n")
    trace, account = read_recording(tmp_path / "a.csv")
    assert (list(trace.time), list(trace.x)) == ([0, 0.2], [1, 1.02])
    assert account.warnings == ["2 rows have no position, and were left out."]


def test_the_command_reports_a_log_with_no_orientation(cli, log, tmp_path):
    done = cli("analyze", log("time,x,y", "{t},1,{y}"), "--source", 1, 3.505, "--out", "out")
    assert "10.1" in done.stdout and "no orientation" in done.stdout
    assert (tmp_path / "out" / "report.html").exists()

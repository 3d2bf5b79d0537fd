import csv
import json
import math

import pytest

SHORT = ("--time-limit", "3", "--jobs", "1")
# Reach times of an independent simulation of the same laws, at the paper's five headings.
REFERENCE = {
    "rotating": ([68, 79, 121, None, None], 0.05),
    "angular_tuning": ([153, 155, 182, None, None], 0.05),
    "lie_bracket": ([514, 411, 379, 420, 532], 0.15),
}


def test_the_papers_table(cli_runs):
    runs = cli_runs("compare", "paper")
    times = {}
    for run in runs:
        times.setdefault(run["seeker"], []).append(run["reach_time"])
    assert [run["heading_deg"] for run in runs] == [45, 0, -45, -90, -135] * 4
    for seeker, (expected, tolerance) in REFERENCE.items():
        assert times[seeker] == [each and pytest.approx(each, rel=tolerance) for each in expected]
    assert all(750 <= time <= 1600 for time in times["forward_tuning"])


def test_random_starts_are_shared_and_simulate_repeats_one(cli_runs):
    runs = cli_runs("compare", "lab", "--seekers", "rotating,lie_bracket", "--random", 3, *SHORT)
    starts = [(run["source_x"], run["source_y"], run["heading_deg"], run["seed"]) for run in runs]
    assert starts[:3] == starts[3:]
    assert len(set(starts)) == 3
    assert all(1.5 <= math.hypot(x, y) <= 3.5 for x, y, *_ in starts)
    x, y, heading, seed = starts[1]
    (alone,) = cli_runs(
        *("simulate", "lab", "--source", x, y, "--heading", heading, "--seed", seed, *SHORT[:2])
    )
    assert alone["path_length"] == runs[1]["path_length"] > 0


@pytest.mark.parametrize(
    ("options", "key", "expected"),
    [
        ("--heading 30", "heading_deg", [30]),
        ("--set start.heading_deg=30", "heading_deg", [30]),
        ("--headings=-90,270", "heading_deg", [-90, 270]),
        ("--random 2 --heading 30", "heading_deg", [30, 30]),
        ("--random 2 --source 3 4", "start_distance", [5, 5]),
        ("--heading 0 --seed 7 --repeats 3", "seed", [7, 8, 9]),
        ("--heading 0 --seeker lie_bracket", "seeker", ["rotating", "lie_bracket"]),
    ],
)
def test_the_options_of_simulate_take_effect(cli_runs, options, key, expected):
    runs = cli_runs("compare", "--seeker", "rotating", *options.split(), *SHORT)
    assert [run[key] for run in runs] == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--random 0", "--random: the count is '0'"),
        ("--random 1e12", "from 1 to 100000"),
        ("--random 50000", "200,000 runs pass the limit of 100,000"),
        ("--jobs 0", "--jobs"),
        ("--headings=45,nan", "--headings: a heading is 'nan'"),
        ("--headings=,", "--headings is empty"),
        ("--headings=45 --heading 0", "Keep one"),
        ("--random 2 --repeats 2", "--repeats is for headings"),
        ("--seekers rotating,rotating", "Two seekers are named 'rotating'"),
        ("--seekers rotatin", "Did you mean rotating?"),
        ("--set seeker.k_v=-1", "angular_tuning: --set: 'seeker.k_v' is not a setting"),
        ("--set arm.motion=parked", "needs a moving arm"),
    ],
)
def test_bad_input_is_refused_before_any_folder_is_made(cli, tmp_path, options, message):
    assert message in cli("compare", *options.split(), "--out", "out", status=2).stderr
    assert not (tmp_path / "out").exists()


def test_the_files_hold_the_printed_results_and_names_stay_text(cli, tmp_path):
    name = r"=1+1 \input{x} $\oops$ 50%, <b>"
    (tmp_path / "odd.yaml").write_text(f"extends: rotating\nseeker:\n  name: '{name}'\n")
    command = ("compare", "--seekers", "lie_bracket,odd.yaml", "--random", 3, "--jobs", 1)
    printed = json.loads(cli(*command, "--time-limit", 40, "--out", "out", "--json").stdout)
    out = tmp_path / "out"
    assert json.loads((out / "results.json").read_text()) == printed
    assert printed["paired"][0]["seeker"] == name

    with (out / "runs.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows[-1]["seeker"] == f"'{name}"
    times = [float(row["reach_time"]) if row["reach_time"] else None for row in rows]
    assert times == [run["reach_time"] for run in printed["runs"]]
    assert "success_rate_low" in (out / "summary.csv").read_text()
    escaped = r"=1+1 \textbackslash{}input\{x\} \$\textbackslash{}oops\$ 50\%"
    assert escaped in (out / "table.tex").read_text()
    report = (out / "report.html").read_text()
    assert "50%, <b>" not in report
    assert "the same 3 starts in paper, with seed 0 and a time limit of 40 s" in report
    assert "The floor is the time of a straight drive" in report
    assert report.count('<img class="wide"') == 2
    for figure in ("success", "reach_times"):
        assert (out / f"{figure}.pdf").read_bytes().startswith(b"%PDF")
        assert (out / f"{figure}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.ros
def test_each_run_through_ros_has_its_own_bag(cli_runs, tmp_path):
    command = ("compare", "--seeker", "rotating", "--headings=45,0", "--time-limit", 2)
    direct = cli_runs(*command, "--jobs", 1)
    through_ros = cli_runs(*command, "--backend", "ros", "--jobs", 2, "--out", "out")
    for one, other in zip(direct, through_ros, strict=True):
        assert other["path_length"] == pytest.approx(one["path_length"], rel=0.01)
    assert {run["bag"] for run in through_ros} == set(map(str, (tmp_path / "out/bags").iterdir()))


@pytest.mark.gazebo
def test_gazebo_gives_the_same_results_in_parallel(cli_runs):
    command = ("compare", "--seeker", "rotating", "--headings=45,0", "--time-limit", 3)
    parallel = cli_runs(*command, "--backend", "gazebo", "--jobs", 2)
    assert parallel == cli_runs(*command, "--backend", "gazebo", "--jobs", 1)
    assert parallel != cli_runs(*command, "--jobs", 1)

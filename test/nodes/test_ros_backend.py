import os
import signal
import subprocess
import sys

import pytest
from processes import processes_in, wait_until

from esc_seeker.launching.isolation import loopback_variables, private_domain

pytestmark = pytest.mark.ros


@pytest.mark.parametrize(
    ("scenario", "seeker", "seconds"),
    [
        ("paper", "rotating", 60),
        ("paper", "lie_bracket", 15),
        ("paper", "forward_tuning", 15),
        ("paper", "angular_tuning", 15),
        ("acoustic", "rotating_full", 15),
        ("room", "homing", 60),
    ],
)
def test_the_nodes_drive_the_same_path_as_the_direct_backend(cli_runs, scenario, seeker, seconds):
    words = ("simulate", scenario, "--seeker", seeker, "--time-limit", seconds)
    (direct,), (ros,) = cli_runs(*words), cli_runs(*words, "--backend", "ros")
    assert direct["path_length"] > seconds / 60
    for key in ("path_length", "final_distance", "reach_time"):
        assert ros[key] == (direct[key] and pytest.approx(direct[key], rel=1e-4)), key


def test_a_flawed_run_repeats_and_its_bag_gives_its_reach_time(cli_runs, tmp_path):
    words = ("simulate", "lab", "--source", "1.2", "0.3", "--seed", "5")
    (direct,), (ros,) = cli_runs(*words), cli_runs(*words, "--backend", "ros")
    (analysed,) = cli_runs("analyze", ros["bag"])
    assert direct["reached"]
    assert direct["reach_time"] == ros["reach_time"] == analysed["reach_time"]
    assert not processes_in(tmp_path)


@pytest.fixture
def long_run(tmp_path):
    words = "simulate --seeker forward_tuning --backend ros --out out"
    command = [sys.executable, "-m", "esc_seeker", *words.split()]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        bag = tmp_path / "out" / "bag"
        wait_until(lambda: sum(path.stat().st_size for path in bag.glob("*")) > 400_000)
        yield process
        process.kill()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_ending_the_command_leaves_a_bag_and_no_process(long_run, tmp_path, cli_runs, number):
    assert len(processes_in(tmp_path)) == 5
    long_run.send_signal(number)
    assert "Traceback" not in long_run.communicate(timeout=60)[1]
    if number == signal.SIGKILL:
        wait_until(lambda: not processes_in(tmp_path))
    assert not processes_in(tmp_path)
    assert cli_runs("analyze", "out/bag")[0]["duration"] > 0


def test_a_dead_node_is_named(long_run, tmp_path):
    (pid,) = [pid for pid, line in processes_in(tmp_path).items() if "nodes.seeker" in line]
    os.kill(pid, signal.SIGKILL)
    assert "The seeker node was killed" in long_run.communicate(timeout=60)[1]
    assert long_run.returncode == 1
    assert not processes_in(tmp_path)


def test_runs_side_by_side_get_their_own_loopback_domains():
    with private_domain() as first, private_domain() as second:
        assert first["ROS_DOMAIN_ID"] != second["ROS_DOMAIN_ID"]
        assert first["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert loopback_variables({"ROS_DISTRO": "humble"})["ROS_LOCALHOST_ONLY"] == "1"

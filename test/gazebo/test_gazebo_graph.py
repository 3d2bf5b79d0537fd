"""The command line, with the ROS graph and a real gzserver in the loop."""

import pytest

pytestmark = pytest.mark.gazebo


@pytest.mark.ros
def test_simulate_reaches_the_lamp_as_the_direct_backend_does(cli_runs):
    (direct,) = cli_runs("simulate", "paper", "--heading", 45)
    (gazebo,) = cli_runs("simulate", "paper", "--heading", 45, "--backend", "gazebo")
    assert gazebo["reached"] and not gazebo["collided"]
    assert gazebo["reach_time"] == pytest.approx(direct["reach_time"], rel=0.1)


def test_compare_runs_servers_side_by_side(cli_runs):
    common = ("compare", "lab", "--seekers", "rotating", "--headings=45,0")
    direct = cli_runs(*common, "--jobs", 1)
    gazebo = cli_runs(*common, "--jobs", 2, "--backend", "gazebo")
    expected = [run["reach_time"] for run in direct]
    assert [run["reach_time"] for run in gazebo] == pytest.approx(expected, rel=0.1)


def test_a_bad_world_is_bad_input_and_makes_no_folder(cli, tmp_path):
    (tmp_path / "cut.world").write_text('<sdf version="1.6">\n<world name="a">')
    done = cli("simulate", "--backend", "gazebo", "--set", "gazebo.world=cut.world", status=2)
    assert "cut.world, line 2" in done.stderr
    assert not (tmp_path / "runs").exists()

import json
import os

import pytest

from esc_seeker.doctor.findings import Status
from esc_seeker.doctor.gazebo import check_gazebo
from esc_seeker.doctor.ros import check_ros

ROS_VARIABLES = ("ROS_DISTRO", "ROS_VERSION", "AMENT_PREFIX_PATH", "TURTLEBOT3_MODEL", "LDS_MODEL")


def ros_findings(**variables):
    environment = {key: value for key, value in os.environ.items() if key not in ROS_VARIABLES}
    return {finding.check: finding for finding in check_ros(environment | variables)}


def prefix_with(folder, *packages):
    index = folder / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True, exist_ok=True)
    for package in packages:
        (index / package).touch()
    return str(folder)


def test_a_wrong_shell_is_named():
    found = ros_findings(ROS_DISTRO="noetic", ROS_VERSION="1", ROS_DOMAIN_ID="300")
    assert found["distribution"].status is found["domain"].status is Status.FAILED


def test_the_bringup_is_checked_down_to_the_lidars_driver(tmp_path):
    assert "ros-jazzy-turtlebot3-bringup" in ros_findings(ROS_DISTRO="jazzy")["bringup"].mend
    robot = {"AMENT_PREFIX_PATH": prefix_with(tmp_path, "turtlebot3_bringup", "turtlebot3_msgs")}
    assert "export LDS_MODEL" in ros_findings(**robot)["models"].mend
    assert "ld08_driver" in ros_findings(**robot, LDS_MODEL="LDS-02")["models"].mend
    prefix_with(tmp_path, "ld08_driver")
    assert ros_findings(**robot, LDS_MODEL="LDS-02")["models"].status is Status.OK


@pytest.mark.ros
def test_an_rclpy_that_does_not_load_is_quoted(tmp_path):
    assert ros_findings()["rclpy"].status is Status.OK
    (tmp_path / "rclpy.py").write_text("import _rclpy_of_another_python")
    found = ros_findings(PYTHONPATH=str(tmp_path))["rclpy"]
    assert found.status is Status.FAILED
    assert "No module named '_rclpy_of_another_python'" in found.detail


@pytest.mark.ros
def test_a_middleware_that_aborts_is_a_finding(cli, ros_domain, monkeypatch):
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_missing")
    (check,) = json.loads(cli("doctor", "graph", "--json", status=1).stdout)["checks"]
    assert "rmw_missing" in check["detail"]


@pytest.mark.gazebo
def test_gazebo_passes_until_the_compiler_is_gone(monkeypatch):
    assert [finding.status for finding in check_gazebo()] == [Status.OK, Status.OK]
    monkeypatch.setenv("CXX", "no-such-compiler")
    assert "apt install g++" in list(check_gazebo())[-1].mend


def test_no_gazebo_is_no_failure_but_a_broken_one_is(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert [finding.status for finding in check_gazebo()] == [Status.SKIPPED]
    for name in ("bin/gzserver", "lib/libgazebo.so.11"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text("#!/bin/sh\necho 'error while loading libogre' >&2\n")
    (tmp_path / "bin/gzserver").chmod(0o755)
    (finding,) = check_gazebo()
    assert (finding.status, "libogre" in finding.detail) == (Status.FAILED, True)


def test_what_is_absent_fails_only_for_a_robot(cli, monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", "")
    assert "absent   bringup" in cli("doctor", "ros").stdout
    assert "FAILED   bringup" in cli("doctor", "ros", "--robot", status=1).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["port"], "Did you mean ports?"),
        (["--listen", "nan"], "--listen is nan"),
        (["--namespace", "my robot"], "letters, digits"),
        (["--params-file", "missing.yaml"], "cannot be read"),
    ],
)
def test_bad_arguments_are_refused_before_any_check(cli, arguments, message):
    done = cli("doctor", *arguments, status=2)
    assert message in done.stderr
    assert not done.stdout

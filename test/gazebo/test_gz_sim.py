"""A real `gz sim` server. It has Classic's duties, so it takes many of Classic's own tests."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryFile

import gazebo_helpers
import numpy as np
import pytest
import test_gazebo_body as classic
from gazebo_helpers import FLOOR, body_of, stand_still, world_file
from processes import wait_until
from test_gazebo_body import (  # noqa: F401
    test_a_wall_darkens_the_reading_and_a_low_box_does_not,
    test_dragging_the_lamp_turns_the_robot,
    test_it_tracks_its_commands_and_the_arm_counts_whole_turns,
    test_lamps_come_from_the_world_and_a_deleted_one_goes_dark,
    test_rotating_reaches_as_in_the_built_in_simulator,
    test_the_chassis_hits_a_low_box_and_the_arm_a_tall_one,
    test_the_walled_lab_has_walls_and_the_scenario_places_the_robot,
    test_two_servers_at_once_give_the_same_run,
)
from test_gazebo_faults import leaves_nothing, recorded_bytes, servers_in  # noqa: F401

from esc_seeker.doctor.findings import Status
from esc_seeker.doctor.gazebo import check_gazebo
from esc_seeker.errors import InputError, RunError
from esc_seeker.gazebo import server
from esc_seeker.gazebo.modern import find_modern
from esc_seeker.paths import data_dir
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of

pytestmark = [
    pytest.mark.gz_sim,
    pytest.mark.skipif(find_modern() is None, reason="gz sim is not installed"),
]
MODERN = ("--backend", "gazebo", "--set", "gazebo.version=modern")


def in_gazebo(scenario="paper", seeker="rotating", values=None):
    return gazebo_helpers.in_gazebo(
        scenario, seeker, {"gazebo.version": "modern", **(values or {})}
    )


def call_service(body, name, kind, request, reply="Boolean", between=stand_still):
    """Gazebo's own tool, which sends the requests that its window does."""
    command = ["gz", "service", "--service", f"/world/default/{name}", "--timeout", "30000"]
    command += ["--reqtype", f"gz.msgs.{kind}", "--reptype", f"gz.msgs.{reply}", "--req", request]
    with TemporaryFile("w+") as answer:
        with subprocess.Popen(command, env=body.server.environment(), stdout=answer) as tool:
            try:
                wait_until(lambda: between(body) or tool.poll() is not None)
            finally:
                tool.kill()
        answer.seek(0)
        return answer.read()


def gz_model(body, _, name, *options):
    """What Classic's `gz model -m NAME` does with -d, or with -x, -y and -z."""
    if options == ("-d",):
        return call_service(body, "remove", "Entity", f'name: "{name}", type: MODEL')
    _, x, _, y, _, z = options
    request = f'name: "{name}", position: {{x: {x}, y: {y}, z: {z}}}'
    return call_service(body, "set_pose", "Pose", request)


@pytest.fixture(autouse=True)
def classics_tests_take_gz_sim(monkeypatch):
    monkeypatch.setattr(classic, "in_gazebo", in_gazebo)
    monkeypatch.setattr(classic, "gz_model", gz_model)


@pytest.mark.timeout(1800)
def test_homing_is_found_from_29_of_30_starts_in_the_room(cli_runs):
    starts = ("--random", 30, "--seed", 11, "--time-limit", 120)
    runs = cli_runs("compare", "room", "--seekers", "homing", *starts, *MODERN, "--jobs", 1)
    assert len(runs) == 30
    assert sum(run["found"] for run in runs) >= 29


def test_it_sees_what_the_built_in_simulator_sees():
    values = {"sources.b.x": -2.0, "sources.b.y": 2.0, "sources.b.velocity_x": 0.4}
    settings = in_gazebo("room", values=values)
    twin, shadows, differences = KinematicBody(settings, layout_of(settings)), set(), []
    with body_of(settings) as body:
        for _ in range(20):
            twin.x, twin.y, twin.yaw, twin.arm_angle = body.x, body.y, body.yaw, body.arm_angle
            ranges = [np.minimum(each.ranges(), settings.lidar.max_range) for each in (body, twin)]
            differences += list(abs(ranges[0] - ranges[1]))
            sightlines = np.array(body.sightlines())
            assert sightlines == pytest.approx(np.array(twin.sightlines()), abs=0.01)
            shadows |= set(sightlines[:, 2])
            for each in (body, twin):
                each.advance(0.05, 0.8, 1.0, 0.5)
    assert shadows == {True, False}
    assert np.sum(np.array(differences) > 0.01) <= 3  # of 7,200 beams: a few graze an edge


# gz sim's physics crashes on a mesh with no normals.
CUBE = "".join(f"v {x} {y} {z}\nvn {x} {y} {z}\n" for x, y, z in product((-1, 1), repeat=3))
for a, b, c, d in ("1243", "5786", "1562", "3487", "1375", "2684"):
    CUBE += f"f {a}//{a} {b}//{b} {c}//{c}\nf {a}//{a} {c}//{c} {d}//{d}\n"
SQUARE = "".join(f"<point>{x} {y}</point>" for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1)))
# Each is centred at the lidar's height, and reaches this far towards it.
SHAPES = {
    "<sphere><radius>0.3</radius></sphere>": 0.3,
    "<capsule><radius>0.2</radius><length>1</length></capsule>": 0.2,
    "<ellipsoid><radii>0.4 0.2 0.3</radii></ellipsoid>": 0.4,
    "<cone><radius>0.5</radius><length>1</length></cone>": 0.25,
    "<mesh><uri>model://cube.obj</uri><scale>0.35 0.2 0.2</scale></mesh>": 0.35,
    f"<polyline>{SQUARE}<height>1</height></polyline>": 1.0,
}


def test_the_lidar_sees_every_kind_of_shape(tmp_path):
    (tmp_path / "cube.obj").write_text(CUBE)
    models = ""
    for index, shape in enumerate(SHAPES):
        bearing, height = index * math.tau / 6, 0.0 if "polyline" in shape else 0.182
        pose = f"{3 * math.cos(bearing) - 0.032} {3 * math.sin(bearing)} {height} 0 0 {bearing}"
        models += (
            f'<model name="m{index}"><static>true</static><pose>{pose}</pose><link name="a">'
            f'<collision name="a"><geometry>{shape}</geometry></collision></link></model>'
        )
    world = Path(world_file(tmp_path, FLOOR + models))
    world.write_text(world.read_text().replace('"1.6"', '"1.11"'))
    with body_of(in_gazebo(values={"gazebo.world": str(world), "start.heading_deg": 0})) as body:
        ranges = body.ranges()
    assert ranges[::60] == pytest.approx(3 - np.array([*SHAPES.values()]), abs=0.01)
    assert np.isinf(ranges[30::60]).all()


def test_a_pause_stops_the_run_and_a_reset_does_not_end_it(monkeypatch):
    monkeypatch.setattr(server, "REPLY_TIMEOUT", 3.0)
    with body_of(in_gazebo(values={"start.heading_deg": 0})) as body:
        body.advance(0.2, 0.0, body.arm_angle, 2.0)
        assert body.x > 0.3
        call_service(body, "control", "WorldControl", "reset: {all: true}")
        wait_until(lambda: stand_still(body) or abs(body.x) < 0.01)
        call_service(body, "control", "WorldControl", "pause: true", between=lambda body: None)
        with pytest.raises(RunError, match="gz sim has not answered"):
            stand_still(body)


def test_the_server_has_what_a_window_asks_for_and_outlives_one(monkeypatch, capsys):
    monkeypatch.setenv("DISPLAY", ":987")  # where there is no X server
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    with body_of(in_gazebo(values={"gazebo.gui": True})) as body:
        assert "goes on without a window" in capsys.readouterr().err
        parts = call_service(body, "gui/info", "Empty", "", reply="GUI")
        assert "TransformControl" in parts and "<camera_pose>" in parts
        assert "paint_orange" in call_service(body, "scene/info", "Empty", "", reply="Scene")
        camera = ["gz", "topic", "-t", "/gui/camera/pose", "-m", "gz.msgs.Pose", "-p", ""]
        assert not body._watched
        subprocess.run(camera, env=body.server.environment(), check=True)
        wait_until(lambda: stand_still(body) or body._watched)


def test_a_killed_server_and_a_deleted_robot_are_named():
    with body_of(in_gazebo()) as body:
        os.killpg(body.server.process.pid, signal.SIGKILL)
        with pytest.raises(RunError, match="gz sim was killed by signal 9"):
            stand_still(body)
    with body_of(in_gazebo()) as body, pytest.raises(RunError, match="no longer has the robot"):
        gz_model(body, "-m", "burger", "-d")
        wait_until(lambda: stand_still(body))


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (FLOOR + "<model><link/></model>", InputError, r"own.world: .*attribute\[name\]"),
        ("<include><uri>model://sofa</uri></include>", InputError, "sofa.*GZ_SIM_RESOURCE_PATH"),
        ("", RunError, "fell out of the world"),
    ],
)
def test_a_world_that_gz_sim_cannot_run_is_named(tmp_path, content, error, message):
    with pytest.raises(error, match=message):
        body_of(in_gazebo(values={"gazebo.world": world_file(tmp_path, content)}))


def test_two_servers_stay_apart_and_on_loopback(tmp_path):
    with body_of(in_gazebo()) as first, body_of(in_gazebo()) as second:
        with pytest.raises(RunError, match=f"port {first.server.port}. Another run"):
            body_of(in_gazebo(values={"gazebo.port": first.server.port}))
        gz_model(first, "-m", "lamp", "-x", 1.0, "-y", 0.0, "-z", 0)
        wait_until(lambda: stand_still(first) or first.sources == ((1.0, 0.0),))
        second.advance(0.0, 0.0, second.arm_angle, 0.5)
        assert second.sources == ((2.5, 2.5),)
        listing = subprocess.check_output(["ss", "-Hltunp"], text=True).splitlines()
        ours = [f"pid={pid}," for pid in servers_in(tmp_path)]
    addresses = [line.split()[4] for line in listing if any(pid in line for pid in ours)]
    assert {address.rpartition(":")[0] for address in addresses} == {"127.0.0.1", "0.0.0.0%lo"}


@pytest.mark.ros
def test_killing_gz_sim_under_the_graph_leaves_a_readable_bag(tmp_path, cli_runs):
    command = [sys.executable, "-m", "esc_seeker", "simulate", *MODERN]
    command += ["--seeker", "forward_tuning", "--out", tmp_path / "run"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            wait_until(lambda: recorded_bytes(tmp_path / "run" / "bag") > 300_000, timeout=180)
            os.killpg(os.getpgid(servers_in(tmp_path)[0]), signal.SIGKILL)
            _, said = run.communicate(timeout=60)
        finally:
            run.kill()
    assert run.returncode == 1
    assert "gz sim was killed" in said and "during the run" in said and "Traceback" not in said
    assert cli_runs("analyze", tmp_path / "run" / "bag")[0]["duration"] > 0


def test_doctor_knows_it():
    starts, builds = check_gazebo("modern")
    assert starts.status is builds.status is Status.OK
    assert find_modern().version in starts.detail


@pytest.mark.ros
@pytest.mark.skipif(not shutil.which("ros2"), reason="the launch system is not installed")
def test_the_launch_file_reaches_the_lamp(tmp_path, ros_domain, monkeypatch, cli):
    """The nodes are installed, as colcon would, in a prefix that runs this checkout."""
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    (index / "esc_seeker").touch()
    (tmp_path / "lib/esc_seeker").mkdir(parents=True)
    for node in ("simulator", "seeker", "guard", "recorder", "markers"):
        script = tmp_path / "lib/esc_seeker" / node
        script.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m esc_seeker.nodes.{node} "$@"\n')
        script.chmod(0o755)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path), prepend=os.pathsep)
    command = ["ros2", "launch", data_dir() / "launch/sim.launch.py", "gazebo_version:=modern"]
    command += ["gui:=false", "seeker:=homing", "real_time_factor:=0", "record:=run"]
    said = subprocess.check_output(command, text=True, stderr=subprocess.STDOUT)
    assert f"Simulating with {find_modern().title()}" in said
    assert json.loads(cli("analyze", "run/bag", "--json").stdout)["runs"][0]["reached"]

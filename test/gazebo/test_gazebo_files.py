"""The robot's description, the worlds, the plugin's build and the installer. No server runs."""

import math
import shutil
from xml.etree import ElementTree as xml

import pytest
import yaml
from gazebo_helpers import world_file

from esc_seeker.errors import InputError, RunError
from esc_seeker.gazebo import install, plugin, process
from esc_seeker.gazebo.find import Gazebo, find_gazebo, require_gazebo
from esc_seeker.gazebo.robot import robot_description
from esc_seeker.gazebo.world import World, world_path
from esc_seeker.paths import data_dir
from esc_seeker.robot import burger, topics
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.layout import layout_of


def position(urdf, link):
    """Of a link's origin over base_footprint, with the arm ahead."""
    for joint in urdf.findall("joint"):
        if joint.find("child").get("link") == link:
            shift = map(float, joint.find("origin").get("xyz").split())
            parent = position(urdf, joint.find("parent").get("link"))
            return [a + b for a, b in zip(parent, shift, strict=True)]
    assert link == topics.BASE_FRAME
    return [0.0, 0.0, 0.0]


def test_the_urdf_has_the_dimensions_that_the_code_assumes():
    arm = resolve(values={"arm.length": 0.2, "arm.height": 0.3}).arm
    urdf = xml.fromstring(robot_description(arm))
    expected = {
        topics.SENSOR_FRAME: [0.2, 0, 0.3],
        topics.SCAN_FRAME: [burger.LIDAR_X, 0, burger.LIDAR_HEIGHT],
        "wheel_left_link": [0, burger.HALF_TRACK, burger.WHEEL_RADIUS],
    }
    for link, place in expected.items():
        assert position(urdf, link) == pytest.approx(place)
    moving = [each for each in urdf.findall("joint") if each.get("type") != "fixed"]
    assert [each.attrib for each in moving] == [{"name": topics.ARM_JOINT, "type": "revolute"}]
    masses = {each.get("name"): each.find("inertial/mass") for each in urdf.findall("link")}
    stock = ("base_link", "wheel_left_link", "wheel_right_link", "caster_back_link", "base_scan")
    assert math.fsum(float(masses[name].get("value")) for name in stock) == pytest.approx(1.002)


def test_rviz_shows_the_topics_of_the_graph():
    view = yaml.safe_load((data_dir() / "config" / "esc_seeker.rviz").read_text())
    manager = view["Visualization Manager"]
    assert manager["Global Options"]["Fixed Frame"] == topics.WORLD_FRAME
    shown = {each["Topic"]["Value"] for each in manager["Displays"] if "Topic" in each}
    assert shown == {"markers", topics.SCAN.name, topics.ESTIMATE.name}


def staged(name, folder, values=None):
    world = World(str(name))
    lamps = world.place_lamps(layout_of(resolve(values=values)))
    world.write(folder / "staged.world")
    return lamps, xml.parse(folder / "staged.world").find("world")


def test_sources_move_the_worlds_lamp_and_add_more(tmp_path):
    lamps, world = staged("open_floor", tmp_path, {"source.x": 1, "sources.b.y": -3})
    poses = {each.findtext("name"): each.findtext("pose") for each in world.findall("include")}
    assert [poses[name] for name in lamps] == ["1.0 2.5 0 0 0 0", "2.5 -3.0 0 0 0 0"]


def test_a_world_saved_from_a_run_loses_that_runs_robot_and_poses(tmp_path):
    models = "".join(
        f'<model name="{name}"/>' for name in ("burger", "scenario_wall_0", "lamp", "a")
    )
    _, world = staged(world_file(tmp_path, f"{models}<state>{models}</state>"), tmp_path)
    assert [each.get("name") for each in world.findall("model")] == ["lamp", "a"]
    assert [each.get("name") for each in world.findall("state/model")] == ["a"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_world_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = "\n" + world_path("walled_lab").read_text()
    (tmp_path / "w.world").write_text(text, encoding=encoding, newline="\r\n")
    (_, saved), (_, clean) = (
        staged(each, tmp_path) for each in (tmp_path / "w.world", "walled_lab")
    )
    assert xml.tostring(saved) == xml.tostring(clean)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: is not valid XML"),
        ('\n\n<sdf version="1.6">\n<world>\n</sdf>', "line 5: is not valid XML"),
        ('<robot name="a"/>', "is not a Gazebo world"),
        ('<sdf version="1.6"><model name="a"/></sdf>', "is not a Gazebo world"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><sdf/>', "XML entity"),
        (
            '<sdf version="1.6"><world><model name="lamp"><pose>1,5</pose></model></world></sdf>',
            "pose of 'lamp'.*six numbers",
        ),
    ],
)
def test_a_bad_world_file_is_refused(tmp_path, text, message):
    (tmp_path / "bad.world").write_text(text)
    with pytest.raises(InputError, match=f"bad.world.*{message}"):
        staged(tmp_path / "bad.world", tmp_path)


def test_an_unknown_world_lists_the_worlds():
    with pytest.raises(InputError, match="open_floor, walled_lab"):
        World("lab")


@pytest.fixture
def bare_machine(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.delenv("CXX", raising=False)
    (tmp_path / "bin").mkdir()

    def add_program(name, script=""):
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "bin" / name).chmod(0o755)

    return add_program


def fake_gazebo(prefix, release="11.10.2"):
    (prefix / "lib").mkdir(exist_ok=True)
    (prefix / "lib" / f"libgazebo.so.{release}").touch()
    (prefix / "lib" / "libgazebo.so.11").unlink(missing_ok=True)
    (prefix / "lib" / "libgazebo.so.11").symlink_to(f"libgazebo.so.{release}")
    return Gazebo(prefix, private=False)


def test_each_missing_tool_gives_its_install_command(tmp_path, bare_machine):
    with pytest.raises(RunError, match="make gazebo"):
        require_gazebo()
    gazebo = fake_gazebo(tmp_path)
    with pytest.raises(RunError, match=r"apt install g\+\+"):
        plugin.built_plugin(gazebo)
    bare_machine("g++")
    with pytest.raises(RunError, match="apt install libgazebo-dev"):
        plugin.built_plugin(gazebo)


def test_the_cache_key_follows_the_source_and_the_gazebo_version(tmp_path):
    sources = shutil.copytree(data_dir() / "gazebo", tmp_path / "sources")
    keys = [plugin.cache_key(fake_gazebo(tmp_path), sources) for _ in range(2)]
    (sources / "rays.hh").write_text("// changed")
    keys.append(plugin.cache_key(fake_gazebo(tmp_path), sources))
    keys.append(plugin.cache_key(fake_gazebo(tmp_path, "11.15.1"), sources))
    assert keys[0] == keys[1] and len(set(keys)) == 3


def test_the_installer_takes_a_system_package_and_then_does_nothing(tmp_path, bare_machine):
    bare_machine("apt-cache", "echo 'gazebo | 11.10.2+dfsg-1 | file:/mirror jammy/universe'")
    bare_machine("sudo", 'exec "$@"')
    bare_machine("apt-get", f'echo "$@" >> {tmp_path}/calls; /bin/cp "$0" {tmp_path}/bin/gzserver')
    assert install.install() == install.install() == find_gazebo() == Gazebo(tmp_path, False)
    assert (tmp_path / "calls").read_text() == "install -y gazebo libgazebo-dev g++\n"


def test_the_installer_finds_debians_mirror_among_others(bare_machine, monkeypatch):
    listed = "file:/vendor/ trixie\\nfile:/debian-security/ trixie-security\\nfile:/debian/ trixie"
    bare_machine("apt-get", f"printf '{listed}\\n'")
    system = {"ID": "debian", "VERSION_CODENAME": "trixie"}
    monkeypatch.setattr(install.platform, "freedesktop_os_release", lambda: system)
    assert install.debian_mirror() == "file:/debian/"
    system.update(ID="ubuntu", ID_LIKE="debian")
    with pytest.raises(RunError, match="built-in simulator"):
        install.debian_mirror()


def test_gazebo_ros_starts_the_server_where_it_is_installed(tmp_path, bare_machine, monkeypatch):
    gazebo, world = fake_gazebo(tmp_path), tmp_path / "a.world"
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    bare_machine("ros2")
    bare_machine("gzserver")
    assert process.server_command(gazebo, world, headless=True)[0] == gazebo.program("gzserver")
    (tmp_path / "share/gazebo_ros/launch").mkdir(parents=True)
    (tmp_path / "share/gazebo_ros/launch/gzserver.launch.py").touch()
    command = process.server_command(gazebo, world, headless=True)
    assert command[:4] == ["ros2", "launch", "gazebo_ros", "gzserver.launch.py"]
    assert {f"world:={world}", "init:=false"} <= set(command)

"""Choosing a Gazebo, and the world that is written for `gz sim`. No gz sim is needed."""

from xml.etree import ElementTree as xml

import pytest
from gazebo_helpers import FLOOR, world_file
from test_gazebo_files import bare_machine, fake_gazebo  # noqa: F401

from esc_seeker.doctor.findings import Status
from esc_seeker.doctor.gazebo import check_gazebo
from esc_seeker.errors import RunError
from esc_seeker.gazebo import install, modern_world
from esc_seeker.gazebo.choice import find_edition, require_edition
from esc_seeker.gazebo.modern import Modern
from esc_seeker.gazebo.world import World
from esc_seeker.launching import launch_choices as choices
from esc_seeker.paths import data_dir
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.layout import layout_of

ROBOT = """<model name="burger">
  <joint name="wheel_left_joint"><axis><xyz>0 0 1</xyz></axis></joint>
  <joint name="arm_joint">
    <axis><limit><upper>3.14</upper><effort>9</effort><velocity>5.97</velocity></limit></axis>
  </joint>
  <plugin name="light_source" filename="ours.so">
    <wheel_torque>1.4</wheel_torque><arm_torque>0.5</arm_torque>
  </plugin>
</model>"""


@pytest.fixture
def add_program(bare_machine, monkeypatch):  # noqa: F811
    monkeypatch.delenv("ROS_DISTRO", raising=False)
    return bare_machine


@pytest.mark.parametrize(
    ("answer", "title"),
    [
        ("8.14.0", "Gazebo Harmonic (gz sim 8.14.0)"),
        (r"10.0.0~pre1\n9.5.0", "Gazebo Jetty (gz sim 10.0.0~pre1)"),
        ("11.0.0", "gz sim 11.0.0"),
        ("7.9.0", None),
        ("This tool modifies various aspects of a running Gazebo simulation.", None),
    ],
)
def test_the_newest_gz_sim_from_harmonic_on_is_taken(add_program, answer, title):
    add_program("gz", f"printf '{answer}\\n'")
    found = find_edition("auto")
    assert (found and found.title()) == title


def test_the_setting_chooses_between_two_gazebos(add_program, tmp_path):
    add_program("gz", "echo 9.5.0")
    settings = choices.with_simulator(resolve(), "auto", False, pytest.fail)
    assert choices.simulator_title(settings) == "Gazebo Ionic (gz sim 9.5.0)"
    with pytest.raises(RunError, match=r"Classic is not installed.*auto for Gazebo Ionic"):
        require_edition("classic")
    add_program("gzserver")
    fake_gazebo(tmp_path)
    names = [require_edition(each).server_name for each in ("auto", "classic", "modern")]
    assert names == ["gzserver", "gzserver", "gz sim"]


@pytest.mark.parametrize(
    ("distro", "advice"), [("humble", "make gazebo"), ("lyrical", "ros-lyrical-gz-sim-vendor")]
)
def test_the_advice_suits_the_distribution(add_program, monkeypatch, distro, advice):
    monkeypatch.setenv("ROS_DISTRO", distro)
    with pytest.raises(RunError, match=advice):
        require_edition("auto")
    assert advice in next(check_gazebo()).mend


def test_make_gazebo_takes_ros_package_on_a_later_ubuntu(add_program, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DISTRO", "jazzy")
    monkeypatch.setattr(install.platform, "freedesktop_os_release", lambda: {"ID": "ubuntu"})
    add_program("sudo", 'exec "$@"')
    add_program("apt-get", f'echo "$@" >> {tmp_path}/calls')
    assert "Source ROS again" in install.install_either()
    add_program("gz", "echo 8.14.0")
    assert "Harmonic" in install.install_either()
    assert (tmp_path / "calls").read_text() == "install -y ros-jazzy-gz-sim-vendor cmake g++\n"


def test_doctor_names_each_thing_that_gz_sim_lacks(add_program):
    def last_finding():
        finding = list(check_gazebo())[-1]
        assert finding.status is Status.FAILED
        return f"{finding.detail} {finding.mend}"

    versions = 'test "$2" = --versions && echo 8.14.0 ||'
    add_program("gz", f"{versions} echo 'error while loading libdart' >&2")
    assert "libdart" in last_finding()
    add_program("gz", f"{versions} echo 'Gazebo Sim, version 8.14.0'")
    assert "apt install g++" in last_finding()
    add_program("g++")
    assert "apt install cmake" in last_finding()
    add_program("cmake", r"printf 'CMake Error at a:1\n  no gz-sim8\n' >&2; exit 1")
    assert "no gz-sim8" in last_finding() and "apt install libgz-sim8-dev" in last_finding()


def adapted(name, *, window=False):
    world, robot = World(name), xml.fromstring(ROBOT)
    world.aim_camera(layout_of(resolve()))
    modern_world.adapt(world.element, robot, 0.005, window=window)
    return world, robot


def names_of(parent):
    return [each.get("name").rpartition("::")[2] for each in parent.findall("plugin")]


def test_the_plugin_follows_the_physics_and_torque_alone_limits_the_motors():
    world, robot = adapted("walled_lab")
    assert names_of(world.element) == ["Physics", "UserCommands", "LightSource"]
    assert not robot.findall("plugin") and not world.element.findall("gui/plugin")
    (physics,) = world.element.findall("physics")
    assert {each.tag: each.text for each in physics} == {
        "max_step_size": "0.005",
        "real_time_factor": "0",
    }
    limits = [[(each.tag, each.text) for each in limit] for limit in robot.iter("limit")]
    assert limits == [[("effort", "1.4")], [("upper", "3.14"), ("effort", "0.5")]]


def test_the_window_has_the_view_and_the_tools_of_classics():
    world = adapted("open_floor", window=True)[0].element
    assert "SceneBroadcaster" in names_of(world)
    assert {"TransformControl", "WorldControl", "CameraTracking"} < set(names_of(world.find("gui")))
    assert world.findtext("gui/plugin/camera_pose") == world.findtext("gui/camera/pose") != ""


def test_a_world_saved_by_gz_sim_can_be_used_again(tmp_path):
    systems = ("ignition::gazebo::systems::Physics", "gz::sim::systems::Imu")
    content = "".join(f'<plugin name="{name}"/>' for name in (*systems, modern_world.PLUGIN_CLASS))
    content += '<gz:policies><a>true</a></gz:policies><gui><plugin name="Own"/></gui>'
    content += f"{FLOOR}<include><uri>file:///gone/robot</uri><name>burger</name></include>"
    content += '<model name="lamp"><pose degrees="true">0 0 0 0 0 90</pose></model>'
    world, _ = adapted(world_file(tmp_path, content, "saved.sdf"), window=True)
    world.place_lamps(layout_of(resolve()))
    world.write(tmp_path / "run.world")
    written = World(str(tmp_path / "run.world")).element
    assert names_of(written) == [
        "Imu",
        "Physics",
        "UserCommands",
        "SceneBroadcaster",
        "LightSource",
    ]
    assert names_of(written.find("gui")) == ["Own"]
    assert "gone" not in (tmp_path / "run.world").read_text()
    policies = [(each.tag, each.text) for tag in written if "policies" in tag.tag for each in tag]
    assert policies == [("include_server_config_plugins", "false")]
    assert written.findtext("model/pose[@degrees='true']") == "2.5 2.5 0 0 0 90"


def test_in_gazebos_window_every_seeker_goes_on_unless_told_otherwise():
    def until(gui, given):
        settings = resolve("paper", "homing", {"gazebo.gui": gui})
        return choices.going_on_in_window(settings, given, print).run.until

    assert until(True, "") == "time_limit"
    assert until(True, "arrived") == until(False, "") == "arrived"


def test_rosdep_needs_no_pip():
    keys = [each.text for each in xml.parse(data_dir() / "package.xml").findall("*")]
    assert "gz_sim_vendor" in keys
    assert not [key for key in keys if key.endswith("-pip")]


def test_rosdep_asks_for_the_bringup_only_where_it_is_released():
    (key,) = xml.parse(data_dir() / "package.xml").findall("*[.='turtlebot3_bringup']")
    distros = [each.removeprefix("$ROS_DISTRO == ") for each in key.get("condition").split(" or ")]
    assert distros == ["humble", "jazzy", "kilted"]


def test_each_server_is_told_to_stay_on_loopback_and_apart(tmp_path, monkeypatch):
    monkeypatch.setenv("GZ_IP", "0.0.0.0")
    gz = Modern(tmp_path / "gz", "8.14.0")
    assert gz.environment()["GZ_IP"] == "127.0.0.1"
    assert len({gz.address(port, tmp_path)["GZ_PARTITION"] for port in (1, 2)}) == 2

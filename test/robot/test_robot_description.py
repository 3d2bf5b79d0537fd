import re
from pathlib import Path

import pytest

from esc_seeker.errors import InputError
from esc_seeker.launching import bringup
from esc_seeker.launching.arguments import unknown_arguments
from esc_seeker.launching.robot import robot_graph, robot_scenarios, rosbag_command
from esc_seeker.launching.transport import udp_variables
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve, shipped

# As the stock file, it repeats its top key.
STOCK = """\
/**:
  turtlebot3_node:
    ros__parameters:
      sensors:
        illumination: 0
        ir: 0
/**:
  diff_drive_controller:
    ros__parameters: {}
"""


def names(graph):
    return {node.name for node in graph.nodes}


@pytest.mark.parametrize("seeker", shipped("seekers"))
def test_every_preset_suits_the_robot_which_waits_to_be_started(seeker, tmp_path):
    graph = robot_graph(resolve(robot_scenarios(), seeker), tmp_path)
    assert names(graph) == {"guard", "guard_standby", "seeker", "servo_dither", "photoresistor"}
    assert [node.name for node in graph.nodes if node.respawn] == ["guard", "guard_standby"]
    assert not graph.settings.graph.autostart
    assert "ROS_AUTOMATIC_DISCOVERY_RANGE" not in graph.environment


@pytest.mark.parametrize("scenario", ["lab", "room", "paper"])
def test_the_virtual_robot_stays_on_localhost_and_off_real_ports(scenario, tmp_path):
    values = {"servo.port": "/dev/ttyUSB1", "graph.lockstep": True}
    graph = robot_graph(resolve(robot_scenarios(scenario), values=values), tmp_path, virtual=True)
    assert "virtual_robot" in names(graph)
    assert graph.environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST"
    assert Path(graph.settings.servo.port).parent == tmp_path
    assert not graph.settings.graph.lockstep


def test_sound_is_left_to_the_users_driver(tmp_path):
    settings = resolve(robot_scenarios(), values={"field.kind": "sound"})
    assert "photoresistor" not in names(robot_graph(settings, tmp_path))
    lux_chip = resolve(robot_scenarios(), values={"photoresistor.enabled": False})
    assert "photoresistor" not in names(robot_graph(lux_chip, tmp_path))


@pytest.mark.parametrize(("scenario", "key"), [("paper", "wheel_limit"), ("lab", "latch_after")])
def test_a_simulations_saved_settings_are_refused(scenario, key, tmp_path):
    saved = tmp_path / "settings.yaml"
    saved.write_text(settings_yaml(resolve(scenario).flat()))
    with pytest.raises(InputError, match=f"guard.{key} is 0"):
        robot_graph(resolve(robot_scenarios(), params_file=saved), tmp_path)


def test_a_baud_rate_that_cannot_work_is_refused():
    with pytest.raises(InputError, match=r"servo\.baud is 9600, but must be one of 57600"):
        resolve(robot_scenarios(), values={"servo.baud": 9600})


def test_rosbag_takes_this_robots_topics_and_no_others():
    pattern = rosbag_command(Path("bag"), "tb")[-1]
    offered = ["/tb/odom", "/diagnostics", "/odom", "/tb2/odom", "/tb/odom_raw"]
    assert [name for name in offered if re.search(pattern, name)] == offered[:2]


def test_illumination_is_switched_on_and_both_blocks_survive(tmp_path):
    (tmp_path / "stock.yaml").write_text(STOCK)
    copy = bringup.with_illumination(tmp_path / "stock.yaml", tmp_path)
    assert copy.read_text() == STOCK.replace("illumination: 0", "illumination: 1")


def test_a_bringup_file_without_the_sensor_is_refused(tmp_path):
    (tmp_path / "own.yaml").write_text(STOCK.replace("illumination", "# illumination"))
    with pytest.raises(InputError, match=r"own\.yaml has no line"):
        bringup.with_illumination(tmp_path / "own.yaml", tmp_path)


def test_humble_has_its_own_bringup_file_except_in_old_releases(tmp_path):
    common, own = tmp_path / "param/burger.yaml", tmp_path / "param/humble/burger.yaml"
    assert bringup.stock_parameters(tmp_path, {"ROS_DISTRO": "humble"}) == common
    own.parent.mkdir(parents=True)
    own.touch()
    assert bringup.stock_parameters(tmp_path, {"ROS_DISTRO": "humble"}) == own
    assert bringup.stock_parameters(tmp_path, {"ROS_DISTRO": "jazzy"}) == common


def test_the_bringups_variables_are_filled_in_or_asked_for():
    assert bringup.bringup_variables({"LDS_MODEL": "LDS-02"}) == {"TURTLEBOT3_MODEL": "burger"}
    with pytest.raises(InputError, match="export LDS_MODEL"):
        bringup.bringup_variables({})
    with pytest.raises(InputError, match="only the burger"):
        bringup.bringup_variables({"LDS_MODEL": "LDS-02", "TURTLEBOT3_MODEL": "waffle"})


def test_an_adapter_on_the_lidars_port_is_refused(tmp_path):
    port = (tmp_path / "ttyUSB0").resolve()
    (tmp_path / "u2d2").symlink_to(port)
    bringup.check_lidar_port(str(tmp_path / "u2d2"), "LDS-02", port)
    with pytest.raises(InputError, match="plug in the lidar first"):
        bringup.check_lidar_port(str(tmp_path / "u2d2"), "LDS-01", port)


def test_another_model_is_refused_whoever_starts_the_bringup(monkeypatch, tmp_path):
    monkeypatch.setenv("TURTLEBOT3_MODEL", "waffle_pi")
    with pytest.raises(InputError, match=r"waffle_pi.*only the burger"):
        robot_graph(resolve(robot_scenarios()), tmp_path)
    assert robot_graph(resolve(robot_scenarios("lab")), tmp_path, virtual=True)


@pytest.mark.parametrize(
    ("given", "typed", "ending"),
    [
        ("heading", True, "'heading'. Did you mean heading_deg?"),
        ("heading", False, "'heading'. Did you mean heading_deg?"),
        ("guard.timeout", True, "Settings go in a params_file."),
        ("colour", True, "Its arguments are seeker, heading_deg."),
        ("colour", False, None),  # an including launch file's own
        ("launch-prefix", True, None),
        ("seeker", True, None),
    ],
)
def test_a_stray_launch_argument_is_warned_of(given, typed, ending):
    found = list(unknown_arguments([given], [f"{given}:=90"] * typed, ["seeker", "heading_deg"]))
    assert [each.endswith(ending) for each in found] == [True] * bool(ending)


def test_the_robots_nodes_use_udp_unless_the_user_has_chosen():
    assert "FASTRTPS_DEFAULT_PROFILES_FILE" in udp_variables({"ROS_DISTRO": "humble"})
    assert Path(udp_variables({})["FASTDDS_DEFAULT_PROFILES_FILE"]).is_file()
    own_profile = {"FASTRTPS_DEFAULT_PROFILES_FILE": "lab.xml"}
    assert udp_variables(own_profile) == {"FASTDDS_BUILTIN_TRANSPORTS": "UDPv4"}
    assert not udp_variables({"FASTDDS_BUILTIN_TRANSPORTS": "DEFAULT"})

"""A seeker on a TurtleBot3 Burger: the stock bringup, the drivers, the guard and a recording."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import (
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    SetEnvironmentVariable,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.logging import get_logger

from esc_seeker.errors import InputError
from esc_seeker.hardware.adapters import find_adapter
from esc_seeker.hardware.servo_bus import PortError
from esc_seeker.launching import actions as launching
from esc_seeker.launching import bringup
from esc_seeker.launching.launch_choices import claim_namespace, flag
from esc_seeker.launching.robot import check_robot, robot_graph, robot_scenarios, rosbag_command
from esc_seeker.settings import Settings
from esc_seeker.sim.layout import layout_of

ARGUMENTS = {
    "seeker": ("rotating", "A preset's name, a preset file, module:Class or file.py."),
    "params_file": ("", "YAML with any settings. It overrides robot.yaml and the preset."),
    "autostart": ("false", "true sets off without a call to seeker/start."),
    "record": ("true", "true records a bag under runs/. Any other text names a new folder."),
    "namespace": ("", "For every node and topic, those of the bringup included."),
    "servo_port": ("", "The servo's adapter. By default, the one U2D2 that is plugged in."),
    "bringup": ("true", "false joins a bringup that runs already, with illumination enabled."),
    "usb_port": ("/dev/ttyACM0", "The OpenCR's port, for the bringup."),
    "tb3_param_dir": ("", "Your own parameter file for the bringup. By default, the stock one."),
    "fake_hardware": ("false", "true runs the same drivers on a virtual robot, on localhost."),
    "scenario": ("lab", "The virtual robot's world: lab, room, or a scenario file."),
    "heading_deg": ("", "The virtual robot's heading at the start. By default, the scenario's."),
}
SETTING_OF_ARGUMENT = {
    "autostart": "graph.autostart",
    "servo_port": "servo.port",
    "heading_deg": "start.heading_deg",
}


def share_of(package: str) -> Path | None:
    try:
        return Path(get_package_share_directory(package))
    except PackageNotFoundError:
        return None


def refuse_second_launch(_: str) -> None:
    raise InputError("Another launch of esc_seeker runs in this ROS domain. End that one first.")


def stock_bringup(given: dict[str, str], settings: Settings, namespace: str, scratch: Path) -> Any:
    share = share_of("turtlebot3_bringup")
    if share is None:
        raise InputError(
            "turtlebot3_bringup is not installed here. Launch this on the robot, or try it with"
            f" fake_hardware:=true. To install it: {bringup.HOW_TO_INSTALL}"
        )
    variables = bringup.bringup_variables(os.environ)
    with contextlib.suppress(PortError):  # the driver says so, and waits for it
        bringup.check_lidar_port(find_adapter(settings.servo.port), os.environ["LDS_MODEL"])
    own = given["tb3_param_dir"]
    parameters = Path(own).expanduser() if own else bringup.stock_parameters(share, os.environ)
    include = IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(share / "launch" / "robot.launch.py")),
        launch_arguments={
            "usb_port": given["usb_port"],
            "tb3_param_dir": str(bringup.with_illumination(parameters, scratch)),
            "namespace": namespace,
            "use_sim_time": "false",
        }.items(),
    )
    # The group keeps the namespace that bringup pushes from being added to our nodes' own.
    return GroupAction([*(SetEnvironmentVariable(*each) for each in variables.items()), include])


def start(context: LaunchContext) -> list[Any]:
    given = launching.arguments_given(context, ARGUMENTS)
    virtual = flag("fake_hardware", given["fake_hardware"])
    scenarios = robot_scenarios(given["scenario"] if virtual else None)
    settings = launching.settings_from_arguments(given, scenarios, SETTING_OF_ARGUMENT)
    check_robot(settings, virtual=virtual)
    say = get_logger("esc_seeker").info if virtual else refuse_second_launch
    namespace, claim = claim_namespace(launching.checked_namespace(given["namespace"]), say)
    scratch, clean_up = launching.scratch_folder()
    actions = [clean_up, launching.at_shutdown(claim.close)]
    if virtual:
        layout_of(settings)  # refuses a bad layout before a folder is made
    elif flag("bringup", given["bringup"]):
        actions.append(stock_bringup(given, settings, namespace, scratch))

    bag = launching.bag_from_argument(given["record"])
    has_rosbag = bool(shutil.which("ros2") and share_of("ros2bag"))
    own_bag = None if has_rosbag else bag
    graph = robot_graph(settings, scratch, virtual=virtual, bag=own_bag, namespace=namespace)
    if bag and has_rosbag:
        recorder = ExecuteProcess(
            cmd=rosbag_command(bag, namespace),
            name="rosbag",
            prefix=launching.tied_to_launch(),
            additional_env=dict(graph.environment),
            output="screen",
            sigterm_timeout="60",  # after SIGTERM the bag would have no metadata
        )
        actions.append(recorder)
    return [*actions, *launching.actions_of(graph)]


def generate_launch_description() -> LaunchDescription:
    return launching.description(ARGUMENTS, start)

"""A seeker, the guard and a simulated TurtleBot3."""

from typing import Any

from ament_index_python.packages import get_packages_with_prefixes
from launch import LaunchContext, LaunchDescription
from launch.logging import get_logger
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from esc_seeker.experiments.backends import check_backend
from esc_seeker.gazebo.robot import robot_description
from esc_seeker.launching import actions as launching
from esc_seeker.launching import launch_choices as choices
from esc_seeker.launching.description import Graph
from esc_seeker.launching.isolation import loopback_variables
from esc_seeker.launching.simulation import simulation_graph
from esc_seeker.paths import data_dir
from esc_seeker.robot import topics

ARGUMENTS = {
    "seeker": ("rotating", "A preset's name, a preset file, module:Class or file.py."),
    "scenario": ("paper", "paper, acoustic, lab, room, or a scenario file."),
    "params_file": ("", "YAML with any settings. It overrides the scenario and the preset."),
    "heading_deg": ("", "The robot's heading at the start. By default, the scenario's."),
    "source_x": ("", "The source's position in metres. By default, the scenario's."),
    "source_y": ("", "The source's position in metres. By default, the scenario's."),
    "real_time_factor": ("", "1, the default, is real time. 0 is as fast as it can."),
    "namespace": ("", "For every node and topic."),
    "record": ("false", "true records a bag under runs/. Any other text names a new folder."),
    "simulator": ("auto", "gazebo, builtin, or auto: Gazebo where it is installed."),
    "gazebo_version": ("", "classic or modern (gz sim). By default, whichever is installed."),
    "world": ("", "For Gazebo: open_floor, the default, walled_lab, or a world file."),
    "gui": ("true", "Open Gazebo's window, or RViz for the built-in simulator."),
    "rviz": ("false", "Open RViz beside Gazebo too."),
    "until": ("", "reached, arrived or time_limit. By default, time_limit in Gazebo's window."),
    "localhost_only": ("true", "false lets other machines in, and could drive a real robot."),
}
SETTING_OF_ARGUMENT = {
    "heading_deg": "start.heading_deg",
    "source_x": "source.x",
    "source_y": "source.y",
    "real_time_factor": "graph.real_time_factor",
    "gazebo_version": "gazebo.version",
    "world": "gazebo.world",
    "until": "run.until",
}


def start(context: LaunchContext) -> list[Any]:
    say = get_logger("esc_seeker").info
    given = launching.arguments_given(context, ARGUMENTS)
    settings = launching.settings_from_arguments(given, given["scenario"], SETTING_OF_ARGUMENT)
    window, rviz = choices.has_window(given["gui"], say), choices.flag("rviz", given["rviz"])
    settings = choices.with_simulator(settings, given["simulator"], window, say)
    if given["world"] and settings.run.simulator != "gazebo":
        say("Only Gazebo reads world:=. The built-in simulator has the scenario's obstacles alone.")
    settings = choices.going_on_in_window(settings, given["until"], say)
    check_backend(settings, through_ros=True)  # before a folder is made
    say(f"Simulating with {choices.simulator_title(settings)}.")

    namespace, claim = choices.claim_namespace(launching.checked_namespace(given["namespace"]), say)
    is_local = choices.flag("localhost_only", given["localhost_only"])
    bag = launching.bag_from_argument(given["record"])
    environment = loopback_variables() if is_local else {}
    graph = simulation_graph(settings, bag, environment, namespace, markers=True)
    return [
        launching.at_shutdown(claim.close),
        *launching.actions_of(graph),
        *display_nodes(graph, say, rviz=rviz or (window and not settings.gazebo.gui)),
    ]


def display_nodes(graph: Graph, say: choices.Say, *, rviz: bool) -> list[Node]:
    """robot_state_publisher and RViz, each where it is installed."""

    def node(package: str, parameters: dict[str, Any], *arguments: str) -> Node:
        return Node(
            package=package,
            executable=package,
            exec_name=package,
            prefix=launching.tied_to_launch(),
            namespace=graph.namespace or None,
            arguments=arguments,
            parameters=[{"use_sim_time": True, **parameters}],
            remappings=[
                ("/tf", "tf"),
                ("/tf_static", "tf_static"),
                ("joint_states", topics.ARM.name),
            ],
            additional_env=dict(graph.environment),
        )

    installed, nodes = get_packages_with_prefixes(), []
    if "robot_state_publisher" in installed:
        urdf = ParameterValue(robot_description(graph.settings.arm), value_type=str)
        nodes.append(node("robot_state_publisher", {"robot_description": urdf}))
    if rviz and "rviz2" in installed:
        nodes.append(node("rviz2", {}, "-d", str(data_dir() / "config" / "esc_seeker.rviz")))
    elif rviz:
        say("RViz is not installed. For its window: sudo apt install ros-$ROS_DISTRO-rviz2")
    return nodes


def generate_launch_description() -> LaunchDescription:
    return launching.description(ARGUMENTS, start)

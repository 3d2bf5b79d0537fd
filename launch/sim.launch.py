"""A seeker, the guard and a simulated TurtleBot3."""

from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from esc_seeker.graph import launching
from esc_seeker.graph.isolation import loopback_variables
from esc_seeker.graph.simulation import simulation_graph
from esc_seeker.sim.layout import layout_of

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
    "simulator": ("builtin", "What moves the robot."),
    "localhost_only": ("true", "false lets other machines in, and could drive a real robot."),
}
SETTING_OF_ARGUMENT = {
    "heading_deg": "start.heading_deg",
    "source_x": "source.x",
    "source_y": "source.y",
    "real_time_factor": "graph.real_time_factor",
    "simulator": "run.simulator",
}


def start(context: LaunchContext) -> list[Any]:
    given = {name: context.launch_configurations[name] for name in ARGUMENTS}
    settings = launching.settings_from_arguments(given, given["scenario"], SETTING_OF_ARGUMENT)
    layout_of(settings)  # refuses a bad layout before a folder is made
    namespace = launching.checked_namespace(given["namespace"])
    environment = {} if given["localhost_only"].lower() == "false" else loopback_variables()
    bag = launching.bag_from_argument(given["record"])
    return launching.actions_of(simulation_graph(settings, bag, environment, namespace))


def generate_launch_description() -> LaunchDescription:
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])

"""What `gz sim` needs in a world beyond what Classic does: its systems, and the window's parts."""

import re
from xml.etree import ElementTree as xml

from esc_seeker.gazebo.sdf import add, replace_physics

PLUGIN_CLASS = "esc_seeker::LightSource"
SYSTEMS = {
    "gz::sim::systems::Physics": "gz-sim-physics-system",
    "gz::sim::systems::UserCommands": "gz-sim-user-commands-system",
    "gz::sim::systems::SceneBroadcaster": "gz-sim-scene-broadcaster-system",
}
# The window's parts that draw the scene, select things and follow the mouse. They have no panel.
UNSEEN_PARTS = (
    *("GzSceneManager", "InteractiveViewControl", "CameraTracking"),
    *("SelectEntities", "EntityContextMenuPlugin"),
)
_OLD_NAMESPACE = re.compile(r"^(ignition|gz)::gazebo::")


def adapt(world: xml.Element, robot: xml.Element, step: float, *, window: bool) -> None:
    physics = replace_physics(world, "dart", step)
    add(physics, "real_time_factor", 0)  # as fast as the plugin allows
    (light_source,) = robot.findall("plugin")
    _limit_motors(robot, light_source)
    _add_systems(world, window=window)
    # Systems run in the order of the world's list, and this one must follow the physics.
    robot.remove(light_source)
    light_source.set("name", PLUGIN_CLASS)
    world.append(light_source)
    if window:
        _add_window(world)


def _limit_motors(robot: xml.Element, light_source: xml.Element) -> None:
    """Torque is their one limit, as in Classic."""
    for joint in robot.findall("joint"):
        motor = "arm" if joint.get("name") == "arm_joint" else "wheel"
        for limit in joint.findall("axis/limit"):
            for given in (*limit.findall("effort"), *limit.findall("velocity")):
                limit.remove(given)
        add(joint, "axis/limit/effort", light_source.findtext(f"{motor}_torque"))


def _add_systems(world: xml.Element, *, window: bool) -> None:
    """The world's own copies of ours go, and its other systems stay."""
    for given in world.findall("plugin"):
        if _OLD_NAMESPACE.sub("gz::sim::", given.get("name", "")) in (*SYSTEMS, PLUGIN_CLASS):
            world.remove(given)
    for name, library in SYSTEMS.items():
        if name.endswith("SceneBroadcaster") and not window:
            continue
        system = xml.SubElement(world, "plugin", name=name, filename=library)
        if name.endswith("Physics"):
            add(system, "contacts/include_entity_names", "false")  # they would cost time
    # From Ionic on, the default systems would load beside these.
    for policies in [each for each in world if each.tag == "gz:policies"]:
        world.remove(policies)
    xml.SubElement(world, "gz:policies")
    add(world, "gz:policies/include_server_config_plugins", "false")


def _add_window(world: xml.Element) -> None:
    """A view from the world's <camera>, a pause button, and the tool that drags the lamp."""
    gui = world.find("gui")
    assert gui is not None  # aim_camera has made one
    if gui.find("plugin") is not None:
        return
    add(world, "gz:policies/include_gui_default_plugins", "false")  # they would overlap these
    view = _part(gui, "MinimalScene", state="docked")
    view.set("name", "3D View")
    add(view, "gz-gui/title", "3D View")
    add(view, "engine", "ogre2")
    add(view, "scene", "scene")
    for tag, given in (
        ("camera_pose", "gui/camera/pose"),
        ("ambient_light", "scene/ambient"),
        ("background_color", "scene/background"),
    ):
        if text := world.findtext(given):
            add(view, tag, text)
    for name in UNSEEN_PARTS:
        _part(gui, name, width=5, height=5)
    _part(gui, "TransformControl", x=0, y=0, width=250, height=50)
    buttons = _part(gui, "WorldControl", x=0, y=50, width=121, height=72, z=1)
    add(buttons, "play_pause", "true")
    add(buttons, "start_paused", "false")


def _part(gui: xml.Element, name: str, state: str = "floating", **place: float) -> xml.Element:
    part = xml.SubElement(gui, "plugin", name=name, filename=name)
    properties = [("string", "state", state), ("bool", "showTitleBar", "false")]
    properties += [("double", key, str(value)) for key, value in place.items()]
    for kind, key, value in properties:
        add(part, "gz-gui/property", value).attrib.update(type=kind, key=key)
    return part

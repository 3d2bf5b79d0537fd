"""Small builders for SDF, Gazebo's XML."""

import math
from xml.etree import ElementTree as xml

from esc_seeker.settings.scenario import Obstacle


def add(parent: xml.Element, path: str, *values: object) -> xml.Element:
    """Append the last tag of a path such as `ode/solver/iters`, making the others if need be."""
    *branches, leaf = path.split("/")
    for tag in branches:
        branch = parent.find(tag)
        parent = xml.SubElement(parent, tag) if branch is None else branch
    element = xml.SubElement(parent, leaf)
    element.text = " ".join(map(str, values))
    return element


def add_paint(visual: xml.Element, rgba: str) -> None:
    add(visual, "material/ambient", rgba)
    add(visual, "material/diffuse", rgba)


def replace_physics(world: xml.Element, engine: str, step: float) -> xml.Element:
    for given in world.findall("physics"):
        world.remove(given)
    physics = xml.SubElement(world, "physics", type=engine)
    add(physics, "max_step_size", step)
    return physics


def obstacle_model(name: str, obstacle: Obstacle, rgba: str) -> xml.Element:
    model = xml.Element("model", name=name)
    add(model, "static", "true")
    yaw = math.radians(obstacle.yaw_deg)
    add(model, "pose", obstacle.x, obstacle.y, obstacle.height / 2, 0, 0, yaw)
    link = xml.SubElement(model, "link", name="body")
    collision = xml.SubElement(link, "collision", name="solid")
    visual = xml.SubElement(link, "visual", name="look")
    for part in (collision, visual):
        if obstacle.shape == "pillar":
            add(part, "geometry/cylinder/radius", obstacle.length / 2)
            add(part, "geometry/cylinder/length", obstacle.height)
        else:
            add(part, "geometry/box/size", obstacle.length, obstacle.width, obstacle.height)
    add_paint(visual, rgba)
    return model

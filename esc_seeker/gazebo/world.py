"""Read a world file, and set a scenario in it: lamps, obstacles, the robot and the camera."""

import math
from contextlib import suppress
from itertools import count
from pathlib import Path
from xml.etree import ElementTree as xml
from xml.parsers import expat

from esc_seeker.errors import InputError
from esc_seeker.gazebo.robot import ROBOT_NAME
from esc_seeker.gazebo.sdf import add, obstacle_model
from esc_seeker.inputs.text import parse_number, read_text, shown, suggestion
from esc_seeker.paths import data_dir
from esc_seeker.sim.layout import Layout

MAX_WORLD_BYTES = 16 * 1024 * 1024
LAMP_URI = "model://esc_seeker_lamp"
# The models that a run adds. A world saved from Gazebo's window holds those of its own run.
SCENARIO_PREFIX = "scenario_"
# The robot starts this far into the floor, or it would fall for one step and bounce.
TYRE_SQUASH = 1e-4
WALL_PAINT, TALL_PAINT, LOW_PAINT = "0.85 0.85 0.82 1", "0.3 0.45 0.6 1", "0.72 0.53 0.32 1"


def worlds_dir() -> Path:
    return data_dir() / "worlds"


def world_path(name: str) -> Path:
    """The file of a world of this package, or the user's own."""
    shipped = {path.stem: path for path in sorted(worlds_dir().glob("*.world"))}
    with suppress(OSError, RuntimeError):  # too long a name, or an unknown ~user
        if name not in shipped and (own := Path(name).expanduser()).is_file():
            return own.resolve()
    path = shipped.get(name.removesuffix(".world"))
    if path is None:
        raise InputError(
            f"gazebo.world: {shown(name, 200)} is neither a world nor a file."
            f"{suggestion(name, shipped)} The worlds are {', '.join(shipped)}."
        )
    return path


class World:
    """A world file in memory. The file itself is never changed."""

    def __init__(self, name: str) -> None:
        self.path = world_path(name)
        self._sdf = _parsed(self.path)
        world = self._sdf.find("world")
        if self._sdf.tag != "sdf" or world is None or "version" not in self._sdf.attrib:
            raise InputError(
                f'{self.path}: is not a Gazebo world. It needs <sdf version="1.6"> with a <world>'
                f" inside, as in {world_path('open_floor')}."
            )
        self.element = world
        for parent in (world, *world.findall("state")):
            for model in (*parent.findall("model"), *parent.findall("include")):
                if _name_of(model) == ROBOT_NAME or _name_of(model).startswith(SCENARIO_PREFIX):
                    parent.remove(model)

    def place_lamps(self, layout: Layout) -> list[str]:
        """Move the first lamps to the sources, adding any that lack. Returns their names."""
        lamps = [each for each in self._models() if _name_of(each).startswith("lamp")]
        taken = set(map(_name_of, lamps))
        free_names = (name for number in count(1) if (name := f"lamp_{number}") not in taken)
        while len(lamps) < len(layout.sources):
            lamps.append(self._include(LAMP_URI, next(free_names)))
        for lamp, source in zip(lamps, layout.sources, strict=False):
            self._move(lamp, source.x, source.y)
        return [_name_of(lamp) for lamp in lamps[: len(layout.sources)]]

    def add_obstacles(self, layout: Layout, sensor_height: float) -> None:
        for index, wall in enumerate(layout.walls):
            self.element.append(obstacle_model(f"{SCENARIO_PREFIX}wall_{index}", wall, WALL_PAINT))
        for index, each in enumerate(layout.obstacles):
            paint = TALL_PAINT if each.height >= sensor_height else LOW_PAINT
            self.element.append(
                obstacle_model(f"{SCENARIO_PREFIX}{each.shape}_{index}", each, paint)
            )

    def add_robot(self, model: Path, layout: Layout) -> None:
        robot = self._include(f"file://{model}", ROBOT_NAME)
        add(robot, "pose", layout.x, layout.y, -TYRE_SQUASH, 0, 0, layout.yaw)

    def aim_camera(self, layout: Layout) -> None:
        """Look over the robot's shoulder at the lamp, unless the world has a view of its own."""
        if self.element.find("gui/camera") is not None:
            return
        source = layout.sources[0]
        dx, dy = source.x - layout.x, source.y - layout.y
        yaw, back = math.atan2(dy, dx) + 0.6, 1.5 + 0.45 * math.hypot(dx, dy)
        x = layout.x + 0.35 * dx - back * math.cos(yaw)
        y = layout.y + 0.35 * dy - back * math.sin(yaw)
        camera = add(self.element, "gui/camera")
        camera.set("name", "user_camera")
        add(camera, "pose", x, y, 0.65 * back, 0, math.atan(0.65), yaw)

    def write(self, path: Path) -> None:
        xml.ElementTree(self._sdf).write(path, encoding="utf-8")

    def _models(self) -> list[xml.Element]:
        return [each for each in self.element if each.tag in ("model", "include")]

    def _include(self, uri: str, name: str) -> xml.Element:
        include = xml.SubElement(self.element, "include")
        add(include, "uri", uri)
        add(include, "name", name)
        return include

    def _move(self, lamp: xml.Element, x: float, y: float) -> None:
        name = _name_of(lamp)
        given = (lamp.findtext("pose") or "").split() or ["0"] * 6
        if len(given) != 6 or None in map(parse_number, given):
            raise InputError(
                f"{self.path}: the pose of {shown(name)} is {shown(' '.join(given))}, but must be"
                " six numbers: x y z roll pitch yaw."
            )
        in_degrees = lamp.find("pose[@degrees='true']") is not None
        for pose in lamp.findall("pose"):
            lamp.remove(pose)
        add(lamp, "pose", x, y, *given[2:]).attrib = {"degrees": "true"} if in_degrees else {}
        if lamp.tag == "include" and lamp.find("name") is None:
            add(lamp, "name", name)
        for state in self.element.findall("state"):  # a saved state would move it back
            for saved in state.findall("model"):
                if _name_of(saved) == name:
                    state.remove(saved)


def _parsed(path: Path) -> xml.Element:
    text = read_text(path, MAX_WORLD_BYTES)
    if "<!ENTITY" in text:
        raise InputError(f"{path}: declares an XML entity, which Gazebo does not read. Remove it.")
    body = text.lstrip()  # XML allows nothing before its declaration, but Gazebo does
    # With no namespaces: modern worlds have tags such as <gz:policies>, and declare no `gz`.
    parser, tree = expat.ParserCreate(), xml.TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
    parser.CharacterDataHandler = tree.data
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        line = error.lineno + text[: len(text) - len(body)].count("\n")
        reason = expat.ErrorString(error.code)
        raise InputError(f"{path}, line {line}: is not valid XML ({reason}). Correct it.") from None
    return tree.close()


def _name_of(model: xml.Element) -> str:
    uri = (model.findtext("uri") or "").strip().rstrip("/")
    by_uri = "lamp" if uri == LAMP_URI else uri.rpartition("/")[2]
    return (model.get("name") or model.findtext("name") or by_uri).strip()

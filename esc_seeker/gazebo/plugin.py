"""How the plugin is compiled for Gazebo Classic."""

from pathlib import Path

from esc_seeker.errors import RunError
from esc_seeker.gazebo import building
from esc_seeker.gazebo.find import Gazebo
from esc_seeker.paths import data_dir

# Gazebo 11's headers count on <cstdint> coming with other headers, as it did before GCC 13.
FLAGS = (*building.FLAGS, "-include", "cstdint", "-DESC_SEEKER_CLASSIC")
# By version, since Humble's other Gazebo puts newer ones beside them.
HEADER_FOLDERS = (
    *("gazebo-11", "sdformat-9*", "ignition/cmake2", "ignition/common3"),
    *("ignition/fuel_tools4", "ignition/math6", "ignition/msgs5", "ignition/transport8"),
)


def built_plugin(gazebo: Gazebo) -> Path:
    sources = data_dir() / "gazebo"

    def build(library: Path) -> None:
        # Gazebo's own libraries are not linked: gzserver has them loaded before the plugin.
        source = sources / "classic" / "light_source.cc"
        command = [*compile_command(gazebo), str(source), "-o", str(library)]
        building.run_tool(command, _headers_fix(gazebo))

    return building.built_once(cache_key(gazebo, sources), build)


def cache_key(gazebo: Gazebo, sources: Path) -> str:
    return building.key_of((gazebo.library(), FLAGS), sources)


def compile_command(gazebo: Gazebo) -> list[str]:
    """Raises, with the install command, if the compiler or Gazebo's headers are missing."""
    compiler, include = building.compiler(), gazebo.prefix / "include"
    if not (include / "gazebo-11" / "gazebo" / "gazebo_config.h").is_file():
        raise RunError(f"Gazebo's headers are not in {include}. {_headers_fix(gazebo)}")
    folders = [folder for pattern in HEADER_FOLDERS for folder in sorted(include.glob(pattern))]
    return [*compiler, *FLAGS, *(f"-I{folder}" for folder in (*folders, include))]


def _headers_fix(gazebo: Gazebo) -> str:
    if gazebo.private:
        return f"Delete {gazebo.prefix.parent} and run `make gazebo` again."
    return "Run: sudo apt install libgazebo-dev"

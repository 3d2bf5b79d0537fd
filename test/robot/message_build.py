"""Build SensorState and TFMessage with the rosidl generators, where ROS comes from wheels.

The wheels hold the generators and the headers, but no turtlebot3_msgs, tf2_msgs or ament_cmake.
"""

import importlib.util
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

SENSOR_STATE = (
    "std_msgs/Header header",
    "uint8 bumper",
    "float32 cliff",
    "float32 sonar",
    "float32 illumination",
    "uint8 led",
    "uint8 button",
    "bool torque",
    "int32 left_encoder",
    "int32 right_encoder",
    "float32 battery",
)
USED = ("std_msgs", "geometry_msgs")
SUPPORTS = ("c", "fastrtps_c", "introspection_c")
PREFIX = Path(sys.prefix)


def build_sensor_state(folder):
    return _build(folder, "turtlebot3_msgs", "SensorState", SENSOR_STATE)


def build_tf_message(folder):
    return _build(folder, "tf2_msgs", "TFMessage", ["geometry_msgs/TransformStamped[] transforms"])


def _build(folder, package, message, fields):
    """Build into `folder`, and return the variables under which a child can import the type."""
    if importlib.util.find_spec(package):
        return {}
    (folder / "msg").mkdir()
    (folder / "msg" / f"{message}.msg").write_text("\n".join(fields) + "\n")
    environment = {**os.environ, "AMENT_PREFIX_PATH": str(PREFIX)}
    subprocess.run(
        [sys.executable, __file__, folder, package, message], env=environment, check=True
    )
    library = _compile(folder, package)
    for name in SUPPORTS:
        (folder / package / f"{package}_s__rosidl_typesupport_{name}.so").symlink_to(library)
        (folder / f"lib{package}__rosidl_typesupport_{name}.so").symlink_to(library)
    return {
        name: os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
        for name in ("PYTHONPATH", "LD_LIBRARY_PATH")
    }


def _generate(folder, package, message):
    """Call the generators' classes: the wheels list each twice, which `rosidl generate` refuses."""
    from rosidl_adapter.msg import convert_msg_to_idl
    from rosidl_generator_c.cli import GenerateC
    from rosidl_generator_py.cli import GeneratePython
    from rosidl_generator_type_description.cli import HashTypeDescription
    from rosidl_typesupport_c.cli import GenerateCTypesupport
    from rosidl_typesupport_fastrtps_c.cli import GenerateFastRTPSCTypesupport
    from rosidl_typesupport_introspection_c.cli import GenerateIntrospectionCTypesupport

    convert_msg_to_idl(folder, package, Path(f"msg/{message}.msg"), folder / "msg")
    includes = [PREFIX / "share" / name for name in (*USED, "builtin_interfaces")]
    job = (package, [f"{folder}:msg/{message}.idl"], includes, folder / package)
    hashes = HashTypeDescription("hash").generate_type_hashes(*job)
    GenerateC("c").generate(*job, type_description_files=hashes)
    GeneratePython("py").generate(*job)
    GenerateCTypesupport("c").generate(*job)
    GenerateFastRTPSCTypesupport("fastrtps").generate(*job)
    GenerateIntrospectionCTypesupport("introspection").generate(*job)


def _compile(folder, package):
    """One library serves as every type support and as the Python extension."""
    sources = [*(folder / package).rglob("*.c"), *(folder / package).rglob("*.cpp")]
    sources = [s for s in sources if ".ep." not in s.name or s.name.endswith("typesupport_c.c")]
    includes = [folder, sysconfig.get_path("include"), np.get_include(), PREFIX / "include"]
    includes += (PREFIX / "include").iterdir()
    needed = [f"{used}__rosidl_typesupport_{name}" for used in USED for name in SUPPORTS]
    needed += [f"{used}__rosidl_generator_{name}" for used in USED for name in ("c", "py")]
    needed += ["builtin_interfaces__rosidl_generator_c", "rosidl_runtime_c", "rcutils", "fastcdr"]
    needed += [f"rosidl_typesupport_{name}" for name in SUPPORTS]
    library = folder / "message.so"
    command = ["gcc", "-shared", "-fPIC", "-w", *(f"-I{path}" for path in includes), *sources]
    command += [f"-L{PREFIX / 'lib'}", *(f"-l{name}" for name in needed), "-lstdc++"]
    subprocess.run([*command, "-o", library], check=True)
    return library


if __name__ == "__main__":
    _generate(Path(sys.argv[1]), *sys.argv[2:])

"""Is Gazebo Classic there, does it start, and can its plugin be built?"""

from collections.abc import Iterator

from esc_seeker.doctor.children import output_of
from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.errors import RunError
from esc_seeker.gazebo.find import INSTALL_COMMAND, find_gazebo
from esc_seeker.gazebo.plugin import check_buildable


def check_gazebo() -> Iterator[Finding]:
    gazebo = find_gazebo()
    if gazebo is None:
        detail = "Gazebo Classic is not installed. Only the gazebo backend needs it."
        yield Finding("gzserver", Status.SKIPPED, detail, f"Get it with {INSTALL_COMMAND}.")
        return
    try:
        environment = gazebo.environment()
    except RunError as error:
        yield failure_from("gzserver", error)
        return
    try:
        banner = output_of([gazebo.program("gzserver"), "--version"], environment, "Gazebo")
    except RunError as error:
        mend = f"Remove it from {gazebo.prefix}, and get it again with {INSTALL_COMMAND}."
        yield Finding("gzserver", Status.FAILED, f"It does not start: {error}.", mend)
        return
    yield Finding("gzserver", Status.OK, f"{banner.split()[-1]} in {gazebo.prefix}")
    try:
        check_buildable(gazebo)
    except RunError as error:
        yield failure_from("plugin", error)
    else:
        yield Finding("plugin", Status.OK, "a compiler and Gazebo's headers are there")

"""Is the Gazebo that a run would take there, does it start, and can its plugin be built?"""

from collections.abc import Iterator

from esc_seeker.doctor.children import output_of
from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.errors import RunError
from esc_seeker.gazebo.choice import absence, find_edition, how_to_get


def check_gazebo(version: str = "auto") -> Iterator[Finding]:
    """The server's finding is called gzserver for either Gazebo, since programs read that name."""
    gazebo = find_edition(version)
    if gazebo is None:
        detail = f"{absence(version)} Only the gazebo backend needs it."
        yield Finding("gzserver", Status.SKIPPED, detail, how_to_get(version))
        return
    try:
        environment = gazebo.environment()
    except RunError as error:
        yield failure_from("gzserver", error)
        return
    command, banner = gazebo.version_command()
    try:
        output_of(command, environment, banner)
    except RunError as error:
        mend = f"Remove it from {gazebo.prefix}. {how_to_get(version)}"
        yield Finding("gzserver", Status.FAILED, f"It does not start: {error}.", mend)
        return
    yield Finding("gzserver", Status.OK, f"{gazebo.title()} in {gazebo.prefix}")
    try:
        gazebo.check_buildable()
    except RunError as error:
        yield failure_from("plugin", error)
    else:
        yield Finding("plugin", Status.OK, "a compiler and Gazebo's headers are there")

"""Launch arguments that would be ignored. The launch system takes any name without a word."""

from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from esc_seeker.inputs.text import shown, suggestion
from esc_seeker.settings.node_blocks import headings_left_out
from esc_seeker.settings.yaml_file import read_yaml

# The launch system reads these itself.
_OF_LAUNCH = ("launch-prefix", "sigterm_timeout", "sigkill_timeout", "emulate_tty", "log_")


def unknown_arguments(
    given: Iterable[str], command_line: Iterable[str], known: Collection[str]
) -> Iterator[str]:
    """A warning for each. Those of an including launch file count only if they look like ours."""
    typed = {word.partition(":=")[0] for word in command_line}
    for name in given:
        if name in known or name.startswith((*_OF_LAUNCH, "ros_")):
            continue
        is_setting = "." in name
        hint = " Settings go in a params_file." if is_setting else suggestion(name, known)
        if hint or name in typed:
            hint = hint or f" Its arguments are {', '.join(known)}."
            yield f"esc_seeker ignores the launch argument {shown(name)}.{hint}"


def unused_blocks(params_file: str, namespace: str) -> str:
    """What to say of a parameter file's blocks for other robots, if it has any."""
    headings = headings_left_out(read_yaml(Path(params_file)), namespace) if params_file else []
    if not headings:
        return ""
    listed = shown(", ".join(headings), 200)
    return f"This robot is in /{namespace}, so it leaves out {listed} of {params_file}."

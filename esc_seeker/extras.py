"""The libraries that an install may lack. They are imported late, saying how to get them."""

import importlib
from typing import Any

from esc_seeker.errors import RunError

# rosdep has no key for these two, so a ROS workspace lacks them.
HOW_TO_GET_BAG_LIBRARIES = (
    "Run: python3 -m venv --system-site-packages ~/esc && ~/esc/bin/pip install rosbags mcap."
    " Then start the command with: ~/esc/bin/python -m esc_seeker"
)


def library(module: str, needed_for: str, remedy: str = HOW_TO_GET_BAG_LIBRARIES) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        name = module.partition(".")[0]
        raise RunError(f"{needed_for} needs the {name} library. {remedy}") from None

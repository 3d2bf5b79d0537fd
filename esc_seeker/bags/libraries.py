"""The libraries that only pip offers. A ROS workspace lacks them, so they are imported late."""

import importlib
from typing import Any

from esc_seeker.errors import RunError

HOW_TO_INSTALL = (
    "Run: python3 -m venv --system-site-packages ~/esc && ~/esc/bin/pip install rosbags mcap."
    " Then start the command with: ~/esc/bin/python -m esc_seeker"
)


def library(module: str, needed_for: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        name = module.partition(".")[0]
        raise RunError(f"{needed_for} needs the {name} library. {HOW_TO_INSTALL}") from None

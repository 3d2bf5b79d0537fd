"""The control laws, one to a file, and what is needed to write another."""

from esc_seeker.robot.scan import Scan
from esc_seeker.seekers.base import Command, Observation, Robot, Seeker, SourceEstimate
from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import setting

__all__ = [
    "Command",
    "Observation",
    "Robot",
    "Scan",
    "Seeker",
    "SeekerSettings",
    "SourceEstimate",
    "setting",
]

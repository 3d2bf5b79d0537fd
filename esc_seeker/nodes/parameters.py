"""Settings as ROS parameters."""

import sys
from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor

from esc_seeker.settings import Settings
from esc_seeker.settings.files import ROS_OWN, without_format
from esc_seeker.settings.resolve import resolve
from esc_seeker.settings.schema import Spec
from esc_seeker.settings.yaml_file import Entry

ORIGIN = "ROS parameters"


def settings_from_parameters(given: Mapping[str, Any], default_scenario: str | None) -> Settings:
    """`seeker` and `scenario` name a preset and a scenario; any other parameter is a setting."""
    entries = {key: Entry(given[key], ORIGIN) for key in given if not ROS_OWN.fullmatch(key)}
    seeker = entries.pop("seeker", Entry(None, ORIGIN)).value
    scenario = entries.pop("scenario", Entry(default_scenario, ORIGIN)).value
    return resolve(scenario, seeker, without_format(entries))


def descriptor_of(spec: Spec, *, read_only: bool) -> ParameterDescriptor:
    # Dynamic typing lets `ros2 param set` give 1 for a float. The settings check the type.
    descriptor = ParameterDescriptor(
        description=spec.description,
        additional_constraints=spec.expected,
        read_only=read_only,
        dynamic_typing=not read_only,
    )
    if spec.kind is float:
        low = -sys.float_info.max if spec.low is None else float(spec.low)
        high = sys.float_info.max if spec.high is None else float(spec.high)
        descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    elif spec.kind is int and spec.low is not None and spec.high is not None:
        descriptor.integer_range = [IntegerRange(from_value=int(spec.low), to_value=int(spec.high))]
    return descriptor

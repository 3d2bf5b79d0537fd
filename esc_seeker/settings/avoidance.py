"""Settings of the obstacle avoidance that any seeker can use."""

from dataclasses import dataclass

from esc_seeker.settings.schema import setting


@dataclass(frozen=True)
class AvoidSettings:
    enabled: bool = setting(False, "Steer the seeker around what the lidar sees.")

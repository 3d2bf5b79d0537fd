"""Settings of the obstacle avoidance that any seeker can use."""

from dataclasses import dataclass

from esc_seeker.settings.schema import setting


@dataclass(frozen=True)
class AvoidSettings:
    enabled: bool = setting(False, "Steer the seeker around what the lidar sees.")
    margin: float = setting(0.08, "Pass with this much room beyond the arm, m.", low=0.03, high=1)
    look_ahead: float = setting(1.0, "Turn aside at most this early, m.", low=0.4, high=10)
    speed: float = setting(0.2, "Top speed on a detour, m/s.", low=0.01, high=10)

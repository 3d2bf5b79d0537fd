"""Settings of the `homing` seeker."""

from dataclasses import dataclass

from esc_seeker.settings.control import SeekerSettings
from esc_seeker.settings.schema import REQUIRED, setting


@dataclass(frozen=True, kw_only=True)
class HomingSettings(SeekerSettings):
    standoff: float = setting(
        REQUIRED, "Stop with the arm's tip this far from the source, m.", low=0.1, high=2
    )
    turn_gain: float = setting(REQUIRED, "Yaw rate for each radian to turn, 1/s.", low=0.1, high=10)
    bearing_tolerance_deg: float = setting(
        6.0, "Has no effect. It is accepted so that older files still load.", low=1, high=45
    )
    patience: float = setting(
        REQUIRED, "Search for at least this long before giving up, s.", low=0, high=3600
    )
    search_time: float = setting(
        REQUIRED, "Search for at most this long, behind obstacles too, s.", low=1, high=3600
    )

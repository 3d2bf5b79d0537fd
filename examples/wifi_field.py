import math
from dataclasses import dataclass

from esc_seeker.fields import Field, FieldSettings, View, setting


@dataclass(frozen=True)
class WifiSettings(FieldSettings):
    dbm_at_1_m: float = setting(-40.0, "With the antenna facing the access point.")
    path_exponent: float = setting(2.2, "2 is free space.", low=1, high=6)
    beam_deg: float = setting(70.0, "The antenna's half-power width.", low=5, high=360)


class Wifi(Field):
    """An access point, heard through a directional antenna on the arm."""

    settings: WifiSettings
    unit = "dBm"

    def read(self, view: View) -> float:
        distance, off_axis, visible = view.sightlines()[0]
        path_loss = 10 * self.settings.path_exponent * math.log10(max(distance, 0.05))
        antenna_loss = min(12 * (math.degrees(off_axis) / self.settings.beam_deg) ** 2, 20)
        return self.settings.dbm_at_1_m - path_loss - antenna_loss - (0 if visible else 6)

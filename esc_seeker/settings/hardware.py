"""Settings of the robot's drivers."""

from dataclasses import dataclass

from esc_seeker.errors import InputError
from esc_seeker.settings.schema import setting

# At 9600, the servo's slowest, one reading would take 43 ms.
_BAUD_RATES = (57600, 115200, 1_000_000, 2_000_000, 3_000_000, 4_000_000)


@dataclass(frozen=True)
class ServoSettings:
    port: str = setting("auto", "The servo's adapter. auto takes the one U2D2 that is plugged in.")
    id: int = setting(1, "The servo's ID.", low=0, high=252)
    baud: int = setting(57600, "The servo's baud rate.")
    centre_deg: float = setting(
        180.0, "The servo's own angle when the arm points straight ahead.", low=0, high=360
    )
    reversed: bool = setting(False, "The horn faces down, so the servo's angle grows clockwise.")

    def __post_init__(self) -> None:
        if self.baud not in _BAUD_RATES:
            rates = ", ".join(map(str, _BAUD_RATES))
            raise InputError(f"servo.baud is {self.baud}, but must be one of {rates}.")


@dataclass(frozen=True)
class PhotoresistorSettings:
    dark_lux: float = setting(
        1.0, "Below this, a reading that ignores the sweep is no fault.", low=0, high=1e6
    )
    lag: float = setting(
        0.0, "The cell answers this late, s. It is taken off each stamp.", low=0, high=0.5
    )
    enabled: bool = setting(
        True, "Read the OpenCR's cell. If false, a driver of yours gives the lux."
    )

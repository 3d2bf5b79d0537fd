"""Between what the sensors measure, what ROS carries and what the paper's gains take."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.robot.burger import ADC_FULL_SCALE
from esc_seeker.settings.scenario import SensorSettings

Array = NDArray[np.float64]

REFERENCE_PRESSURE = 20e-6
# The divider that the paper's gains assume, whichever one the robot has.
PAPER_SUPPLY_VOLTS = 5.0
PAPER_DIVIDER_OHMS = 330.0
_E12 = (10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82)
_STOCK_OHMS = tuple(float(value * 10**decade) for decade in range(1, 6) for value in _E12)


class Photocell:
    """A photoresistor between the supply and the ADC pin, with a resistor from there to ground."""

    def __init__(self, sensor: SensorSettings) -> None:
        self._ohms_at_10_lux = sensor.ohms_at_10_lux
        self._exponent = sensor.exponent
        self._divider_ohms = sensor.divider_ohms

    def lux_from_ohms(self, ohms: float) -> float:
        lux: float = 10.0 * (self._ohms_at_10_lux / ohms) ** (1.0 / self._exponent)
        return lux

    def ohms_from_lux(self, lux: float) -> float:
        return self._ohms_at_10_lux * (10.0 / lux) ** self._exponent if lux > 0.0 else math.inf

    def counts_from_lux(self, lux: float) -> float:
        """Not rounded."""
        return ADC_FULL_SCALE * self._divider_ohms / (self.ohms_from_lux(lux) + self._divider_ohms)

    def share_and_slope(self, log_lux: Array) -> tuple[Array, Array]:
        """The share of the ADC's range, and its derivative by the logarithm of the lux."""
        dimness = np.exp(self._exponent * (math.log(10.0) - log_lux))
        share = self._divider_ohms / (self._ohms_at_10_lux * dimness + self._divider_ohms)
        return share, self._exponent * share * (1.0 - share)

    def lux_from_counts(self, counts: float) -> float:
        """Finite and positive at the rails too: there it gives the value half a count inside."""
        inside = min(max(counts, 0.5), ADC_FULL_SCALE - 0.5)
        return self.lux_from_ohms(self._divider_ohms * (ADC_FULL_SCALE / inside - 1.0))

    def paper_cost(self, lux: float) -> float:
        """The paper's J: the negated voltage of its divider."""
        ohms = self.ohms_from_lux(lux)
        return -PAPER_SUPPLY_VOLTS * PAPER_DIVIDER_OHMS / (ohms + PAPER_DIVIDER_OHMS)


def stock_resistor(ohms: float) -> float:
    """The nearest value of the E12 series, from 100 Ω to 8.2 MΩ."""
    return min(_STOCK_OHMS, key=lambda stock: abs(math.log(stock / ohms)))


def decibels(pascals: float) -> float:
    """Sound pressure level. Silence reads as 0 dB."""
    return 20.0 * math.log10(max(pascals, REFERENCE_PRESSURE) / REFERENCE_PRESSURE)


def pascals(level_db: float) -> float:
    return REFERENCE_PRESSURE * math.pow(10.0, level_db / 20.0)

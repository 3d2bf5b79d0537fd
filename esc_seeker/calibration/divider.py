"""The divider resistor that spreads a cell's readings over the most ADC counts."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.robot.photocell import Photocell
from esc_seeker.runs.trace import Column
from esc_seeker.settings.scenario import SensorSettings

_E12 = (10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82)
_STOCK_OHMS = tuple(float(value * 10**decade) for decade in range(1, 6) for value in _E12)


@dataclass(frozen=True)
class Divider:
    ohms: float
    darkest_count: int
    brightest_count: int


def recommend_divider(cell_ohms: Column) -> Divider:
    """The stock value nearest the geometric mean of the range's ends, where the swing is widest.

    The ends are the 5th and 95th percentiles, so that no single reading decides.
    """
    ideal = math.sqrt(np.prod(np.quantile(cell_ohms, [0.05, 0.95])))
    ohms = min(_STOCK_OHMS, key=lambda stock: abs(math.log(stock / ideal)))
    cell = Photocell(SensorSettings(divider_ohms=ohms))
    darkest, brightest = (
        round(cell.counts_from_lux(cell.lux_from_ohms(float(end))))
        for end in (cell_ohms.max(), cell_ohms.min())
    )
    return Divider(ohms, darkest, brightest)

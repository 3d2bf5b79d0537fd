"""The divider resistor that spreads a cell's readings over the most ADC counts."""

import math
from dataclasses import dataclass

import numpy as np

from esc_seeker.robot.photocell import Photocell, stock_resistor
from esc_seeker.runs.trace import Column
from esc_seeker.settings.scenario import SensorSettings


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
    ohms = stock_resistor(ideal)
    cell = Photocell(SensorSettings(divider_ohms=ohms))
    darkest, brightest = (
        round(cell.counts_from_lux(cell.lux_from_ohms(float(end))))
        for end in (cell_ohms.max(), cell_ohms.min())
    )
    return Divider(ohms, darkest, brightest)

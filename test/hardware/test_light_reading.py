import math
import random

import pytest

from esc_seeker.hardware import light_reading as light
from esc_seeker.hardware.light_reading import LightCheck, decode_count, garble

DARK = 500


def faults(counts, *, sweeping=True, gyro_alive=True):
    """The verdict on each sample, at 20 Hz."""
    check = LightCheck(DARK, math.pi / 2)
    verdicts = []
    for index, count in enumerate(counts):
        check.arm_at(math.sin(index / 10) * sweeping)
        check.imu_reads((float(index * gyro_alive),))
        verdicts.append(check.fault(index / 20, count))
    return verdicts


def test_every_count_is_recovered_garbled_or_not():
    assert garble(512) == pytest.approx(7.17e-43, rel=1e-3, abs=0)
    for count in range(1024):
        assert decode_count(garble(count)) == decode_count(float(count)) == count


@pytest.mark.parametrize("value", [math.nan, math.inf, -1.0, 1024.0, garble(1024), garble(65535)])
def test_what_no_adc_gives_is_no_count(value):
    assert faults([decode_count(value)]) == [light.NOT_A_COUNT]


@pytest.mark.parametrize("count", [1, 3, 125, DARK])
def test_a_dark_steady_room_is_no_fault(count):
    assert not any(faults([count] * 400))


def test_steady_light_on_a_still_arm_is_no_fault():
    assert not any(faults([800] * 400, sweeping=False))


def test_touching_either_rail_in_each_sweep_is_no_fault():
    assert not any(faults(([0] * 15 + [400] + [1023] * 15) * 10))


def test_a_broken_gyro_alone_is_no_fault():
    assert not any(faults([600, 601] * 100, gyro_alive=False))


@pytest.mark.parametrize(
    ("counts", "gyro_alive", "fault", "within"),
    [
        ([0] * 60, True, light.STUCK_AT_ZERO, 1.0),
        (random.Random(0).choices(range(1018, 1024), k=60), True, light.SATURATED, 1.0),
        ([800] * 60, True, light.FROZEN_CELL, 2.1),
        ([125] * 60, False, light.FROZEN_BOARD, 0.2),
    ],
    ids=["zero", "saturated", "cell", "board"],
)
def test_a_fault_is_named_in_time_and_clears(counts, gyro_alive, fault, within):
    *verdicts, mended = faults([*counts, 300], gyro_alive=gyro_alive)
    assert set(verdicts[round(within * 20) :]) == {fault}
    assert not mended

import functools
import math
import random

import numpy as np
import pytest

from esc_seeker.errors import InputError, RunError
from esc_seeker.hardware.arm_motion import PERIOD
from esc_seeker.hardware.control_table import (
    MODELS,
    RADIANS_PER_TICK,
    HardwareError,
    Mode,
    Register,
    ServoModel,
)
from esc_seeker.hardware.dither_driver import DitherDriver
from esc_seeker.hardware.emulator.line import ReplyFault
from esc_seeker.hardware.emulator.servo import EmulatedServo
from esc_seeker.hardware.servo_bus import NoReplyError, ServoBus
from esc_seeker.settings.control import ArmSettings
from esc_seeker.settings.hardware import ServoSettings

RPM = math.tau / 60


@pytest.fixture
def driver_for(line, clock):
    """The clock stands still during a transfer, so a patient bus makes each run the same."""

    def make(patience=5.0, servo=None, **arm):
        settings = ServoSettings(port=str(line.path), **(servo or {}))
        bus = functools.partial(ServoBus, patience=patience)
        return DitherDriver(ArmSettings(**arm), settings, clock, bus)

    return make


@pytest.fixture
def run(clock):
    def steps(driver, seconds):
        readings = []
        for _ in range(round(seconds / PERIOD)):
            clock.now += PERIOD
            readings.append(driver.step())
        return [reading for reading in readings if reading]

    return steps


def columns(readings):
    return np.array([(each.time, each.angle, each.speed) for each in readings]).T


@pytest.mark.parametrize(("model", "rpm"), [(1060, 20), (1060, 40), (1020, 40), (1200, 33.3)])
def test_the_sweep_has_the_set_speed_and_range(model, rpm, line, driver_for, run):
    line.servo = EmulatedServo(MODELS[model])
    with driver_for(speed_rpm=rpm) as driver:
        times, angles, speeds = columns(run(driver, 12))
        assert driver.summary().startswith(MODELS[model].name)
        assert not driver.warning()
    crossing = np.flatnonzero(np.diff(np.sign(angles + 1e-9)))
    mean_speed = math.pi * (len(crossing) - 1) / np.ptp(times[crossing])
    assert mean_speed == pytest.approx(rpm * RPM, rel=0.01)
    assert np.median(np.abs(speeds)) == pytest.approx(rpm * RPM, rel=0.03)
    assert np.degrees([angles[0], angles.min(), angles.max()]) == pytest.approx(
        [-88, -88, 88], abs=4
    )


def test_the_way_to_the_start_is_gentle_though_the_mode_changes(line, clock, driver_for):
    line.servo[Register.MODE] = Mode.VELOCITY
    line.servo.motor.angle = math.radians(300) - math.tau  # turned by hand, out of 0-4095
    speeds = []
    with driver_for() as driver:
        while driver.step() is None and len(speeds) < 500:
            clock.now += PERIOD
            speeds.append(line.servo.motor.speed)
    assert 9 * RPM < max(map(abs, speeds)) < 10.2 * RPM
    assert math.degrees(line.servo.motor.angle + math.tau) == pytest.approx(90, abs=3)


def test_a_parked_arm_stays_at_the_centre(line, driver_for, run):
    with driver_for(motion="parked", servo={"centre_deg": 200}) as driver:
        assert run(driver, 3)[-1].angle == pytest.approx(0, abs=0.002)
        assert not driver.problem
    assert math.degrees(line.servo.motor.angle) == pytest.approx(200, abs=0.1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_rotation_is_anticlockwise_and_unwrapped(sign, line, driver_for, run):
    with driver_for(motion="rotate", servo={"reversed": sign < 0}) as driver:
        times, angles, speeds = columns(run(driver, 8)[50:])
        assert line.servo.motor.speed == pytest.approx(sign * 20 * RPM, rel=0.01)
    assert np.diff(angles) / np.diff(times) == pytest.approx(20 * RPM, rel=0.05)
    assert speeds == pytest.approx(20 * RPM, rel=0.01)


def test_a_weak_servo_keeps_its_range_and_is_reported(line, driver_for, run):
    line.servo.motor.top_speed = 17 * RPM
    with driver_for() as driver:
        _, angles, _ = columns(run(driver, 10)[100:])
        assert "slower" in driver.warning()
    assert min(angles.max(), -angles.min()) > math.radians(78)


def test_a_wrong_supply_is_reported(line, driver_for, run):
    line.servo[Register.VOLTAGE] = 60
    with driver_for() as driver:
        run(driver, 1)
        assert "6.5-12 V" in driver.warning()


def test_eeprom_is_written_only_where_it_differs(line, driver_for, run):
    line.servo[Register.DRIVE_MODE] = 5
    line.servo[Register.HOMING_OFFSET] = -300
    for changes in (["drive mode (10) from 5 to 0", "homing offset (20) from -300 to 0"], []):
        with driver_for() as driver:
            run(driver, 0.1)
        assert driver.eeprom_changes == changes
        assert line.servo.eeprom_writes == 2


@pytest.mark.parametrize(
    ("settings", "registers", "message"),
    [
        ({"speed_rpm": 55}, {}, "XL430-W250 can hold 4 to 54"),
        ({"speed_rpm": 2}, {}, "can hold 4 to"),
        ({}, {Register.VELOCITY_LIMIT: 50}, "velocity limit is set to 11"),
        ({"range_deg": 5}, {}, "Widen the range"),
        ({"servo": {"centre_deg": 30}}, {}, "over -60.0° to 120.0°"),
        ({}, {Register.MAX_POSITION: 2500}, "limits are 0.0° to 219.7°"),
    ],
)
def test_what_the_servo_cannot_do_is_refused(settings, registers, message, line, driver_for):
    for register, value in registers.items():
        line.servo[register] = value
    with pytest.raises(InputError, match=message), driver_for(**settings) as driver:
        driver.step()
    assert (line.servo[Register.TORQUE], line.servo.eeprom_writes) == (0, 0)


def test_an_unknown_model_is_refused_and_never_written_to(line, driver_for):
    line.servo = EmulatedServo(ServoModel("other", 350, 100, 6, 8))
    line.servo[Register.TORQUE] = 1
    with pytest.raises(InputError, match="model number 350"), driver_for() as driver:
        driver.step()
    assert line.servo[Register.TORQUE] == 1


def test_firmware_without_the_watchdog_is_refused(line, driver_for):
    line.servo[Register.FIRMWARE] = 37
    with pytest.raises(RunError, match="lacks the bus watchdog"), driver_for() as driver:
        driver.step()


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, ZeroDivisionError])
def test_every_exit_frees_the_arm(error, line, driver_for, run):
    with pytest.raises(error), driver_for() as driver:
        run(driver, 0.5)
        assert line.servo[Register.TORQUE] == 1
        raise error
    assert line.servo[Register.TORQUE] == 0


def test_the_watchdog_stops_an_abandoned_arm_and_the_driver_recovers(line, clock, driver_for, run):
    with driver_for(motion="rotate") as driver:
        run(driver, 1)
        clock.now += 0.35
        line.servo.advance(clock.now)
        assert line.servo.motor.speed == 0
        assert run(driver, 1.5)[-1].speed == pytest.approx(20 * RPM, rel=0.01)


@pytest.mark.parametrize("pause_at", [2.0, 2.6, 3.1])
def test_a_sweep_recovers_from_a_pause_at_any_phase(pause_at, clock, driver_for, run):
    with driver_for() as driver:
        run(driver, pause_at)
        clock.now += 1.0
        _, angles, _ = columns(run(driver, 8)[-150:])
    assert np.ptp(angles) > 3


def test_the_driver_waits_for_the_adapter_and_comes_back_after_an_unplug(line, driver_for, run):
    with driver_for() as driver:
        for _ in range(2):
            line.unplug()
            assert not run(driver, 1)
            assert driver.faulty and "does not exist" in driver.problem
            line.plug()
            assert run(driver, 4)


def test_a_dip_in_the_supply_is_followed_by_a_gentle_restart(line, driver_for, run):
    with driver_for() as driver:
        run(driver, 2.5)
        line.servo.power_cycle()
        _, angles, speeds = columns(run(driver, 7))
    assert np.ptp(angles[-150:]) > 3
    assert np.abs(speeds).max() < 21 * RPM


def test_a_silent_servo_is_reported(driver_for, run):
    with driver_for(patience=0.01, servo={"id": 7}) as driver:
        assert not run(driver, 0.1)
        assert "Servo 7 does not answer" in driver.problem


def test_an_overload_ends_the_readings_until_a_new_driver_reboots_the_servo(line, driver_for, run):
    with driver_for() as driver:
        run(driver, 2.5)
        line.servo.fail(HardwareError.OVERLOAD)
        assert not run(driver, 3)
        assert "overload error. Free the arm" in driver.problem
    with driver_for() as driver:
        assert run(driver, 4)


def test_a_jam_frees_the_arm_and_ends_the_readings(line, driver_for, run):
    with driver_for() as driver:
        run(driver, 2.5)
        line.servo.motor.jammed = True
        assert len(run(driver, 3)) <= 16
        assert "does not move" in driver.problem
        assert line.servo[Register.TORQUE] == 0


def test_spoilt_replies_never_yield_a_wrong_angle(line, clock, driver_for):
    faults = random.Random(2).choices([*ReplyFault, None], [1] * len(ReplyFault) + [40], k=900)
    line.faults.extend(faults)
    angles = []
    with driver_for(patience=0.01) as driver:
        while (line.faults or len(angles) < 200) and clock.now < 1000:
            clock.now += PERIOD
            if reading := driver.step():
                true_angle = line.servo.motor.angle - math.pi
                assert reading.angle == pytest.approx(true_angle, abs=RADIANS_PER_TICK)
                angles.append(reading.angle)
        assert driver.failed_transfers > 50
    assert np.ptp(angles) > 3


def test_a_goal_that_is_obeyed_but_not_acknowledged_is_no_jam(driver_for, run, monkeypatch):
    write, unanswered = ServoBus.write, iter(range(12))

    def lose_the_answer(bus, servo_id, register, value):
        write(bus, servo_id, register, value)
        if next(unanswered, None) is not None:
            raise NoReplyError

    with driver_for() as driver:
        run(driver, 2.5)
        monkeypatch.setattr(ServoBus, "write", lose_the_answer)
        _, angles, _ = columns(run(driver, 8)[-150:])
        assert (driver.problem, driver.failed_transfers) == ("", 12)
    assert np.ptp(angles) > 3

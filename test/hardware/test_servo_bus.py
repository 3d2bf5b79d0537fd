import os
import random
import threading

import pytest

from esc_seeker.hardware.adapters import find_adapter
from esc_seeker.hardware.control_table import RADIANS_PER_TICK, Mode, Register
from esc_seeker.hardware.emulator.line import ReplyFault
from esc_seeker.hardware.serial_port import SerialPort
from esc_seeker.hardware.servo_bus import (
    BusError,
    NoReplyError,
    PortError,
    RefusedError,
    ServoBus,
)

PATIENT = 5.0  # s; for tests in which every reply comes, however loaded the machine


@pytest.fixture
def bus(line, clock):
    with ServoBus(str(line.path), 57600, PATIENT, clock) as opened:
        yield opened


@pytest.fixture
def hasty_bus(line, clock):
    with ServoBus(str(line.path), 57600, 0.005, clock) as opened:
        yield opened


def test_ping_and_scan_identify_the_servo(bus):
    assert bus.ping(1).model_number == 1060
    assert bus.scan() == {1: 1060}


def test_negative_values_go_both_ways(bus, line, clock):
    bus.write(1, Register.MODE, Mode.VELOCITY)
    bus.write(1, Register.TORQUE, 1)
    bus.write(1, Register.GOAL_VELOCITY, -200)
    clock.now += 1.0
    motion = bus.read_motion(1)
    assert motion.velocity == -200
    assert motion.position == round(line.servo.motor.angle / RADIANS_PER_TICK) < 0


def test_a_reply_that_needs_byte_stuffing_is_read_whole(bus, line):
    bus.write(1, Register.TORQUE, 1)
    line.servo.motor.angle = 0x07FD * RADIANS_PER_TICK
    line.servo.motor.speed = -1.0  # ... FF FF, then the position's FD
    assert bus.read_motion(1).position == 0x07FD


def test_a_reading_is_stamped_when_its_request_arrives(bus, clock):
    assert bus.read_motion(1).time == pytest.approx(clock.now + 14 * 10 / 57600)


def test_a_refusal_names_the_register_and_the_value(bus):
    with pytest.raises(RefusedError, match=r"limit error.*5000 for goal position \(116\)"):
        bus.write(1, Register.GOAL_POSITION, 5000)


@pytest.mark.parametrize("fault", [f for f in ReplyFault if f is not ReplyFault.NOISE])
def test_a_spoilt_reply_raises(fault, line, clock):
    with ServoBus(str(line.path), 57600, 0.3, clock) as bus:
        bus.read(1, Register.ID)
        line.faults.append(fault)
        with pytest.raises(BusError):
            bus.read_motion(1)


def test_no_run_of_spoilt_replies_yields_a_wrong_position(hasty_bus, line):
    rng = random.Random(4)
    line.faults.extend(rng.choices([*ReplyFault, None], [1] * len(ReplyFault) + [10], k=600))
    answered = position = 0
    while line.faults or answered < 50:
        position += 1
        with line.lock:
            line.servo.motor.angle = position * RADIANS_PER_TICK
        try:
            motion = hasty_bus.read_motion(1)
        except BusError:
            continue
        assert motion.position == position
        answered += 1


def test_replies_that_all_come_one_request_late_are_never_believed(hasty_bus, line):
    line.faults.extend([ReplyFault.LATE] * 100)
    for _ in range(30):
        with pytest.raises(NoReplyError):
            hasty_bus.read_motion(1)


def test_torque_goes_off_after_ctrl_c_in_mid_transfer(bus, line, monkeypatch):
    bus.write(1, Register.TORQUE, 1)

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(SerialPort, "readPort", interrupt)
        with pytest.raises(KeyboardInterrupt):
            bus.read_motion(1)
    monkeypatch.setattr(bus._port, "_patience", 0.5)
    assert bus.release(1)
    assert line.servo[Register.TORQUE] == 0


def test_torque_goes_off_though_no_reply_comes_back(line, clock):
    line.servo[Register.TORQUE] = 1
    line.faults.extend([ReplyFault.MISSING] * 100)
    with ServoBus(str(line.path), 57600, 0.1, clock) as bus:
        assert not bus.release(1)
    assert line.servo[Register.TORQUE] == 0


def test_an_unplugged_device_raises_a_port_error(bus, line):
    bus.ping(1)
    line.unplug()
    with pytest.raises(PortError, match="unplugged"):
        bus.read_motion(1)
    assert not bus.release(1)


def test_a_missing_port_says_so_and_closes_quietly(tmp_path):
    bus = ServoBus(str(tmp_path / "none"), 57600)
    with pytest.raises(PortError, match="does not exist"):
        bus.open()
    bus.close()


def test_a_file_is_no_port(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(PortError, match="no serial port"):
        ServoBus(str(tmp_path / "file"), 57600).open()


def test_a_second_opener_is_refused_and_disturbs_nothing(bus, line):
    with pytest.raises(PortError, match="in use"):
        ServoBus(str(line.path), 1_000_000).open()
    assert bus.ping(1).model_number == 1060


def test_a_wrong_baud_rate_or_id_gets_no_answer(line):
    for baud, servo_id in ((1_000_000, 1), (57600, 2)):
        with ServoBus(str(line.path), baud) as bus, pytest.raises(NoReplyError):
            bus.ping(servo_id)


def test_a_device_that_streams_does_not_hang_the_read():
    near, far = os.openpty()
    os.set_blocking(near, False)
    done = threading.Event()

    def stream():
        while not done.wait(0.001):
            try:
                os.write(near, bytes(range(200)))
            except BlockingIOError:
                continue

    with ServoBus(os.ttyname(far), 57600, 2.0) as bus:
        thread = threading.Thread(target=stream)
        thread.start()
        try:
            with pytest.raises(NoReplyError):
                bus.ping(1)
        finally:
            done.set()
            thread.join()
    os.close(near)
    os.close(far)


def test_the_adapter_is_found_by_its_usb_name(tmp_path):
    with pytest.raises(PortError, match="no U2D2"):
        find_adapter("auto", tmp_path)
    (tmp_path / "usb-Silicon_Labs_CP2102-if00").touch()
    (tmp_path / "usb-FTDI_USB__-__Serial_Converter_A-if00").touch()
    assert find_adapter("auto", tmp_path) == str(
        tmp_path / "usb-FTDI_USB__-__Serial_Converter_A-if00"
    )
    (tmp_path / "usb-FTDI_USB__-__Serial_Converter_B-if00").touch()
    with pytest.raises(PortError, match=r"Converter_A.*Converter_B"):
        find_adapter("auto", tmp_path)


def test_the_opencr_is_refused_unopened(tmp_path):
    (tmp_path / "usb-ROBOTIS_OpenCR_Virtual_ComPort-if00").symlink_to(tmp_path / "ttyACM0")
    with pytest.raises(PortError, match="is the OpenCR"):
        find_adapter(str(tmp_path / "ttyACM0"), tmp_path)

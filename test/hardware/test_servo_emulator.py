import math
import random
import struct

import pytest

from esc_seeker.hardware.control_table import MODELS, HardwareError, Mode, Register, ReplyError
from esc_seeker.hardware.emulator.packets import HEADER, Packet, encode, take_packet
from esc_seeker.hardware.emulator.servo import EmulatedServo

MANUAL = {
    "ping": ("01 03 00 01 19 4E", "01 07 00 55 00 06 04 26 65 5D"),
    "read": ("01 07 00 02 84 00 04 00 1D 15", "01 08 00 55 00 A6 00 00 00 8C C0"),
    "write": ("01 09 00 03 74 00 00 02 00 00 CA 89", "01 04 00 55 00 A1 0C"),
}


def write(servo, register, value, now=0.0):
    request = Packet(1, 3, struct.pack("<H", register.address) + register.encode(value))
    return servo.answer(request, now).parameters[0]


@pytest.mark.parametrize("example", MANUAL)
def test_the_manuals_packets_are_answered_byte_for_byte(example):
    request, reply = (HEADER + bytes.fromhex(text) for text in MANUAL[example])
    servo = EmulatedServo(MODELS[1030], angle=166 * math.tau / 4096)
    packet = take_packet(bytearray(request))
    assert encode(packet) == request
    assert encode(servo.answer(packet, 0.0)) == reply


def test_packets_survive_stuffing_noise_and_any_split():
    rng = random.Random(1)
    for _ in range(300):
        packet = Packet(rng.randrange(253), 3, bytes(rng.choices(b"\xff\xff\xfd\x00", k=12)))
        raw = rng.randbytes(5) + encode(packet)
        cut = rng.randrange(len(raw))
        buffer = bytearray(raw[:cut])
        assert take_packet(buffer) is None
        buffer += raw[cut:]
        assert take_packet(buffer) == packet


def test_a_corrupt_request_gets_the_crc_error():
    raw = bytearray(HEADER + bytes.fromhex("01 03 00 01 19 4F"))
    assert EmulatedServo().answer(take_packet(raw), 0.0).parameters == bytes([ReplyError.CRC])


def test_eeprom_is_locked_while_the_torque_is_on():
    servo = EmulatedServo()
    write(servo, Register.TORQUE, 1)
    assert write(servo, Register.MODE, Mode.VELOCITY) == ReplyError.ACCESS
    assert servo.eeprom_writes == 0


def test_changing_the_mode_zeroes_the_profiles_and_zero_is_full_speed():
    servo = EmulatedServo()
    write(servo, Register.PROFILE_VELOCITY, 10)
    write(servo, Register.MODE, Mode.EXTENDED_POSITION)
    write(servo, Register.TORQUE, 1)
    write(servo, Register.GOAL_POSITION, 9000)
    servo.advance(0.2)
    assert servo.motor.speed == pytest.approx(57 * math.tau / 60)


def test_any_packet_feeds_the_watchdog_and_a_tripped_one_refuses_goals():
    servo = EmulatedServo()
    write(servo, Register.WATCHDOG, 5)
    write(servo, Register.TORQUE, 1)
    for now in (0.08, 0.16, 0.24):
        servo.answer(Packet(1, 1, b""), now)
    assert servo[Register.WATCHDOG] == 5
    assert write(servo, Register.GOAL_POSITION, 100, now=0.4) == ReplyError.RANGE
    assert servo[Register.WATCHDOG] == 255
    write(servo, Register.WATCHDOG, 0, now=0.4)
    assert write(servo, Register.GOAL_POSITION, 100, now=0.4) == ReplyError.NONE


def test_only_a_reboot_clears_a_hardware_error():
    servo = EmulatedServo()
    servo.fail(HardwareError.OVERLOAD)
    assert write(servo, Register.TORQUE, 1) == 0x80
    assert servo[Register.TORQUE] == 0
    servo.answer(Packet(1, 8, b""), 0.0)
    assert write(servo, Register.TORQUE, 1, now=1.0) == 0
    assert servo[Register.TORQUE] == 1


def test_a_limp_arm_leaves_the_turn_and_the_torque_folds_it_back():
    servo = EmulatedServo()
    servo.motor.angle = -math.pi / 2
    servo.advance(0.0)
    assert servo[Register.POSITION] == -1024
    write(servo, Register.TORQUE, 1)
    servo.advance(0.1)
    assert servo[Register.POSITION] == 3072


def test_the_tick_wraps():
    servo = EmulatedServo()
    servo.advance(32.7705)
    assert servo[Register.TICK] == 2

"""Over pseudo-terminals, in a /dev and a /sys made for the test."""

import json
import os
import select
import subprocess
import sys
from contextlib import ExitStack

import pytest

from esc_seeker.doctor.checkup import Checkup
from esc_seeker.doctor.devices import Devices
from esc_seeker.doctor.findings import Status
from esc_seeker.hardware.control_table import (
    MODELS,
    HardwareError,
    Instruction,
    Register,
    ServoModel,
)
from esc_seeker.hardware.emulator.line import ServoLine
from esc_seeker.hardware.emulator.servo import EmulatedServo
from esc_seeker.settings.resolve import resolve

U2D2 = "usb-FTDI_USB__-__Serial_Converter_FT1-if00-port0"
OPENCR = "usb-ROBOTIS_OpenCR_Virtual_ComPort_in_FS_Mode_FFFFFFFEFFFF-if00"
LIDAR = "usb-Silicon_Labs_CP2102_USB_to_UART_Bridge_Controller_0001-if00-port0"


class WatchedServo(EmulatedServo):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.heard = []

    def answer(self, request, now):
        self.heard.append(request.instruction)
        return super().answer(request, now)


class Bench:
    def __init__(self, folder, stack):
        self.devices = Devices(dev=folder / "dev", sys=folder / "sys")
        self.devices.by_id.mkdir(parents=True)
        self._stack = stack
        self._mute_ends = []

    def plug(self, name, usb_name, servo=None):
        port = self.devices.dev / name
        if servo:
            self._stack.enter_context(ServoLine(servo, port))
        else:
            near, far = os.openpty()
            self._stack.callback(os.close, near)
            self._stack.callback(os.close, far)
            self._mute_ends.append(near)
            port.symlink_to(os.ttyname(far))
        if usb_name:
            (self.devices.by_id / usb_name).symlink_to(port)
        return port

    def hold(self, port, program):
        code = "import os, sys; os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY); print(); input()"
        script = self.devices.dev.parent / program
        script.write_text(code)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        holder = subprocess.Popen([sys.executable, "-u", script, port], **pipes)
        self._stack.enter_context(holder).stdout.readline()

    def mute_ports_heard_nothing(self):
        return not select.select(self._mute_ends, [], [], 0)[0]

    def check(self, lidar="LDS-01", **values):
        settings = resolve(values={key.replace("__", "."): each for key, each in values.items()})
        checkup = Checkup(settings, devices=self.devices, environment={"LDS_MODEL": lidar})
        return {finding.check: finding for finding in checkup.findings("ports")}


@pytest.fixture
def bench(tmp_path):
    with ExitStack() as stack:
        yield Bench(tmp_path, stack)


def statuses(findings):
    return {finding.status for finding in findings.values()}


def test_a_laptop_has_nothing_to_fail(bench):
    assert statuses(bench.check()) == {Status.ABSENT}


def test_a_sound_robot_passes_and_only_the_servo_is_asked(bench):
    servo = WatchedServo()
    bench.plug("ttyACM0", OPENCR)
    bench.plug("ttyUSB0", LIDAR)
    timer = bench.devices.latency_file(bench.plug("ttyUSB1", U2D2, servo))
    timer.parent.mkdir(parents=True)
    timer.write_text("1\n")
    found = bench.check()
    assert statuses(found) == {Status.OK}
    assert found["servo"].detail == "XL430-W250, ID 1 at 57600 baud"
    assert set(servo.heard) == {Instruction.PING, Instruction.READ}
    assert bench.mute_ports_heard_nothing()

    timer.write_text("16\n")
    assert bench.check()["latency timer"].mend == f"Run: echo 1 | sudo tee {timer}"


def test_on_a_robot_what_is_absent_fails_and_no_unknown_port_is_tried(bench):
    bench.plug("ttyACM0", OPENCR)
    unknown = bench.plug("ttyUSB0", None)
    adapter = bench.check()["adapter"]
    assert adapter.status is Status.FAILED
    assert f"{unknown}, name it with --port" in adapter.mend
    assert bench.mute_ports_heard_nothing()


def test_two_adapters_are_left_alone(bench):
    bench.plug("ttyUSB1", U2D2)
    bench.plug("ttyUSB2", U2D2.replace("FT1", "FT2"))
    assert bench.check()["adapter"].status is Status.FAILED
    assert bench.mute_ports_heard_nothing()


@pytest.mark.parametrize(("servo_id", "baud"), [(5, 57600), (1, 1_000_000), (9, 115200)])
def test_a_scan_finds_the_id_and_baud_rate(bench, servo_id, baud):
    servo = WatchedServo(MODELS[1020], servo_id, baud)
    bench.plug("ttyUSB1", U2D2, servo)
    assert bench.check()["servo"].mend == f"Set servo.id: {servo_id} and servo.baud: {baud}."
    assert set(servo.heard) == {Instruction.PING}
    assert bench.check(servo__id=servo_id, servo__baud=baud)["servo"].status is Status.OK


def test_a_silent_bus_points_to_the_power(bench):
    bench.plug("ttyUSB1", U2D2)
    assert "no power" in bench.check()["servo"].mend


def test_an_opencr_is_known_by_its_name_or_by_its_answer(bench):
    named = bench.plug("ttyACM0", OPENCR)
    assert "is the OpenCR" in bench.check(servo__port=str(named))["adapter"].detail
    assert bench.mute_ports_heard_nothing()
    board = EmulatedServo(ServoModel("OpenCR", 0x5000, 1, 5, 24), 200, 1_000_000)
    nameless = bench.plug("ttyACM1", None, board)
    assert "is the OpenCR" in bench.check(servo__port=str(nameless))["servo"].detail


@pytest.mark.parametrize(
    ("program", "status"), [("servo_dither", Status.SKIPPED), ("hlds_laser", Status.FAILED)]
)
def test_a_port_that_another_process_holds_gets_no_bytes(bench, program, status):
    port = bench.plug("ttyUSB1", U2D2)
    bench.hold(port, program)
    for found in (bench.check(), bench.check(servo__port=str(port))):
        assert found["servo"].status is status
        assert f"{program} (process" in found["servo"].detail
    assert bench.mute_ports_heard_nothing()


def test_swapped_ports_are_named(bench):
    adapter = bench.plug("ttyUSB0", U2D2, EmulatedServo())
    bench.plug("ttyUSB1", LIDAR)
    bench.plug("ttyACM1", OPENCR)
    found = bench.check(servo__port=str(adapter))
    assert "plug the lidar in first" in found["lidar"].mend
    assert found["OpenCR"].mend.endswith(f"usb_port:={bench.devices.by_id / OPENCR}")
    assert found["adapter name"].mend.endswith(U2D2)
    assert bench.check(lidar="LDS-02")["lidar"].status is Status.OK
    assert "udev rule" in bench.check(lidar="LDS-03")["lidar"].mend
    (bench.devices.dev / "tb3_lidar").symlink_to("ttyUSB1")
    assert bench.check(lidar="LDS-03")["lidar"].status is Status.OK


def test_a_servo_in_trouble_is_described_and_left_as_it_is(bench):
    servo = WatchedServo(MODELS[1200])
    servo[Register.VOLTAGE] = 120
    servo.fail(HardwareError.OVERLOAD)
    bench.plug("ttyUSB1", U2D2, servo)
    found = bench.check(arm__speed_rpm=110)
    assert found["servo supply"].mend == "Give the XL330-M288 3.7 to 6 V."
    assert "overload" in found["servo error"].detail
    assert "can hold 4 to 97" in found["servo limits"].detail
    assert set(servo.heard) == {Instruction.PING, Instruction.READ}


def test_a_port_without_permission_points_to_dialout(bench):
    port = bench.plug("ttyUSB1", None).resolve()
    port.chmod(0)
    code = (
        "import os, pathlib, sys; from esc_seeker.doctor.ports import _access;"
        "os.getuid() or os.setuid(65534); print(_access('', pathlib.Path(sys.argv[1])).mend)"
    )
    assert "dialout" in subprocess.check_output([sys.executable, "-c", code, port], text=True)


def test_the_command_takes_a_port_and_a_params_file(bench, cli, tmp_path):
    port = bench.plug("servo", None, EmulatedServo(servo_id=3))
    assert "Set servo.id: 3" in cli("doctor", "ports", "--port", port, status=1).stdout
    (tmp_path / "mine.yaml").write_text(f"servo: {{id: 3, port: {port}}}")
    report = json.loads(cli("doctor", "ports", "--params-file", "mine.yaml", "--json").stdout)
    assert report["ok"]
    supply = {"area": "ports", "check": "servo supply", "status": "ok", "detail": "11.1 V"}
    assert {**supply, "mend": None} in report["checks"]
    assert "does not exist" in cli("doctor", "ports", "--port", "nowhere", status=1).stdout
    assert "not a serial port" in cli("doctor", "ports", "--port", "mine.yaml", status=1).stdout

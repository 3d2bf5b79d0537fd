"""Are the OpenCR, the lidar and the servo's adapter plugged in, allowed, and where they belong?"""

import os
from collections.abc import Iterator
from pathlib import Path

from esc_seeker.doctor.devices import Devices
from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.doctor.servo import check_servo
from esc_seeker.hardware.adapters import find_adapter, is_opencr
from esc_seeker.hardware.servo_bus import PortError
from esc_seeker.launching.bringup import LIDAR_PORT
from esc_seeker.settings import Settings

_OPENCR_PORT = "ttyACM0"  # the bringup's default
_LIDAR_CHIP = "CP210"


def check_ports(settings: Settings, devices: Devices, lidar_model: str) -> Iterator[Finding]:
    ports = devices.usb_ports()
    adapter = None
    try:
        adapter = Path(find_adapter(settings.servo.port, devices.by_id))
    except PortError as error:
        no_adapter = failure_from("adapter", error)
    yield _opencr([port for port in ports if is_opencr(str(port), devices.by_id)], devices)
    yield _lidar(ports, adapter, devices, lidar_model)
    if adapter is not None:
        yield from _adapter(adapter, settings, devices)
    elif settings.servo.port != "auto" or "Several" in no_adapter.detail:
        yield no_adapter
    else:
        others = [str(port) for port in ports if not is_opencr(str(port), devices.by_id)]
        hint = f" If it is one of {', '.join(others)}, name it with --port." if others else ""
        yield Finding("adapter", Status.ABSENT, no_adapter.detail, no_adapter.mend + hint)


def _opencr(ports: list[Path], devices: Devices) -> Finding:
    default = devices.dev / _OPENCR_PORT
    if not ports and default.exists() and not devices.by_id.exists():
        return _access("OpenCR", default, " (by its place: this system has no USB names)")
    if not ports:
        fix = "On the robot, switch it on and check its USB cable."
        return Finding("OpenCR", Status.ABSENT, "Not plugged in.", fix)
    finding = _access("OpenCR", ports[0])
    if finding.status is Status.OK and ports[0].resolve() != default.resolve():
        detail = f"It is {ports[0].resolve()}, and the bringup expects {default}."
        return Finding("OpenCR", Status.WARNING, detail, f"Launch with usb_port:={ports[0]}")
    return finding


def _lidar(ports: list[Path], adapter: Path | None, devices: Devices, model: str) -> Finding:
    if model == "LDS-03":
        named = devices.dev / "tb3_lidar"
        if named.exists():
            return _access("lidar", named)
        fix = "Plug it in, and install ROBOTIS's udev rule for it, which makes that name."
        return Finding("lidar", Status.ABSENT, f"An LDS-03's driver opens {named}.", fix)
    expected = devices.dev / LIDAR_PORT.name
    others = [port for port in ports if adapter is None or port.resolve() != adapter.resolve()]
    lidars = [port for port in others if _LIDAR_CHIP in port.name or port == expected]
    if not lidars:
        return Finding("lidar", Status.ABSENT, "Not plugged in.", "Check its USB cable.")
    # The LDS-02's driver finds its own port.
    is_misplaced = all(port.resolve() != expected.resolve() for port in lidars)
    if is_misplaced and model in ("", "LDS-01"):
        detail = f"It is {lidars[0].resolve()}, but the bringup looks for an LDS-01 at {expected}."
        fix = "Unplug the lidar and the U2D2, then plug the lidar in first."
        return Finding("lidar", Status.FAILED if model else Status.WARNING, detail, fix)
    return _access("lidar", lidars[0])


def _adapter(port: Path, settings: Settings, devices: Devices) -> Iterator[Finding]:
    access = _access("adapter", port)
    yield access
    if access.status is not Status.OK:
        return
    if port.name.startswith(("ttyUSB", "ttyACM")):
        names = [str(each) for each in devices.usb_ports() if each.resolve() == port.resolve()]
        if names and Path(names[0]).parent == devices.by_id:
            detail = f"{port} can be another device after a reboot."
            yield Finding("adapter name", Status.WARNING, detail, f"Set servo.port: {names[0]}")
    if holders := devices.holders(port):
        detail = f"Nothing was sent, because {', '.join(holders)} has the port open."
        if all("servo_dither" in holder for holder in holders):
            yield Finding("servo", Status.SKIPPED, detail, "Stop the launch to check the servo.")
        else:
            yield Finding("servo", Status.FAILED, detail, "Stop that program, or set servo.port.")
    else:
        yield from check_servo(str(port), settings)
    # Read last, since opening the bus lowers it wherever the kernel allows.
    latency = devices.latency_ms(port)
    if latency is None:
        yield Finding("latency timer", Status.SKIPPED, "This adapter has none.")
    elif latency <= 1:
        yield Finding("latency timer", Status.OK, f"{latency} ms")
    else:
        detail = f"It is {latency} ms, which delays every reading of the arm's angle."
        fix = f"Run: echo 1 | sudo tee {devices.latency_file(port)}"
        yield Finding("latency timer", Status.WARNING, detail, fix)


def _access(check: str, port: Path, remark: str = "") -> Finding:
    if not os.access(port, os.F_OK):
        fix = "Plug it in, or name another port."
        return Finding(check, Status.FAILED, f"{port} does not exist.", fix)
    if not port.is_char_device():
        fix = "Name a device under /dev/serial/by-id."
        return Finding(check, Status.FAILED, f"{port} is not a serial port.", fix)
    if not os.access(port, os.R_OK | os.W_OK):
        fix = "Run `sudo usermod -aG dialout $USER`, and log in again."
        return Finding(check, Status.FAILED, f"{port} is not yours to open.", fix)
    return Finding(check, Status.OK, f"{port}{remark}")

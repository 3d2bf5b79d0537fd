"""What Linux says of the serial devices. None is opened here."""

import contextlib
import os
import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Devices:
    dev: Path = Path("/dev")
    sys: Path = Path("/sys")
    proc: Path = Path("/proc")

    @property
    def by_id(self) -> Path:
        return self.dev / "serial" / "by-id"

    def usb_ports(self) -> list[Path]:
        """Each by its lasting name, where it has one."""
        named = {link.resolve(): link for link in self.by_id.glob("*")}
        plain = {port.resolve(): port for port in self.dev.glob("tty[UA][SC][BM]*")}
        return sorted((plain | named).values())

    def latency_ms(self, port: Path) -> int | None:
        """None for an adapter that has no such timer."""
        try:
            return int(self.latency_file(port).read_text())
        except (OSError, ValueError):
            return None

    def latency_file(self, port: Path) -> Path:
        return self.sys / "bus" / "usb-serial" / "devices" / port.resolve().name / "latency_timer"

    def holders(self, port: Path) -> list[str]:
        """The other processes that have it open. Only root can see those of other users."""
        device = str(port.resolve())
        found = []
        for process in self.proc.glob("[0-9]*"):
            files = _open_files(process)
            # Whoever made a pseudo-terminal is the device at its far end, not a rival for it.
            is_far_end = device.startswith("/dev/pts/") and files & {"/dev/ptmx", "/dev/pts/ptmx"}
            if device in files and not is_far_end and process.name != str(os.getpid()):
                found.append(f"{_program(process)} (process {process.name})")
        return found


def _open_files(process: Path) -> set[str]:
    files = set()
    with contextlib.suppress(OSError):
        for descriptor in (process / "fd").iterdir():
            with contextlib.suppress(OSError):
                files.add(str(descriptor.readlink()))
    return files


def _program(process: Path) -> str:
    try:
        words = (process / "cmdline").read_text(errors="replace").split("\0")
    except OSError:
        return "a program"
    names = [Path(word).name for word in words if word and not word.startswith("-")]
    return next((name for name in names if not re.match(r"python[\d.]*$", name)), "python")[:60]

"""Wall time of `compare paper`, the gain from a second job, and memory at 10,000 runs. Linux."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

LONG_CAMPAIGN = ("lab", "--seekers", "lie_bracket", "--random", "320")
# Short runs: what grows with a campaign is the record of each run, whatever its length.
LARGE_CAMPAIGN = ("lab", "--random", "2500", "--time-limit", "5")


def compare(*options: str) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "esc_seeker", "compare", *options]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL)


def check(process: "subprocess.Popen[bytes]") -> None:
    if process.wait():
        raise subprocess.CalledProcessError(process.returncode, process.args)


def wall_time(*options: str) -> float:
    start = time.perf_counter()
    check(compare(*options))
    return time.perf_counter() - start


def peak_megabytes(*options: str) -> float:
    """The sum of the peaks of the command and of each of its workers."""
    process = compare(*options)
    peaks = {}
    while process.poll() is None:
        for path in Path("/proc").glob("[0-9]*/status"):
            with suppress(OSError, KeyError):  # it has just ended
                status = dict(re.findall(r"(\w+):\s+(\d+)", path.read_text()))
                if str(process.pid) in (status["Pid"], status["PPid"]):
                    peaks[status["Pid"]] = int(status["VmHWM"])
        time.sleep(0.1)
    check(process)
    return sum(peaks.values()) * 1024 / 1e6


def main() -> None:
    print(f"compare paper, 2 jobs: {wall_time('paper', '--jobs', '2'):.1f} s")
    one, two = (wall_time(*LONG_CAMPAIGN, "--jobs", jobs) for jobs in "12")
    print(f"long campaign: {one:.1f} s with 1 job, {two:.1f} s with 2, {one / two:.2f} times")
    with tempfile.TemporaryDirectory() as folder:
        peak = peak_megabytes(*LARGE_CAMPAIGN, "--jobs", "2", "--out", folder)
    print(f"10,000 runs, 2 jobs, with all files: {peak:.0f} MB over all processes")


if __name__ == "__main__":
    main()

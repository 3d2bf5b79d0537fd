"""How long the virtual robot's wheels take to stop after each fault, from full speed.

Run: python benchmarks/robot_stops.py [--repeats N] [--only WORDS] [--lux-chip HZ]
A round takes about a minute. robot_kills.py times the deaths of the other nodes.
"""

import argparse
import statistics
import time

from robot_rig.faults import ALONG_A_WALL, FAULTS, mend, stop_time
from robot_rig.rig import Rig, virtual_rig

# The wheels stand already, so what is timed is the stop of the seeker.
NO_DRIVE = {"Motors off (to the latch)": "motors_off", "Robot held (to the latch)": "held"}


def latch_time(rig: Rig, fault: str) -> float:
    rig.drive()
    began = time.monotonic()
    rig.play(fault)
    rig.wait_until(lambda: rig.state == "idle", "the seeker to be stopped")
    seconds = time.monotonic() - began
    rig.play("none")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--only", default="", help="the faults with this in their name")
    parser.add_argument("--lux-chip", type=float, metavar="HZ", help="in the photoresistor's place")
    args = parser.parse_args()
    chip = (
        {"photoresistor.enabled": False, "sensor.rate_hz": args.lux_chip} if args.lux_chip else {}
    )

    def report(name: str, times: list[float]) -> None:
        print(f"{name:28}{statistics.median(times):8.2f}{max(times):8.2f}", flush=True)

    print(f"{f'Seconds, of {args.repeats}':28}{'Median':>8}{'Longest':>8}")
    with virtual_rig(values={**ALONG_A_WALL, **chip}) as rig:
        for fault in (each for each in FAULTS if args.only in each.name and not each.kills):
            times = []
            for _ in range(args.repeats):
                times.append(stop_time(rig, fault, still_for=0.4))
                mend(rig, fault)
            report(fault.name, times)
        for name in (each for each in NO_DRIVE if args.only in each):
            report(name, [latch_time(rig, NO_DRIVE[name]) for _ in range(args.repeats)])


if __name__ == "__main__":
    main()

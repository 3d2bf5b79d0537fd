"""How long the virtual robot's wheels take to stop after each fault, from full speed.

Run: python benchmarks/robot_stops.py [--repeats N]. A round takes 90 s.
"""

import argparse

from robot_rig.faults import FAULTS, mend, stop_time
from robot_rig.rig import virtual_rig


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    repeats = parser.parse_args().repeats
    print(f"{'Fault':28}Longest of {repeats}")
    with virtual_rig() as rig:
        for fault in FAULTS:
            times = []
            for _ in range(repeats):
                times.append(stop_time(rig, fault))
                mend(rig, fault)
            print(f"{fault.name:28}{max(times):.2f} s", flush=True)


if __name__ == "__main__":
    main()

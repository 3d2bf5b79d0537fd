"""Reach times on the virtual robot, through the drivers, from the paper's five headings.

It runs in real time: python benchmarks/robot_reach.py [--seeker NAME] takes 2 minutes for homing.
"""

import argparse
import math
import time

from robot_rig.rig import Rig, virtual_rig

from esc_seeker.sim.starts import PAPER_HEADINGS_DEG


def reach_time(rig: Rig) -> float:
    """From the call to seeker/start, on the true pose."""
    settings = rig.graph.settings
    source = settings.source.x, settings.source.y
    rig.wait_until_ready()
    began = time.time()
    rig.call("seeker/start")
    rig.wait_until(
        lambda: math.dist(rig.track[-1][1:3], source) <= settings.run.reach_radius, "the lamp"
    )
    return rig.track[-1][0] - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeker", default="homing")
    seeker = parser.parse_args().seeker
    for heading in PAPER_HEADINGS_DEG:
        with virtual_rig(seeker, {"start.heading_deg": heading}) as rig:
            try:
                outcome = f"{reach_time(rig):.1f} s"
            except TimeoutError:
                outcome = "not reached in time"
            stops = [line for line in rig.lines if "guard" in line and "Stopped" in line]
        print(f"{seeker} from {heading:4g}°: {outcome}, {len(stops)} stops by the guard")
        print(*stops, sep="\n", end="\n" if stops else "", flush=True)


if __name__ == "__main__":
    main()

"""The spread of the stop times after a SIGKILL to the seeker, the reader or the driver, in turn.

Run: python benchmarks/robot_kills.py [--kills N]. Each takes about 3 s.
"""

import argparse
import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from robot_rig.faults import ALONG_A_WALL, FAULTS, Fault, mend, stop_time
from robot_rig.rig import Rig, virtual_rig


def holding_a_lock(fault: Fault) -> Fault:
    def prepare(rig: Rig) -> Callable[[], None]:
        kill = fault.cause(rig)

        def doom() -> None:
            os.kill(rig.pid(fault.kills), signal.SIGUSR2)
            time.sleep(0.03)
            with contextlib.suppress(ProcessLookupError):
                kill()  # it has taken no such lock

        return doom

    return replace(fault, cause=prepare)


def preload_killer(folder: Path) -> None:
    source, library = Path(__file__).parent / "robot_rig" / "die_locked.c", folder / "killer.so"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    os.environ["LD_PRELOAD"] = str(library)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--kills", type=int, default=300)
    add("--shared-memory", action="store_true", help="leave Fast DDS at its defaults")
    add(
        "--holding-a-lock", action="store_true", help="kill at the worst moment, up to 0.03 s later"
    )
    args = parser.parse_args()
    if args.shared_memory:
        os.environ["FASTDDS_BUILTIN_TRANSPORTS"] = "DEFAULT"
    faults = [each for each in FAULTS if each.kills]
    scratch = tempfile.TemporaryDirectory()
    if args.holding_a_lock:
        preload_killer(Path(scratch.name))
        faults = list(map(holding_a_lock, faults))
    times = defaultdict(list)
    with scratch, virtual_rig(values=ALONG_A_WALL) as rig:
        for index in range(args.kills):
            fault = faults[index % len(faults)]
            times[fault.name].append(seconds := stop_time(rig, fault, still_for=0.3))
            if seconds > 0.5:
                print(f"Kill {index + 1}, {fault.name}: {seconds:.2f} s", flush=True)
            mend(rig, fault)
    print(f"{'':24}{'Kills':>6}{'Least':>8}{'Median':>8}{'Longest':>8}")
    for name, each in times.items():
        spread = "".join(f"{value:8.2f}" for value in np.percentile(each, [0, 50, 100]))
        print(f"{name:24}{len(each):6}{spread}")


if __name__ == "__main__":
    main()

"""Each node's share of one core while the virtual robot seeks, by the processes' own CPU time.

Run: python benchmarks/robot_cpu.py [--against CHECKOUT] [--seeker NAME] [--seconds S]

With --against, another checkout's robot runs at the same time, so that both meet the same load.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

NODES = ("guard", "guard_standby", "seeker", "photoresistor", "servo_dither")
# A lamp that is bright and far keeps the seeker at work throughout.
FAR_LAMP = {"source.x": 9.0, "source.y": 9.0, "source.brightness": 15.0}
SAME_FOR_BOTH = {"lidar.rate_hz": 10, "guard.latch_after": 60}


def cpu_seconds(pid: int) -> float:
    """Of all the process's threads, the middleware's included."""
    threads = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(each.read_text().split()[0]) for each in threads) / 1e9


def measure(seeker: str, seconds: float) -> None:
    """In a child, which runs in the checkout that is measured."""
    sys.path.insert(0, str(Path.cwd() / "benchmarks"))
    from robot_rig.rig import virtual_rig

    with virtual_rig(seeker, {**FAR_LAMP, **SAME_FOR_BOTH}) as rig:
        rig.wait_until_ready()
        print("ready", flush=True)
        sys.stdin.readline()
        rig.call("seeker/start")
        rig.watch(2.0)
        assert rig.nodes is not None
        pids = {name: rig.nodes.pid(name) for name in NODES}
        began, before = time.monotonic(), {name: cpu_seconds(pids[name]) for name in NODES}
        time.sleep(seconds)
        spent = {name: cpu_seconds(pids[name]) - before[name] for name in NODES}
        print(json.dumps({name: spent[name] / (time.monotonic() - began) for name in NODES}))


def shares(checkouts: list[Path]) -> list[dict[str, float]]:
    children = [
        subprocess.Popen(
            [sys.executable, Path(__file__).resolve(), *sys.argv[1:], "--child"],
            cwd=checkout,
            env={**os.environ, "PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for checkout in checkouts
    ]
    for child in children:
        assert child.stdout is not None
        child.stdout.readline()
    for child in children:
        print(file=child.stdin, flush=True)
    return [json.loads(child.communicate()[0]) for child in children]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--seeker", default="homing")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.child:
        measure(args.seeker, args.seconds)
        return
    checkouts = {"The other": args.against.resolve()} if args.against else {}
    checkouts["This one"] = Path(__file__).resolve().parent.parent
    columns = shares(list(checkouts.values()))
    print(f"{args.seeker:16}" + "".join(f"{name:>12}" for name in checkouts))
    for name in NODES:
        print(f"{name:16}" + "".join(f"{each[name]:12.1%}" for each in columns))
    print(f"{'All five':16}" + "".join(f"{sum(each.values()):12.1%}" for each in columns))


if __name__ == "__main__":
    main()

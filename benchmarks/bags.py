"""How reading a bag scales with its length and with camera images, and what a report costs."""

import dataclasses
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from esc_seeker.bags import messages, read_trace
from esc_seeker.bags.recording import read_recording
from esc_seeker.bags.writer import BagWriter, write_trace
from esc_seeker.report.page import write_report
from esc_seeker.robot.topics import Topic
from esc_seeker.runs.trace import Trace
from esc_seeker.settings.resolve import resolve
from esc_seeker.sim.loop import simulate

USUAL_SECONDS = 100
IMAGES = 300
IMAGE_SIDE = 1000


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def endless_run(seconds: float, seeker: str = "rotating") -> Trace:
    return simulate(
        resolve("paper", seeker, {"run.until": "time_limit", "run.time_limit": seconds})
    )


def length(folder: Path) -> None:
    reading = []
    for seconds in (USUAL_SECONDS, 10 * USUAL_SECONDS):
        bag = folder / str(seconds)
        written = processor_seconds(partial(write_trace, bag, endless_run(seconds)))
        scored = processor_seconds(partial(read_recording, bag, signals=False))
        reading.append(min(processor_seconds(partial(read_trace, bag)) for _ in range(3)))
        print(
            f"{seconds} s at 50 Hz: written in {written:.2f} s, read for a score in {scored:.2f} s,"
            f" read whole in {reading[-1]:.2f} s"
        )
    print(f"ten times the bag takes {reading[1] / reading[0]:.1f} times as long")


def memory(folder: Path) -> None:
    poses = Topic("/ground_truth", "geometry_msgs/msg/PoseStamped")
    camera = Topic("/camera", "sensor_msgs/msg/Image")
    pose, picture = messages.blank(poses.message_type), messages.blank(camera.message_type)
    picture.data = np.zeros(IMAGE_SIDE**2, np.uint8)
    image = messages.serialize(picture)
    for count in (0, IMAGES):
        with closing(BagWriter(folder / f"images{count}")) as bag:
            for step in range(5000):
                bag.write(poses, step, messages.serialize(pose))
                if step < count:
                    bag.write(camera, step, image)
                    bag.commit()
        tracemalloc.start()
        read_trace(bag.path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"with {count * len(image) / 1e6:.0f} MB of images, reading takes {peak / 1e6:.1f} MB"
        )


def report(folder: Path) -> None:
    runs = [endless_run(2000, each) for each in ("rotating", "forward_tuning")]
    copies = [dataclasses.replace(run) for run in runs for _ in range(10)]
    seconds = processor_seconds(partial(write_report, folder, copies))
    size = (folder / "report.html").stat().st_size
    print(f"a report of 20 runs of 2,000 s: {seconds:.1f} s, {size / 1e6:.1f} MB")


def main() -> None:
    for measure in (length, memory, report):
        with tempfile.TemporaryDirectory() as folder:
            measure(Path(folder))


if __name__ == "__main__":
    main()

"""Random starts, the same for every seeker that is compared."""

import math
import random

from esc_seeker.settings import Settings
from esc_seeker.settings.scenario import MAX_SEED
from esc_seeker.settings.schema import Value

PAPER_HEADINGS_DEG = (45.0, 0.0, -45.0, -90.0, -135.0)
SOURCE_DISTANCES = (1.5, 3.5)


def random_start(settings: Settings, index: int) -> dict[str, Value]:
    """The settings that change for start number `index`. It depends on run.seed and index alone."""
    draw = random.Random(f"start {settings.run.seed} {index}")
    distance, bearing = draw.uniform(*SOURCE_DISTANCES), draw.uniform(-math.pi, math.pi)
    return {
        "source.x": settings.start.x + distance * math.cos(bearing),
        "source.y": settings.start.y + distance * math.sin(bearing),
        "start.heading_deg": draw.uniform(-180.0, 180.0),
        "run.seed": int(draw.random() * MAX_SEED),
    }

"""Runs and scenes as the compact data that the report's replay draws."""

import base64
import io
import math
import zlib
from typing import Any

import numpy as np
from matplotlib.image import imsave

from esc_seeker.report.estimates import ellipses_at, has_estimates
from esc_seeker.report.scene import Scene
from esc_seeker.robot.burger import BODY_RADIUS, TRACK, WHEEL_RADIUS
from esc_seeker.runs.trace import Column, Trace
from esc_seeker.settings.control import ArmSettings

SHORTEST_STEP = 0.05
MOST_FRAMES = 10_001
MOST_STATE_CHANGES = 2000
# Zero is kept for a value that is not known.
_FINE, _COARSE = 65534, 1000


def data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def scene_data(scene: Scene) -> dict[str, Any]:
    field = None
    if scene.field is not None:
        picture = io.BytesIO()
        imsave(picture, scene.field, format="png", origin="upper")
        field = data_url("image/png", picture.getvalue())
    outlines = [{"corners": each.corners, "tall": each.is_tall} for each in scene.outlines]
    return {"extent": scene.extent, "field": field, "outlines": outlines}


def run_data(trace: Trace) -> dict[str, Any]:
    """Frames evenly spaced in time, as 16-bit differences that deflate to a few bits each."""
    duration = float(trace.time[-1])
    count = min(max(math.ceil(duration / SHORTEST_STEP - 1e-6), 1) + 1, MOST_FRAMES)
    with np.errstate(invalid="ignore"):  # what is not known stays NaN
        columns = _frames(trace, np.linspace(0.0, duration, count))
    scales, planes = {}, []
    for name, (values, levels) in columns.items():
        scales[name], codes = _quantised(values, levels)
        differences = np.diff(codes, prepend=0).astype("<u2")
        planes.append(differences.view(np.uint8).reshape(-1, 2).T.tobytes())
    arm = trace.settings.arm if trace.settings else ArmSettings()
    stride = math.ceil(len(trace.states) / MOST_STATE_CHANGES) or 1
    return {
        "duration": duration,
        "count": count,
        "scales": list(scales.items()),
        "frames": base64.b64encode(zlib.compress(b"".join(planes))).decode(),
        "states": [(time, str(state)) for time, state in trace.states[::-stride][::-1]],
        "robot": {"body": BODY_RADIUS, "track": TRACK, "wheel": WHEEL_RADIUS, "arm": arm.length},
    }


def _frames(trace: Trace, times: Column) -> dict[str, tuple[Column, int]]:
    latest = np.maximum(np.searchsorted(trace.time, times + 1e-9) - 1, 0)
    ahead, left = trace.gradient_ahead[latest], trace.gradient_left[latest]
    distance = trace.distance()
    columns = {
        "x": (trace.x[latest], _FINE),
        "y": (trace.y[latest], _FINE),
        "yaw": (trace.yaw[latest] % math.tau, _COARSE),
        "arm": (trace.arm_angle[latest] % math.tau, _COARSE),
        "speed": (trace.speed[latest], _COARSE),
        "yawRate": (trace.yaw_rate[latest], _COARSE),
        "estimate": (np.where(np.hypot(ahead, left) > 0, np.arctan2(left, ahead), np.nan), 360),
    }
    if has_estimates(trace):
        parts = ellipses_at(trace, times)._asdict().items()
        columns |= {f"ellipse{name.title()}": (values, _FINE) for name, values in parts}
    if distance is not None:
        columns["distance"] = distance[latest], _FINE
        changes = np.searchsorted([time for time, _ in trace.sources], times, side="right")
        places = [trace.sources[max(index - 1, 0)][1] for index in changes.tolist()]
        for index in range(max(map(len, places))):
            absent = (math.nan, math.nan)
            x, y = np.array([each[index] if index < len(each) else absent for each in places]).T
            columns |= {f"sourceX{index}": (x, _FINE), f"sourceY{index}": (y, _FINE)}
    return columns


def _quantised(values: Column, levels: int) -> tuple[tuple[float, float], Any]:
    """((lowest value, step), codes)."""
    known = np.abs(values) < 1e100
    low, high = (values[known].min(), values[known].max()) if known.any() else (0.0, 0.0)
    step = float(high - low) / levels or 1.0
    codes = np.where(known, np.rint((values - low) / step) + 1, 0).astype(np.int64)
    return (float(low), step), codes

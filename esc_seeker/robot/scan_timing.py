"""When a simulated lidar gives a scan, for the plant and for the nodes that wait on it."""

from esc_seeker.robot.scan import Scan
from esc_seeker.settings import Settings


def samples_per_scan(settings: Settings) -> int:
    return max(1, round(settings.sensor.rate_hz / settings.lidar.rate_hz))


def is_scan_due(settings: Settings, scan: Scan | None, time: float) -> bool:
    """Whether a simulator has a newer scan for this time. In lockstep a node must wait for it."""
    if not settings.lidar.enabled:
        return False
    period = (samples_per_scan(settings) - 0.5) / settings.sensor.rate_hz
    return scan is None or time - scan.stamp > period

import pytest

from esc_seeker.hardware.emulator.line import ServoLine
from esc_seeker.hardware.emulator.servo import EmulatedServo


class HandClock:
    """Time that moves only when a test moves it."""

    now = 100.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return HandClock()


@pytest.fixture
def line(tmp_path, clock):
    with ServoLine(EmulatedServo(), tmp_path / "servo", clock) as served:
        yield served

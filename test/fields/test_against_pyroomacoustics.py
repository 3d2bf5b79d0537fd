"""The echoes against pyroomacoustics' impulse responses. Run with -s to see the figures."""

import numpy as np
import pytest
from field_rig import Meter, reference

from esc_seeker.robot.photocell import decibels

RATE = 16_000
BAND = (100, 7000)  # of the noise, Hz
ROOMS = {
    "echo": {},
    "dry and long": {"room.rt60": 0.25, "room.size": 8, "room.width": 3.6, "source.height": 0.9},
}


@pytest.mark.parametrize("name", ROOMS)
def test_the_level_agrees_with_pyroomacoustics(name):
    acoustics = reference("pyroomacoustics")
    meter = Meter("echo", ROOMS[name])
    room, (source,) = meter.world.room, meter.world.sources
    sides = [room.length, room.width, room.settings.height]
    corner = np.array([room.x - room.length / 2, room.y - room.width / 2, 0.0])
    places = [(x, y, 0.23) for x, y, _ in meter.poses(17)]
    places += [(source.x - gap, source.y, 0.23) for gap in (0.2, 0.4, 0.8)]

    def energies(absorption, order, microphones):
        box = acoustics.ShoeBox(
            sides, fs=RATE, materials=acoustics.Material(absorption), max_order=order
        )
        box.add_source(np.array([source.x, source.y, source.height]) - corner)
        box.add_microphone_array((np.array(microphones) - corner).T)
        box.compute_rir()
        spectra = np.array([np.fft.rfft(rir, 4 * RATE) for (rir,) in box.rir])
        return (np.abs(spectra[:, 4 * BAND[0] : 4 * BAND[1]]) ** 2).sum(axis=1)

    absorption, order = acoustics.inverse_sabine(room.settings.rt60, sides)
    in_free_air = energies(1.0, 0, [(source.x - 1, source.y, source.height)])
    # Later reflections than these add under 0.05 dB.
    true_levels = 80 + 10 * np.log10(energies(absorption, min(order, 25), places) / in_free_air)

    errors = np.array([decibels(meter(x, y)) for x, y, _ in places]) - true_levels
    print(f"\n{name}: worst {np.abs(errors).max():.2f} dB, mean {errors.mean():+.2f} dB")
    assert np.ptp(true_levels) > 5
    assert np.abs(errors).max() < 1.5

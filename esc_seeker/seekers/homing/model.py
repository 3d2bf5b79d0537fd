"""What the sensor should read, and what is assumed before any sample. See docs/homing.md."""

import numpy as np
from scipy.linalg.lapack import dtbtrs

from esc_seeker.seekers.homing.samples import Array, Window

# The unknowns. DISTANCE, STRENGTH, HEIGHT, and POWER to DECAY are logarithms.
BEARING, DISTANCE, VELOCITY_X, VELOCITY_Y, STRENGTH, HEIGHT, FALL_OFF, POWER = range(8)
LEAK, NARROWING, CUSP, LAG, DECAY, ZERO, DELAY, SHADE, RIM = range(8, 17)
KNOWN_GAIN, BACKGROUND = 17, 18
_RIM_WIDTH, _OFF = 0.12, (-12.0, 0.01)
_PLACE = (0.0, 2.5), (0.7, 0.9), (0.0, 0.008), (0.0, 0.008), (0.0, 2.5)
_TIMING = (-3.2, 0.8), (0.15, 0.3), (0.0, 0.07), (0.03, 0.02)


def _prior(shape: list[tuple[float, float]], shade: float, background: list[float]) -> Array:
    rest = (0.0, shade), (0.4, 0.15), (0.0, 0.2), (0.0, 2.0), *((0.0, each) for each in background)
    return np.array([*_PLACE, *shape, *_TIMING, *rest]).T


# The mean and σ of each unknown, by kind of sensor. `shape` is HEIGHT to CUSP.
_COSINE = [(-1.3, 0.8), (2.0, 0.12), (0.1, 0.45), (-2.8, 0.8), _OFF, _OFF]
_NARROWING = [(-2.5, 1.2), (2.8, 0.3), _OFF, _OFF, (0.3, 0.45), (-0.2, 0.4)]
_ECHOES = [*[0.001] * 4, 0.03, 0.03, *[0.005] * 5]
FLAT_CELL = _prior(_COSINE, 0.5, [0.25, 0.25, 0.06, 0.06, 0.2, 0.2, 0.05, *[0.15] * 4])
NARROWING_CELL = _prior(_NARROWING, 0.01, [0.01] * 11)
MICROPHONE = _prior([(-2.7, 0.7), (2.0, 0.05), *[_OFF] * 4], 0.01, _ECHOES)
OVER_A_HARD_FLOOR = _prior([(-2.7, 0.4), (1.7, 0.12), *[_OFF] * 4], 0.01, _ECHOES)
PRIORS: dict[str, tuple[Array, ...]] = {"light": (FLAT_CELL, NARROWING_CELL)}
PRIORS |= {"sound": (MICROPHONE, OVER_A_HARD_FLOOR), "scalar": (FLAT_CELL, MICROPHONE)}


def background_terms(window: Window) -> Array:
    """What the unknowns from BACKGROUND on multiply, to give the background's logarithm."""
    cos, sin, x, y = np.cos(window.axis), np.sin(window.axis), window.x, window.y
    harmonics = np.ones_like(x), cos, sin, cos * cos - sin * sin, 2.0 * cos * sin
    return np.array([*harmonics, x, y, x * x + y * y, x * cos, x * sin, y * cos, y * sin])


def source_signal(guesses: Array, window: Window, arm_length: float) -> Array:
    """The source's part of each sample, derived by each unknown: [unknown, guess, sample].

    Each row of `guesses` holds all the unknowns. The derivative by STRENGTH is the signal itself.
    """
    plain, grown = guesses.T[:, :, None], np.exp(guesses.T[:ZERO, :, None])
    height, power, leak, narrowing, cusp = grown[HEIGHT], *grown[POWER:LAG]
    place_x, place_y = grown[DISTANCE] * [np.cos(plain[BEARING]), np.sin(plain[BEARING])]
    x = place_x + plain[VELOCITY_X] * window.time - window.x
    y = place_y + plain[VELOCITY_Y] * window.time - window.y
    axis = window.axis + plain[ZERO] - plain[DELAY] * window.axis_rate
    cos, sin = np.cos(axis), np.sin(axis)
    along, across = x * cos + y * sin - arm_length, y * cos - x * sin
    flat = np.sqrt(along * along + across * across + 1e-6)
    slant, angle = np.sqrt(flat * flat + height * height), np.arctan2(across, along)
    off_axis = np.sqrt(angle * angle + window.blur)  # rounded, so that it has a derivative
    aside, cosine = narrowing * off_axis, along / slant
    spread = slant * slant + aside * (aside + 2.0 * cusp * flat)
    root = np.sqrt(cosine * cosine + 0.004)  # rounds the cosine's cut-off
    by_fall_off, by_power = -0.5 * np.log(spread), power * np.log(0.5 * (cosine + root))
    direct, stray = np.exp(by_power), 0.5 * leak * (1.0 + cosine)
    response = direct + stray + 1e-30
    rise = height / slant
    under_rim = 0.5 + 0.5 * np.tanh((rise - plain[RIM]) / _RIM_WIDTH)
    by_rise = plain[SHADE] * under_rim * (1.0 - under_rim) * (2.0 / _RIM_WIDTH)
    exponent = plain[STRENGTH] + plain[FALL_OFF] * by_fall_off + plain[SHADE] * under_rim
    signal = np.exp(exponent) * response

    by_spread = -plain[FALL_OFF] / spread
    by_cosine = (direct * power / root + 0.5 * leak) / (response * slant)
    by_slant = by_spread - (by_cosine * cosine + by_rise * rise / slant) / slant
    by_cusp = by_spread * cusp * aside
    by_aside, radial = by_spread * (aside + cusp * flat), by_slant + by_cusp / flat
    turning = by_aside * narrowing * angle / (off_axis * flat * flat)
    by_along = radial * along - turning * across + by_cosine
    by_across = radial * across + turning * along
    by_x, by_y = by_along * cos - by_across * sin, by_along * sin + by_across * cos
    parts = np.ones((KNOWN_GAIN, *signal.shape))
    parts[:VELOCITY_X] = by_y * place_x - by_x * place_y, by_x * place_x + by_y * place_y
    parts[VELOCITY_X], parts[VELOCITY_Y] = by_x * window.time, by_y * window.time
    parts[HEIGHT], parts[FALL_OFF] = by_slant * height**2 + by_rise * rise, by_fall_off
    parts[POWER], parts[LEAK] = by_power * direct / response, stray / response
    parts[NARROWING], parts[CUSP] = by_aside * aside, by_cusp * flat
    parts[ZERO] = by_along * across - by_across * (along + arm_length)
    parts[DELAY], parts[SHADE], parts[RIM] = -parts[ZERO] * window.axis_rate, under_rim, -by_rise
    parts *= signal < window.most  # a cell saturates before it lags
    parts[STRENGTH], signal = 1.0, np.minimum(signal, window.most)
    return _lagged(parts * signal, grown[LAG] * np.where(window.falls, grown[DECAY], 1.0), window)


def _lagged(parts: Array, lag: Array, window: Window) -> Array:
    """Through the cell's first-order lag. All the guesses make one bidiagonal system."""
    kept = np.exp(-window.dt / lag)
    kept[:, 0] = 0.0
    bands = np.zeros((kept.size, 2)).T
    bands[1, :-1] = -kept.ravel()[1:]

    def filtered(inputs: Array) -> Array:
        solved: Array = dtbtrs(bands, inputs.reshape(-1, kept.size).T, "L", "N", "U")[0]
        return solved.T.reshape(inputs.shape)

    lagged = filtered(parts * (1.0 - kept))
    lagged[LAG, :, 1:] = lagged[STRENGTH, :, :-1] - parts[STRENGTH, :, 1:]
    lagged[LAG] *= kept * window.dt / lag
    lagged[LAG:ZERO] = filtered(np.array([lagged[LAG], lagged[LAG] * window.falls]))
    return lagged

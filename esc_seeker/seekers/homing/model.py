"""What the sensor should read, and what is assumed before any sample. See docs/homing.md."""

import numpy as np
from scipy.linalg.lapack import dtbtrs

from esc_seeker.seekers.homing.samples import Array, Window

# The unknowns. DISTANCE, STRENGTH, HEIGHT, and POWER to DECAY are logarithms.
BEARING, DISTANCE, VELOCITY_X, VELOCITY_Y, STRENGTH, HEIGHT, FALL_OFF, POWER, LEAK = range(9)
NARROWING, CUSP, LAG, DECAY, ZERO, DELAY, SHADE, RIM, KNOWN_GAIN, BACKGROUND = range(9, 19)
VELOCITY = slice(VELOCITY_X, VELOCITY_Y + 1)
_RIM_WIDTH, _OFF = 0.12, (-12.0, 0.01)


def _prior(shape: list[tuple[float, float]], shade: float, background: list[float]) -> Array:
    """The mean and σ of each unknown. `shape` is HEIGHT to CUSP."""
    place = (0.0, 2.5), (0.7, 0.9), (0.0, 0.008), (0.0, 0.008), (0.0, 2.5)
    timing = (-3.2, 0.8), (0.15, 0.3), (0.0, 0.07), (0.03, 0.02)
    rest = (0.0, shade), (0.4, 0.15), (0.0, 0.2), (0.0, 2.0), *((0.0, each) for each in background)
    return np.array([*place, *shape, *timing, *rest]).T


_COSINE = [(-1.3, 0.8), (2.0, 0.12), (0.1, 0.45), (-2.8, 0.8), _OFF, _OFF]
_NARROWING = [(-2.5, 1.2), (2.8, 0.3), _OFF, _OFF, (0.3, 0.45), (-0.2, 0.4)]
_ECHOES = [*[0.001] * 4, 0.03, 0.03, *[0.005] * 5]
FLAT_CELL = _prior(_COSINE, 0.5, [0.25, 0.25, 0.06, 0.06, 0.2, 0.2, 0.05, *[0.15] * 4])
NARROWING_CELL = _prior(_NARROWING, 0.01, [0.01] * 11)
MICROPHONE = _prior([(-2.7, 0.6), (1.9, 0.12), *[_OFF] * 4], 0.01, _ECHOES)
PRIORS = {"light": [FLAT_CELL, NARROWING_CELL], "sound": [MICROPHONE]}


def background_terms(window: Window) -> Array:
    """What the unknowns from BACKGROUND on multiply, to give the background's logarithm."""
    cos, sin, x, y = np.cos(window.axis), np.sin(window.axis), window.x, window.y
    harmonics = np.ones_like(x), cos, sin, cos * cos - sin * sin, 2.0 * cos * sin
    return np.array([*harmonics, x, y, x * x + y * y, x * cos, x * sin, y * cos, y * sin])


def source_signal(guesses: Array, window: Window) -> Array:
    """Derived by each unknown: [unknown, guess, sample]. By STRENGTH, it is the signal itself."""
    plain, grown = guesses.T[:, :, None], np.exp(guesses.T[:ZERO, :, None])
    height, power, leak, narrowing, cusp = grown[HEIGHT], *grown[POWER:LAG]
    place = grown[DISTANCE] * np.exp(1j * plain[BEARING])  # places are x + iy
    moved = (plain[VELOCITY_X] + 1j * plain[VELOCITY_Y]) * window.time - (window.x + 1j * window.y)
    axis = np.exp(1j * (window.axis + plain[ZERO] - plain[DELAY] * window.axis_rate))
    ray = (place + moved) * axis.conj() - window.arm_length  # along the sensor's axis, and across
    flat, angle = abs(ray) + 1e-3, np.angle(ray)
    slant, off_axis = np.sqrt(flat**2 + height**2), np.sqrt(angle**2 + 3e-4)  # with a round tip
    aside, cosine, rise = narrowing * off_axis, ray.real / slant, height / slant
    spread, root = slant**2 + aside * (aside + 2.0 * cusp * flat), np.sqrt(cosine**2 + 0.004)
    by_fall_off, by_power = -0.5 * np.log(spread), power * np.log(0.5 * (cosine + root))
    response = (direct := np.exp(by_power)) + 0.5 * leak * (1.0 + cosine) + 1e-30
    under_rim = 0.5 + 0.5 * np.tanh((rise - plain[RIM]) / _RIM_WIDTH)
    exponent = plain[STRENGTH] + plain[FALL_OFF] * by_fall_off + plain[SHADE] * under_rim
    signal, share = np.exp(exponent) * response, direct / response

    by_rise = plain[SHADE] * under_rim * (1.0 - under_rim) * (2.0 / _RIM_WIDTH)
    by_spread, by_cosine = -plain[FALL_OFF] / spread, (direct * power / root + leak / 2) / response
    by_slant = by_spread - (by_cosine * cosine + by_rise * rise) / slant**2
    by_aside, by_cusp = by_spread * (aside + cusp * flat), by_spread * cusp * aside
    by_turn = by_aside * narrowing * angle / (off_axis * abs(ray))
    by_ray = (by_slant * flat + by_cusp + 1j * by_turn) * ray / abs(ray) + by_cosine / slant
    by_place, by_zero = by_ray * axis, (by_ray.conj() * (ray + window.arm_length)).imag
    by_polar, by_velocity = by_place * place.conj(), by_place * window.time
    parts = np.ones((KNOWN_GAIN, *signal.shape))
    parts[:STRENGTH] = by_polar.imag, by_polar.real, by_velocity.real, by_velocity.imag
    parts[HEIGHT:LEAK] = by_slant * height**2 + by_rise * rise, by_fall_off, by_power * share
    parts[LEAK:LAG] = 1.0 - share, by_aside * aside, by_cusp * flat
    parts[ZERO:] = by_zero, -by_zero * window.axis_rate, under_rim, -by_rise
    parts *= signal < window.most  # a cell saturates before it lags
    parts[STRENGTH], signal = 1.0, np.minimum(signal, window.most)
    return _lagged(parts * signal, grown[LAG] * np.where(window.falls, grown[DECAY], 1.0), window)


def _lagged(parts: Array, lag: Array, window: Window) -> Array:
    """Through the cell's first-order lag. All the guesses make one bidiagonal system."""
    kept = np.exp(-window.dt / lag) * (window.time > window.time[0])
    bands = np.array([kept.ravel(), np.append(-kept.ravel()[1:], 0.0)], order="F")

    def filtered(inputs: Array) -> Array:
        solved: Array = dtbtrs(bands, inputs.reshape(-1, kept.size).T, "L", "N", "U")[0]
        return solved.T.reshape(inputs.shape)

    lagged = filtered(parts * (1.0 - kept))
    by_lag = (np.roll(lagged[STRENGTH], 1, axis=1) - parts[STRENGTH]) * kept * window.dt / lag
    lagged[LAG:ZERO] = filtered(np.array([by_lag, by_lag * window.falls]))
    return lagged

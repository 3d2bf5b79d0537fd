"""Pictures of the fits."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from esc_seeker.calibration.light_fit import LightFit
from esc_seeker.calibration.light_models import Model
from esc_seeker.calibration.run_field import RunCalibration
from esc_seeker.calibration.sweep_fit import SweepFit
from esc_seeker.fields.readings import Readings
from esc_seeker.report.plot_style import COLOURS, styled

_MOST_CURVES = 12


@styled()
def light_figure(
    readings: Readings, fit: LightFit, shown: tuple[str, Model] | None = None
) -> Figure:
    """Of the quadratic, or of another model with its name."""
    name, ohms = (shown[0], shown[1].ohms) if shown else ("quadratic", fit.ohms)
    figure = Figure(figsize=(7.5, 6), constrained_layout=True)
    model, errors = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (3, 1)})
    distance, angle, used = readings.distance, readings.angle_deg, fit.used
    scale = ScalarMappable(Normalize(distance.min(), distance.max()), "viridis")
    distances = np.unique(distance)
    if len(distances) > _MOST_CURVES:
        distances = np.linspace(distances[0], distances[-1], _MOST_CURVES // 2)
    angles = np.linspace(0.0, angle.max(), 181)
    for each, colour in zip(distances, scale.to_rgba(distances), strict=True):
        model.plot(angles, ohms(np.full_like(angles, each), angles) / 1000, c=colour, lw=1)
    colours = scale.to_rgba(distance[used])
    model.scatter(angle[used], readings.ohms[used] / 1000, s=16, c=colours, label="reading")
    if not used.all():
        label = "saturated"
        model.plot(angle[~used], readings.ohms[~used] / 1000, "x", c="0.4", ms=5, label=label)
    model.set(yscale="log", ylabel="Resistance (kΩ)")
    model.set_ylim(readings.ohms.min() / 2000, readings.ohms.max() / 500)
    off = readings.ohms[used] / ohms(distance[used], angle[used]) - 1
    model.set_title(f"The {name} model (lines): median error {np.median(np.abs(off)):.1%}")
    model.legend(loc="lower right")
    errors.axhline(0.0, c="0.6", lw=0.8)
    errors.scatter(angle[used], 100 * off, s=12, c=colours)
    most = max(5.0, 110 * np.abs(off).max())
    errors.set_ylim(-most, most)
    errors.set(xlabel="Angle between the cell's axis and the lamp (°)", ylabel="Error (%)")
    figure.colorbar(scale, ax=[model, errors], label="Distance (m)", aspect=40)
    return figure


@styled()
def run_figure(result: RunCalibration) -> Figure:
    figure = Figure(figsize=(8.5, 5), constrained_layout=True)
    light, errors = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (3, 1)})
    modelled = result.modelled
    light.plot(result.time, result.lux, ".", c=COLOURS[0], ms=3, label="reading")
    light.plot(result.time, modelled, c=COLOURS[1], lw=0.8, label="model")
    light.set(yscale="log", ylabel="Illuminance (lux)")
    light.set_title(f"The fitted light along the run: median error {result.median_error:.1%}")
    light.legend(loc="upper left")
    errors.axhline(0.0, c="0.6", lw=0.8)
    errors.plot(result.time, 100 * (result.lux / modelled - 1), ".", c=COLOURS[0], ms=2)
    errors.set(xlabel="Time (s)", ylabel="Error (%)")
    return figure


@styled()
def sweep_figure(fit: SweepFit) -> Figure:
    figure = Figure(figsize=(8.5, 4), constrained_layout=True)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    change = f"Zero moved {np.degrees(fit.peak_angle):+.1f}°, lag {1000 * fit.lag:+.0f} ms"
    views = (("As recorded", fit.recorded_angle), (change, fit.corrected_angle))
    for panel, (title, angle) in zip(panels, views, strict=True):
        panel.axvline(0.0, c="0.6", lw=0.8)
        for label, marker, colour, chosen in (
            ("turning left", "<", COLOURS[0], fit.turning_left),
            ("turning right", ">", COLOURS[1], ~fit.turning_left),
        ):
            degrees, lux = np.degrees(angle[chosen]), fit.lux[chosen]
            panel.plot(degrees, lux, marker, c=colour, ms=3, label=label)
        panel.set(title=title, xlabel="Arm angle (°, left is positive)", yscale="log")
    panels[0].set_ylabel("Illuminance (lux)")
    panels[0].legend(loc="lower center")
    return figure

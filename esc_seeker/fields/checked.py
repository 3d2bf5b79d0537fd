"""A user's own field, with its slips turned into messages that name the line."""

import math

from esc_seeker.errors import InputError, RunError
from esc_seeker.fields.base import Field, View, World
from esc_seeker.inputs.classes import located
from esc_seeker.settings.scenario import FieldSettings


class Checked(Field):
    """Hands on plain floats, so the field itself may return numpy values."""

    def __init__(self, field: type[Field], settings: FieldSettings, world: World) -> None:
        super().__init__(settings, world)
        self.kind, self.unit, self._name = field.kind, field.unit, field.__name__
        try:
            self._field = field(settings, world)
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"{self._name} cannot be set up: {located(error, field)}") from error

    def read(self, view: View) -> float:
        try:
            given = self._field.read(view)
        except (Exception, SystemExit) as error:
            place = located(error, type(self._field))
            raise RunError(f"{self._name} failed at {view.time:g} s: {place}") from error
        try:
            reading = math.nan if isinstance(given, str) else float(given)
        except (TypeError, ValueError):
            reading = math.nan
        if not math.isfinite(reading):
            fix = "Return one finite number."
        elif reading < 0.0 and self.kind != "scalar":
            fix = f'No {self.kind} is negative. For another unit, set kind = "scalar".'
        else:
            return reading
        raise RunError(f"{self._name}.read returned {given!r:.100} at {view.time:g} s. {fix}")

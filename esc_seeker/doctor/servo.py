"""Which servo answers on a port, and is it fit to sweep? Only pings and reads are sent."""

import contextlib
from collections.abc import Iterator

from esc_seeker.doctor.findings import Finding, Status, failure_from
from esc_seeker.errors import InputError, RunError
from esc_seeker.hardware.arm_plan import ArmPlan
from esc_seeker.hardware.arm_servo import ArmServo
from esc_seeker.hardware.control_table import BAUD_RATES, OPENCR_BAUD, OPENCR_ID, Register
from esc_seeker.hardware.servo_bus import NoReplyError, ServoBus
from esc_seeker.settings import Settings
from esc_seeker.settings.hardware import ServoSettings

OPENCR_MODEL = 0x5000
_SLOWEST_BAUD = min(BAUD_RATES)
_PATIENCE = 0.15


def check_servo(port: str, settings: Settings) -> Iterator[Finding]:
    try:
        baud, models = _search(port, settings.servo)
        if fault := _fault_of_search(port, baud, models, settings.servo):
            yield fault
            return
        with ServoBus(port, baud, _PATIENCE) as bus:
            yield from _health(ArmServo(bus, settings.servo.id, []), settings)
    except NoReplyError as error:
        yield Finding("servo", Status.FAILED, str(error), "Check its cable and its supply.")
    except (InputError, RunError) as error:
        yield failure_from("servo", error, "Check servo.port and servo.id.")


def _search(port: str, wanted: ServoSettings) -> tuple[int, dict[int, int]]:
    """The first baud rate at which anything answers, and the model numbers there by ID."""
    for baud, servo_id in ((wanted.baud, wanted.id), (OPENCR_BAUD, OPENCR_ID)):
        with ServoBus(port, baud, _PATIENCE) as bus, contextlib.suppress(NoReplyError):
            return baud, {servo_id: bus.ping(servo_id).model_number}
    # The likeliest first, and the slowest, whose scan takes longest, last.
    for baud in dict.fromkeys((wanted.baud, OPENCR_BAUD, *BAUD_RATES[1:], _SLOWEST_BAUD)):
        with ServoBus(port, baud) as bus, contextlib.suppress(NoReplyError):
            if models := bus.scan():
                return baud, models
    return wanted.baud, {}


def _fault_of_search(
    port: str, baud: int, models: dict[int, int], wanted: ServoSettings
) -> Finding | None:
    if not models:
        detail = f"Nothing on {port} answers Protocol 2.0, at any ID or baud rate."
        fix = "Check the servo's cable and its own supply: a U2D2 gives it no power."
    elif OPENCR_MODEL in models.values():
        detail = f"{port} is the OpenCR, whose firmware forwards nothing to other servos."
        fix = "Give the arm servo a U2D2 of its own, and set servo.port to auto."
    elif baud != wanted.baud or wanted.id not in models:
        found = " and ".join(map(str, sorted(models)))
        detail = f"ID {found} answers at {baud} baud, but not ID {wanted.id} at {wanted.baud}."
        servo_id = wanted.id if wanted.id in models else min(models)
        fix = f"Set servo.id: {servo_id} and servo.baud: {baud}."
        if baud == _SLOWEST_BAUD:
            fix = f"That is too slow. Set the servo to {wanted.baud} baud in Dynamixel Wizard."
    else:
        return None
    return Finding("servo", Status.FAILED, detail, fix)


def _health(servo: ArmServo, settings: Settings) -> Iterator[Finding]:
    model = servo.identify()
    yield Finding("servo", Status.OK, f"{model.name}, ID {servo.id} at {servo.bus.baud} baud")
    volts = servo.read(Register.VOLTAGE) / 10
    if model.min_volts <= volts <= model.max_volts:
        yield Finding("servo supply", Status.OK, f"{volts:g} V")
    else:
        fix = f"Give the {model.name} {model.min_volts:g} to {model.max_volts:g} V."
        yield Finding("servo supply", Status.FAILED, f"It is {volts:g} V.", fix)
    if servo.read(Register.HARDWARE_ERROR):
        yield failure_from("servo error", f"{servo.hardware_error()}, then cycle its power.")
    try:
        ArmPlan(settings.arm, settings.servo).check(model, servo.limits())
    except InputError as error:
        yield failure_from("servo limits", error, "Set a speed in that range.")
    else:
        yield Finding("servo limits", Status.OK, "allow the arm's speed and range")

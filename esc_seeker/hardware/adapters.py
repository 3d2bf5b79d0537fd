"""Find the servo's USB adapter by a name that holds from one boot to the next."""

from pathlib import Path

from esc_seeker.hardware.servo_bus import PortError

BY_ID = Path("/dev/serial/by-id")
_U2D2_NAME = "usb-FTDI_USB__-__Serial_Converter*"


def find_adapter(port: str, by_id: Path = BY_ID) -> str:
    """The device for the setting `servo.port`. For "auto", the one U2D2 that is plugged in."""
    if port.lower() != "auto":
        if is_opencr(port, by_id):
            raise PortError(
                f"servo.port {port} is the OpenCR, whose firmware forwards nothing to other "
                "servos. Give the arm servo a U2D2 of its own, and set servo.port to auto."
            )
        return port
    found = sorted(str(path) for path in by_id.glob(_U2D2_NAME))
    if not found:
        raise PortError(f"There is no U2D2 in {by_id}. Plug it in, or set servo.port.")
    if len(found) > 1:
        raise PortError(f"Several adapters could be the U2D2. Set servo.port to one of: {found}")
    return found[0]


def is_opencr(port: str, by_id: Path = BY_ID) -> bool:
    """Told by its USB name, since a packet sent to it would disturb turtlebot3_node."""
    return any(path.resolve() == Path(port).resolve() for path in by_id.glob("*OpenCR*"))

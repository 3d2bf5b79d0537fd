"""Keeping a simulation off the network, and apart from other simulations."""

import errno
import os
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from esc_seeker.errors import RunError

# Clear of the low domains that labs use (a TurtleBot3's is 30) and of Linux's ephemeral ports.
PRIVATE_DOMAINS = range(60, 101)
# Each domain has 250 UDP ports from 7400 on. Holding one that DDS leaves free reserves the domain.
_FIRST_PORT, _PORTS_PER_DOMAIN, _SPARE_PORT = 7400, 250, 5


def loopback_variables(environment: Mapping[str, str] = os.environ) -> dict[str, str]:
    """What to set so that no node can find a robot on the network."""
    is_humble = environment.get("ROS_DISTRO") == "humble"
    return {
        **({"ROS_LOCALHOST_ONLY": "1"} if is_humble else {}),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        # Either of these would reach past localhost.
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
    }


@contextmanager
def private_domain() -> Iterator[dict[str, str]]:
    """Variables for a loopback ROS domain that no other run on this machine holds."""
    for domain in PRIVATE_DOMAINS:
        if str(domain) == os.environ.get("ROS_DOMAIN_ID"):
            continue
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as claim:
            try:
                claim.bind(("127.0.0.1", _FIRST_PORT + _PORTS_PER_DOMAIN * domain + _SPARE_PORT))
            except OSError as error:
                if error.errno == errno.EADDRINUSE:
                    continue
                raise RunError(f"The loopback interface is not usable: {error.strerror}.") from None
            yield {**loopback_variables(), "ROS_DOMAIN_ID": str(domain)}
            return
    raise RunError(f"All {len(PRIVATE_DOMAINS)} private ROS domains are taken. Run fewer at once.")

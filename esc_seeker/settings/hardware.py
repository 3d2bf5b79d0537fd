"""Settings of the robot's drivers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ServoSettings:
    pass


@dataclass(frozen=True)
class PhotoresistorSettings:
    pass

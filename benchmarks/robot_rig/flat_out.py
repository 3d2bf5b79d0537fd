"""The worst case for a stop: a seeker that drives straight on as fast as the wheels allow."""

from esc_seeker.seekers.base import Command, Observation, Seeker


class FlatOut(Seeker):
    def step(self, observation: Observation) -> Command:
        self.log("age", observation.time)
        return Command(self.robot.wheel_limit, 0.0)

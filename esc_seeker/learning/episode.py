"""One simulated run that pauses whenever its policy has to decide."""

import math
from typing import Any

from esc_seeker.safety.guard import Guard, reach_of
from esc_seeker.seekers.avoidance import Avoiding
from esc_seeker.seekers.pilot import Pilot
from esc_seeker.seekers.policy import Policy, Vector
from esc_seeker.settings import Settings
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant
from esc_seeker.sim.referee import Referee


class Learner(Policy):
    """It only notes that it is asked. The answer comes from outside, before the next sample."""

    def setup(self) -> None:
        self.is_asked = False

    def act(self, observation: Vector) -> Any:
        self.is_asked = True
        return self.action


class Episode:
    """The pilot, guard, plant and referee of any other run, called in the same order."""

    def __init__(self, settings: Settings) -> None:
        self.plant = Plant(settings, KinematicBody(settings, layout_of(settings)))
        self.referee = Referee(settings, self.plant)
        self._guard = Guard(settings.guard, settings.arm)
        self._pilot = pilot = Pilot(settings)
        # The pilot's own copy is wrapped, and out of reach.
        pilot.seeker = self._learner = Learner(settings.seeker, pilot.seeker.robot)
        if settings.avoid.enabled:
            pilot.seeker = Avoiding(self._learner, settings.avoid, reach_of(settings.arm))
        sources = (settings.source, *settings.sources.values())
        self._true_sources = [index for index, each in enumerate(sources) if not each.decoy]
        self._scan: object = None
        self._sample()

    @property
    def distance(self) -> float:
        """From the robot's centre to the nearest source that is no decoy."""
        body = self.plant.body
        return min(math.dist(body.sources[each], (body.x, body.y)) for each in self._true_sources)

    @property
    def observation(self) -> Vector:
        return self._learner.observation()

    def advance(self, action: Any) -> None:
        """To the policy's next decision, or to the run's end."""
        self._learner.action, self._learner.is_asked = action, False
        while not (self._learner.is_asked or self.is_over):
            self.plant.advance(*self._command)
            self._sample()

    def _sample(self) -> None:
        plant, odometry = self.plant, self.plant.odometry
        if plant.scan is not self._scan and plant.scan is not None:
            self._scan = plant.scan
            self._guard.see(plant.scan)
        pose = odometry.x, odometry.y, math.remainder(odometry.yaw, math.tau)
        wanted = self._pilot.step(plant.time, plant.signal, plant.body.arm_angle, *pose, plant.scan)
        self._command = self._guard.limit(*wanted)
        self.is_over = self.referee.is_over(self._pilot.seeker.state)

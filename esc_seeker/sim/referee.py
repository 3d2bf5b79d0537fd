"""When a simulated run is over. It sees the truth, which the seeker never does."""

import math

from esc_seeker.safety.guard import reach_of
from esc_seeker.settings import Settings
from esc_seeker.sim.plant import Plant


class Referee:
    def __init__(self, settings: Settings, plant: Plant) -> None:
        self.reach_time: float | None = None
        self._plant = plant
        self._run = settings.run
        self._touched_source = False
        sources = (settings.source, *settings.sources.values())
        self._touch_distances = {
            index: source.radius + reach_of(settings.arm)
            for index, source in enumerate(sources)
            if source.radius
        }
        self.decoys = {index for index, source in enumerate(sources) if source.decoy}
        self._near = max([settings.run.reach_radius, *self._touch_distances.values()])

    @property
    def collided(self) -> bool:
        return self._touched_source or self._plant.body.collided

    def is_over(self, seeker_state: str) -> bool:
        """Call it once for each sample."""
        plant, run = self._plant, self._run
        body = plant.body
        for x, y in body.sources:
            if math.hypot(x - body.x, y - body.y) <= self._near:
                return self._is_over_near_a_source() or self._has_ended(seeker_state)
        return (
            body.collided
            or plant.time >= run.time_limit
            or (seeker_state == "arrived" and self._has_ended(seeker_state))
        )

    def _is_over_near_a_source(self) -> bool:
        body = self._plant.body
        for index, (x, y) in enumerate(body.sources):
            distance = math.hypot(x - body.x, y - body.y)
            is_within = distance <= self._run.reach_radius and index not in self.decoys
            if self.reach_time is None and is_within:
                self.reach_time = self._plant.time
            self._touched_source |= distance < self._touch_distances.get(index, 0.0)
        return self.reach_time is not None and self._run.until == "reached"

    def _has_ended(self, seeker_state: str) -> bool:
        plant = self._plant
        has_arrived = seeker_state == "arrived" and not plant.speed and not plant.yaw_rate
        return (
            self.collided
            or plant.time >= self._run.time_limit
            or (has_arrived and self._run.until == "arrived")
        )

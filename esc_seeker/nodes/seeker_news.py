"""What the seeker node publishes beside its commands, for the guard, the bag and the display."""

import math
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped, Vector3Stamped
from sensor_msgs.msg import JointState
from std_msgs.msg import String

from esc_seeker.nodes import messages
from esc_seeker.nodes.base import SettingsNode
from esc_seeker.robot import topics
from esc_seeker.seekers.base import Seeker, SourceEstimate
from esc_seeker.settings import Settings
from esc_seeker.settings.files import settings_yaml

GRADIENT_PERIOD = 0.1


class SeekerNews:
    def __init__(self, node: SettingsNode) -> None:
        self.state = ""
        self._logger = node.get_logger()
        self._estimate: SourceEstimate | None = None
        self._next_gradient = -math.inf
        self._gradients = node.advertise(topics.GRADIENT, Vector3Stamped)
        self._estimates = node.advertise(topics.ESTIMATE, PoseWithCovarianceStamped)
        self._logged = node.advertise(topics.LOGGED, JointState)
        self._states = node.advertise(topics.STATE, String)
        self._settings = node.advertise(topics.SETTINGS, String)

    def tell_settings(self, settings: Settings) -> None:
        self._settings.publish(String(data=settings_yaml(settings.flat())))

    def tell_state(self, state: str) -> None:
        if state == self.state:
            return
        self.state = state
        self._states.publish(String(data=str(state)))
        if state == topics.IDLE:
            self._next_gradient = -math.inf
        elif state == "arrived":
            self._logger.info("Arrived at the source, by the law's own judgement.")

    def tell_step(self, seeker: Seeker, stamp: Any, odometry_frame: str) -> None:
        self.tell_state(seeker.state)
        if seeker.estimate is not self._estimate:
            self._estimate = seeker.estimate
            self._estimates.publish(
                messages.estimate_message(stamp, odometry_frame, self._estimate)
            )
        if seeker.logged_signals:
            self._logged.publish(messages.logged_message(stamp, seeker.logged_signals))
        time = messages.seconds(stamp)
        if seeker.gradient is not None and time >= self._next_gradient:
            self._next_gradient = time + 0.99 * GRADIENT_PERIOD
            message = messages.stamped(Vector3Stamped(), stamp, topics.BASE_FRAME)
            message.vector.x, message.vector.y = map(float, seeker.gradient)
            self._gradients.publish(message)

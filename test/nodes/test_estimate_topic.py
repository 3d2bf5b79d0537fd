"""A law's estimate of the source and its own signals, from the real seeker node into a bag."""

import pytest
import yaml

from esc_seeker.launching.simulation import run_simulation
from esc_seeker.paths import data_dir
from esc_seeker.robot import topics
from esc_seeker.settings.resolve import resolve

LAW = """
from esc_seeker.seekers.base import Command, Seeker, SourceEstimate

SAYINGS = {5: SourceEstimate(1, 2, 0.3, 0.1, 0.4), 10: None, 15: SourceEstimate(-3, 4, 1, 0, 2)}

class Guesser(Seeker):
    def step(self, observation):
        self.estimate = SAYINGS.get(round(observation.time * 50), self.estimate)
        self.log("clock", observation.time)
        return Command(0.1, 0.0)
"""


@pytest.mark.ros
def test_each_new_estimate_is_recorded_once_with_its_covariance(tmp_path):
    from rosbags.highlevel import AnyReader

    (tmp_path / "guesser.py").write_text(LAW)
    values = {"run.time_limit": 0.5, "graph.real_time_factor": 0}
    run_simulation(resolve("paper", tmp_path / "guesser.py", values), tmp_path / "bag")
    with AnyReader([tmp_path / "bag"]) as bag:
        wanted = [each for each in bag.connections if each.topic == "/seeker/estimate"]
        assert wanted
        said = [bag.deserialize(data, each.msgtype) for each, _, data in bag.messages(wanted)]
        wanted = [each for each in bag.connections if each.topic == "/seeker/logged"]
        logged = [bag.deserialize(data, each.msgtype) for each, _, data in bag.messages(wanted)]
    assert (logged[5].name, logged[5].position.tolist()) == (["clock"], [0.1])
    assert [each.header.stamp.nanosec for each in said] == [100_000_000, 200_000_000, 300_000_000]
    assert {each.header.frame_id for each in said} == {"odom"}
    places = [(each.pose.pose.position.x, each.pose.pose.position.y) for each in said]
    assert str(places) == "[(1.0, 2.0), (nan, nan), (-3.0, 4.0)]"
    assert said[0].pose.covariance.reshape(6, 6)[:2, :2].tolist() == [[0.3, 0.1], [0.1, 0.4]]


def test_rviz_draws_the_estimate_with_its_covariance():
    config = yaml.safe_load((data_dir() / "config" / "esc_seeker.rviz").read_text())
    (display,) = (
        each
        for each in config["Visualization Manager"]["Displays"]
        if each.get("Topic", {}).get("Value") == topics.ESTIMATE.name
    )
    assert display["Class"].endswith("/PoseWithCovariance")
    assert display["Covariance"]["Position"]["Value"]

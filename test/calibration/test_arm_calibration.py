import json
import math
from contextlib import closing

import message_making as make
import numpy as np
import pytest

from esc_seeker.bags.writer import BagWriter
from esc_seeker.calibration.arm import calibrate_arm
from esc_seeker.errors import InputError
from esc_seeker.hardware.arm_plan import ArmPlan
from esc_seeker.robot import topics
from esc_seeker.robot.arm import arm_path
from esc_seeker.settings.files import settings_yaml
from esc_seeker.settings.resolve import resolve, updated
from esc_seeker.sim.body import KinematicBody
from esc_seeker.sim.layout import layout_of
from esc_seeker.sim.plant import Plant

LAMP_AHEAD = {"source.x": 1.0, "source.y": 0.0}
LAB_LAG = 0.06  # the cell's 50 ms, and samples that are 10 ms old on average
EPOCH = 1_700_000_000


def odometry(x, y, yaw):
    pose = make.pose(x, y, math.sin(yaw / 2), math.cos(yaw / 2))
    twist, spread = make.command(0.0, 0.0).twist, np.zeros(36)
    return make.new(
        "nav_msgs/Odometry",
        *(make.header("odom"), "base_footprint"),
        make.new("geometry_msgs/PoseWithCovariance", pose, spread),
        make.new("geometry_msgs/TwistWithCovariance", twist, spread),
    )


def record(path, settings, true_centre=180.0, seconds=20, drives_from=math.inf, without=()):
    """A bag from a robot whose arm points ahead at `true_centre`, whatever its settings say."""
    driver = ArmPlan(settings.arm, settings.servo)
    truth = ArmPlan(settings.arm, updated(settings, {"servo.centre_deg": true_centre}).servo)
    goal = arm_path(settings.arm, 1 + settings.base.arm_speed_error)
    plant = Plant(settings, KinematicBody(settings, layout_of(settings)))
    plant.arm_goal = lambda time: truth.angle(driver.position(goal(time)))
    with closing(BagWriter(path)) as bag:

        def write(topic, time, message):
            stamp = EPOCH * 10**9 + round(time * 1e9)
            if hasattr(message, "header"):
                message.header = make.header("", stamp)
            if topic not in without:
                full = topics.Topic(f"/{topic.name}", topic.message_type)
                bag.write(full, stamp, make.serialize(message))

        write(topics.SETTINGS, 0.0, make.text(settings_yaml(settings.flat())))
        for time in np.arange(0.003, seconds, 0.02):
            write(topics.ARM, time, make.arm(driver.angle(driver.position(goal(time)))))
        while plant.time < seconds:
            plant.advance(0.0, 0.3 if plant.time >= drives_from else 0.0)
            stamp = plant.time - settings.photoresistor.lag
            write(topics.ILLUMINANCE, stamp, make.illuminance(plant.signal))
            pose = plant.odometry
            write(topics.ODOM, plant.time, odometry(pose.x, pose.y, pose.yaw))
    return path


def lab(**values):
    return resolve("lab", values=LAMP_AHEAD | {k.replace("__", "."): v for k, v in values.items()})


@pytest.mark.parametrize("is_reversed", [False, True])
def test_the_saved_values_put_a_second_recording_right(tmp_path, is_reversed):
    before = lab(servo__centre_deg=170, servo__reversed=is_reversed, photoresistor__lag=0.02)
    first = calibrate_arm(record(tmp_path / "first", before, true_centre=177.5))
    assert first.after.servo.centre_deg == pytest.approx(177.5, abs=0.3)
    assert first.after.photoresistor.lag == pytest.approx(LAB_LAG, abs=0.01)
    assert not first.warnings

    (tmp_path / "params.yaml").write_text(first.params_yaml())
    after = resolve("lab", values=LAMP_AHEAD, params_file=tmp_path / "params.yaml")
    second = calibrate_arm(record(tmp_path / "second", after, true_centre=177.5)).fit
    assert math.degrees(second.peak_angle) == pytest.approx(0.0, abs=0.3)
    assert second.lag == pytest.approx(0.0, abs=0.003)


@pytest.mark.parametrize("seed", range(8))
def test_any_zero_and_lag_are_found(tmp_path, seed):
    draw = np.random.default_rng(seed)
    centre, lag = 180 + draw.uniform(-30, 30), draw.uniform(0.0, 0.1)
    settings = lab(
        sensor__lag=lag,
        run__seed=seed,
        arm__speed_rpm=draw.choice([10, 20, 40]),
        source__x=draw.uniform(0.7, 2.0),
    )
    found = calibrate_arm(record(tmp_path / "bag", settings, centre, seconds=30))
    assert found.after.servo.centre_deg == pytest.approx(centre, abs=0.5)
    assert found.after.photoresistor.lag == pytest.approx(lag + 0.01, abs=0.01)
    assert bool(found.warnings) == (abs(centre - 180) > 20)


def test_only_the_time_before_the_robot_sets_off_is_used(tmp_path):
    found = calibrate_arm(record(tmp_path / "bag", lab(), 184, seconds=30, drives_from=15))
    assert found.after.servo.centre_deg == pytest.approx(184, abs=0.3)
    assert found.fit.strokes < 10


def test_a_bag_without_settings_takes_them_from_a_file(tmp_path):
    settings = lab(servo__centre_deg=170, servo__reversed=True)
    bag = record(tmp_path / "bag", settings, 175, without=(topics.SETTINGS, topics.ODOM))
    about_odometry, about_settings = calibrate_arm(bag).warnings
    assert "no odom" in about_odometry and "--params-file" in about_settings
    (tmp_path / "old.yaml").write_text("servo: {centre_deg: 170, reversed: true}")
    found = calibrate_arm(bag, tmp_path / "old.yaml")
    assert found.after.servo.centre_deg == pytest.approx(175, abs=0.3)


def test_light_that_is_stamped_early_gives_no_negative_lag(tmp_path):
    settings = lab(photoresistor__lag=0.2)
    found = calibrate_arm(record(tmp_path / "bag", settings, without=(topics.SETTINGS,)))
    assert found.after.photoresistor.lag == 0
    assert "before the arm" in found.warnings[-1]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({"arm__motion": "parked"}, {}, "moves through only 0°"),
        ({"arm__motion": "rotate"}, {}, "one way only"),
        ({"source__brightness": 0}, {}, "no single, steady peak"),
        ({"source__x": -1.0}, {}, "Put the lamp straight ahead"),
        ({"source__x": 0.0, "source__y": 1.0}, {}, "at one end of the sweep"),
        ({"sensor__rate_hz": 5, "arm__speed_rpm": 60}, {}, "too few light samples"),
        ({}, {"seconds": 4}, "strokes while the robot stands still"),
        ({}, {"drives_from": 0}, "never still"),
        ({}, {"without": (topics.ILLUMINANCE,)}, "no messages on illuminance"),
    ],
)
def test_a_bag_that_cannot_tell_is_refused(tmp_path, values, options, message):
    with pytest.raises(InputError, match=message):
        calibrate_arm(record(tmp_path / "bag", lab(**values), **options))


def test_the_command_saves_a_params_file_and_a_plot(cli, tmp_path):
    record(tmp_path / "bag", lab(servo__id=7), 186)
    found = json.loads(cli("calibrate", "bag", "--out", "fit", "--json").stdout)
    assert found["centre_deg"] == pytest.approx(186, abs=0.3)
    saved = resolve(params_file=found["params_file"])
    assert (saved.servo.centre_deg, saved.servo.id) == (found["centre_deg"], 7)
    assert saved.photoresistor.lag == found["lag"]
    assert (tmp_path / "fit/fit.png").read_bytes().startswith(b"\x89PNG")
    (storage,) = tmp_path.glob("bag/*.db3")
    assert f"servo.centre_deg   {found['centre_deg']}" in cli("calibrate", storage).stdout


def test_a_runs_folder_stands_for_its_only_bag(tmp_path):
    record(tmp_path / "run" / "bag", lab(), 183, seconds=10)
    assert calibrate_arm(tmp_path / "run").after.servo.centre_deg == pytest.approx(183, abs=0.5)
    record(tmp_path / "run" / "other", lab(), seconds=1)
    with pytest.raises(InputError, match="holds 2 bags"):
        calibrate_arm(tmp_path / "run")

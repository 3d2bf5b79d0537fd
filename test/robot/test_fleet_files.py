"""Which blocks of a parameter file a robot takes."""

import pytest

from esc_seeker.errors import InputError
from esc_seeker.launching.arguments import unused_blocks
from esc_seeker.launching.robot import robot_scenarios
from esc_seeker.settings.resolve import resolve


@pytest.fixture
def servo_id(tmp_path):
    """The first block sets servo.id to 11, the next to 12, and so on. The default is 1."""

    def read(headings, namespace):
        file = tmp_path / "fleet.yaml"
        file.write_text(
            "".join(
                f"{heading}: {{ros__parameters: {{servo: {{id: {number}}}}}}}\n"
                for number, heading in enumerate(headings.split(), start=11)
            )
        )
        return resolve(robot_scenarios(), params_file=file, namespace=namespace).servo.id

    return read


@pytest.mark.parametrize(
    ("headings", "namespace", "taken"),
    [
        ("/a/servo_dither /b/servo_dither", "a", 11),
        ("/a/servo_dither /b/servo_dither", "/b", 12),
        ("/b/servo_dither", "a", 1),
        ("/b/servo_dither", "", 1),
        ("/a/servo_dither", "a/left", 1),
        ("/a/**", "a/left", 11),
        ("/a/*", "a/left", 1),
        ("/*/servo_dither", "a", 11),
        ("/*/servo_dither", "", 1),
        ("/**/servo_dither", "", 11),
        ("/**/left/servo_dither", "lab/a/left", 11),
        ("/** /a/servo_dither", "a", 12),
        ("/** /a/servo_dither", "b", 11),
        ("/a/servo_dither /**", "a", 12),
        ("/servo_dither /b/servo_dither", "a", 1),
        ("/servo_dither /b/servo_dither", "", 11),
        # ROS would ignore these, but they have always been taken.
        ("servo_dither", "a", 11),
        ("/servo_dither", "a", 11),
        ("/a/servo_dither servo_dither", "a", 11),
        ("/a/my_renamed_node", "a", 11),
        ("/b/servo_dither", None, 11),
    ],
)
def test_a_robot_takes_the_last_block_that_is_meant_for_it(servo_id, headings, namespace, taken):
    assert servo_id(headings, namespace) == taken


@pytest.mark.parametrize(
    ("headings", "namespace", "words"),
    [
        ("/a/seeker /a/servo_dither", "a", "line 2.*line 1. All the nodes share one value"),
        ("/a/servo_dither /b/servo_dither", None, "different namespaces"),
    ],
)
def test_two_values_that_would_both_hold_are_refused(servo_id, headings, namespace, words):
    with pytest.raises(InputError, match=words):
        servo_id(headings, namespace)


def test_nested_namespaces_are_read_and_what_is_left_out_is_said(tmp_path):
    file = tmp_path / "fleet.yaml"
    file.write_text("a:\n  guard:\n    ros__parameters:\n      guard.timeout: 1\n")
    assert resolve(params_file=file, namespace="a").guard.timeout == 1
    assert not unused_blocks(str(file), "a")
    assert "is in /b, so it leaves out 'a/guard'" in unused_blocks(str(file), "b")

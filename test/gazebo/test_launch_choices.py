import pytest

from esc_seeker.errors import InputError
from esc_seeker.launching import launch_choices as choices
from esc_seeker.settings.resolve import resolve


def test_auto_says_in_one_line_what_it_takes_without_gazebo(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    said = []
    settings = choices.with_simulator(resolve(), "auto", True, said.append)
    assert (settings.run.simulator, settings.gazebo.gui) == ("builtin", False)
    assert len(said) == 1 and "built-in simulator" in said[0]


@pytest.mark.gazebo
def test_auto_takes_gazebo_where_there_is_one():
    settings = choices.with_simulator(resolve(), "auto", True, pytest.fail)
    assert (settings.run.simulator, settings.gazebo.gui) == ("gazebo", True)


def test_misspelt_arguments_are_refused():
    with pytest.raises(InputError, match=r"auto, gazebo, builtin. Did you mean gazebo"):
        choices.with_simulator(resolve(), "gazeb", True, print)
    with pytest.raises(InputError, match=r"gui:=.*true or false"):
        choices.has_window("flase", print)


def test_no_window_opens_without_a_display(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    said = []
    assert not choices.has_window("True", said.append)
    assert "DISPLAY" in said[0]


def test_a_second_simulation_gets_a_namespace_of_its_own(ros_domain):
    said = []
    first, claim = choices.claim_namespace("", said.append)
    with claim:
        second, other_claim = choices.claim_namespace("", said.append)
        with other_claim, pytest.raises(InputError, match="a running simulation has"):
            choices.claim_namespace(second, said.append)
    assert (first, second) == ("", "sim2")
    assert len(said) == 1 and "/sim2" in said[0]

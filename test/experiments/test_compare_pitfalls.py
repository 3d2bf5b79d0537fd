"""Comparisons that would mislead if nothing were said."""

QUICK = "--time-limit", 1, "--jobs", 1


def test_a_preset_that_changes_the_world_is_named(cli, tmp_path):
    (tmp_path / "near.yaml").write_text("extends: rotating\nsource: {x: 1}\narm: {speed_rpm: 30}\n")
    seekers = "--seekers", "rotating,near.yaml"
    warning = cli("compare", *seekers, *QUICK).stderr
    assert "near and rotating" in warning
    assert "source.x" in warning
    assert "arm." not in warning
    assert not cli("compare", *seekers, "--random", 1, *QUICK).stderr  # which draws the source
    assert not cli("compare", "--seekers", "homing,lie_bracket,rotating_full", *QUICK).stderr


def test_headings_under_a_degree_apart_keep_their_own_columns(cli):
    done = cli("compare", "--seeker", "rotating", "--headings=22.5,22,-0.4,0", *QUICK)
    assert done.stdout.splitlines()[0].split()[-4:] == ["22.5°", "22°", "-0.4°", "0°"]

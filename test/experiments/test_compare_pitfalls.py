"""Comparisons that would mislead if nothing were said."""

import json

import pytest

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


def test_a_run_that_collided_is_no_time_in_the_table_by_heading(cli):
    past_the_radius = "--set", "run.until=time_limit", "--source", 1, 0, "--time-limit", 60
    command = "compare", "lab", "--seeker", "angular_tuning", "--heading", 0, *past_the_radius
    assert cli(*command).stdout.splitlines()[-1].split() == ["angular_tuning", "collided"]


def test_repeats_that_no_seed_changes_count_once(cli):
    seekers = "--seekers", "rotating,angular_tuning"
    options = *seekers, "--heading", 0, "--source", 0.8, 0, "--repeats", 12, "--jobs", 1, "--json"
    noiseless, noisy = cli("compare", "paper", *options), cli("compare", "lab", *options)
    result = json.loads(noiseless.stdout)
    assert [(each["runs"], each["distinct_runs"]) for each in result["summary"]] == [(12, 1)] * 2
    assert result["summary"][0]["success_rate"]["low"] == pytest.approx(0.025)
    assert result["paired"][0]["p_value"] == 1
    assert "its 12 runs count as 1" in noiseless.stderr
    assert json.loads(noisy.stdout)["paired"][0]["p_value"] == pytest.approx(2 / 2**12)
    assert not noisy.stderr

"""What a user sees when their own seeker has a slip."""

import pytest


@pytest.fixture
def law(tmp_path):
    def write(step, reset="pass"):
        (tmp_path / "mine.py").write_text(
            "import math, sys, numpy as np\n"
            "from esc_seeker.seekers import Command, Seeker\n"
            "class Mine(Seeker):\n"
            f"    def reset(self): {reset}\n"
            f"    def step(self, seen): {step}\n"
        )
        return "--seeker", "mine.py", "--time-limit", 1

    return write


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("return 1 / seen.dt", "mine.py, line 5"),
        ("sys.exit(0)", "SystemExit"),
        ("pass", "returned None. Return Command("),
        ("return 0.1, 0.0", "returned (0.1, 0.0)"),
        ("return Command(np.ones(2), 0)", "one number for each"),
        ("self.goal = 1.0; return Command(0, 0)", "Mine.goal is 1.0"),
    ],
)
def test_a_bad_step_gives_one_line(cli, law, step, words):
    done = cli("simulate", *law(step), "--json", status=1)
    assert words in done.stderr
    assert (done.stdout, len(done.stderr.splitlines())) == ("", 1)


def test_a_bad_reset_is_found_before_any_folder_is_made(cli, law, tmp_path):
    done = cli("compare", *law("pass", reset="self.settings.gain"), "--out", "new", status=2)
    assert "mine.py, line 4" in done.stderr
    assert not (tmp_path / "new").exists()


def test_nan_is_named_once(cli, law):
    done = cli("compare", *law("return Command(math.nan, 0)"), "--jobs", 1)
    assert done.stderr.count("returned NaN") == 1


def test_numpy_values_and_a_numbered_state_will_do(cli_runs, law):
    step = "self.goal = self.gradient = np.ones(2); self.state = 3; return Command(*np.ones(2))"
    (run,) = cli_runs("simulate", "room", *law(step), "--set", "avoid.enabled=true", "--out", "new")
    assert run["path_length"] > 0.05


def test_tune_passes_over_a_law_that_blows_up_but_not_over_a_typo(cli, law):
    budget = "--generations", 1, "--starts", 1, "--test-starts", 1, "--jobs", 1
    fragile = "return Command(math.sqrt(self.settings.max_speed - 0.15), 0)"
    assert "Preset:" in cli("tune", *law(fragile), *budget).stdout
    assert "NameError" in cli("tune", *law("return Comand(0, 0)"), *budget, status=1).stderr


@pytest.mark.parametrize(
    ("line", "words"), [("sys.exit(0)", "SystemExit"), ("    settings: 'Gains'", "'Gains'")]
)
def test_a_file_that_exits_or_names_what_it_lacks_is_bad_input(cli, law, tmp_path, line, words):
    arguments = law("pass")
    with (tmp_path / "mine.py").open("a") as file:
        print(line, file=file)
    assert words in cli("simulate", *arguments, status=2).stderr

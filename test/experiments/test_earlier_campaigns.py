"""Journals that release 0.1.0 wrote, with the arguments of `resume` below."""

import json
from pathlib import Path

import pytest

from esc_seeker.cli.main import main

DATA = Path(__file__).parent / "data"


def stored(folder, name, lines=None):
    kept = (DATA / f"first_release_{name}.jsonl").read_text().splitlines(keepends=True)[:lines]
    (folder / "campaign.jsonl").write_text("".join(kept))
    return kept


def resume(folder, seekers, *more):
    options = f"--seekers {seekers} --random 2 --time-limit 15 --jobs 1 --json --resume"
    return main(["compare", "lab", *options.split(), "--out", str(folder), *more])


def test_it_resumes_while_its_laws_are_unchanged(tmp_path, capsys):
    *_, last = stored(tmp_path, "rotating")
    kept = stored(tmp_path, "rotating", -1)
    assert resume(tmp_path, "rotating") == 0
    lines = (tmp_path / "campaign.jsonl").read_text().splitlines(keepends=True)
    assert lines[:-1] == kept
    assert json.loads(lines[-1])["path_length"] == pytest.approx(json.loads(last)["path_length"])
    assert "1 of 2 runs are already" in capsys.readouterr().err


def test_a_key_that_it_lacks_counts_as_its_default(tmp_path, capsys):
    header, *runs = stored(tmp_path, "rotating")
    journal = tmp_path / "campaign.jsonl"
    journal.write_text(header.replace('"field.ambient_lux": 0.0, ', "") + "".join(runs))
    assert "ambient_lux" not in journal.read_text()
    assert resume(tmp_path, "rotating", "--set", "field.ambient_lux=1") == 2
    assert "field.ambient_lux of rotating was 0.0, and is now 1.0" in capsys.readouterr().err


def test_what_an_earlier_law_began_is_not_finished_by_the_new_one(tmp_path, capsys):
    kept = stored(tmp_path, "homing", 3)
    assert resume(tmp_path, "homing,rotating") == 2
    assert "homing began it with revision 1" in capsys.readouterr().err
    assert (tmp_path / "campaign.jsonl").read_text() == "".join(kept)


def test_what_an_earlier_law_finished_opens_whole_and_says_so(tmp_path, capsys):
    _, *lines = stored(tmp_path, "homing")
    assert resume(tmp_path, "homing,rotating") == 0
    printed = capsys.readouterr()
    runs = {(run["seeker"], run["start"]): run for run in json.loads(printed.out)["runs"]}
    for before in map(json.loads, lines):
        assert before.items() <= runs.pop((before["seeker"], before["start"])).items()
    assert not runs
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (printed.err, report):
        assert "The runs of homing are from revision 1" in text
    assert "law: homing" not in report  # no replay by the new law stands in for them
    assert "law: rotating" in report

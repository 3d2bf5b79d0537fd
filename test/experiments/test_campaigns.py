import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest
from processes import processes_in, wait_until

# While the file `hold` exists, it stands in the middle of any run that starts facing left.
GATED_SEEKER = """
import os, pathlib, time
from esc_seeker.seekers import Command, Seeker

HERE = pathlib.Path(__file__).parent

class Gated(Seeker):
    def step(self, observation):
        if observation.time == 0:
            print("chatter")
            while observation.yaw > 1 and (HERE / "hold").exists():
                (HERE / f"held-{os.getpid()}").touch()
                time.sleep(0.02)
        return Command(0.1, observation.cost)
"""
HEADINGS = "--headings=0,10,20,30,40,90,100,110"
CAMPAIGN = ("compare", "lab", "--seekers", "lie_bracket,gated.py", HEADINGS, "--time-limit", "2")
RESULTS = ("results.json", "runs.csv", "summary.csv", "paired.csv", "table.tex", "success.pdf")


@pytest.fixture(autouse=True)
def gated_seeker(tmp_path):
    (tmp_path / "gated.py").write_text(GATED_SEEKER)


@contextmanager
def held_campaign(folder):
    """A campaign that has stopped partway, and the ids of its workers."""
    (folder / "hold").touch()
    command = [sys.executable, "-m", "esc_seeker", *CAMPAIGN, "--out", "out", "--jobs", "2"]
    with subprocess.Popen(
        command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as parent:
        try:
            wait_until(lambda: len(list(folder.glob("held-*"))) == 2)
            wait_until(lambda: (folder / "out/campaign.jsonl").read_text().count("\n") > 5)
            yield parent, [int(path.name[5:]) for path in folder.glob("held-*")]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
            (folder / "hold").unlink()


def test_a_campaign_killed_halfway_resumes_to_the_same_results(cli, tmp_path):
    with held_campaign(tmp_path) as (parent, _):
        assert "still running" in cli(*CAMPAIGN, "--out", "out", "--resume", status=2).stderr
        parent.kill()
        wait_until(lambda: not processes_in(tmp_path))
    journal = tmp_path / "out/campaign.jsonl"
    journal.write_bytes(journal.read_bytes()[:-30])  # as a kill in mid-write leaves it
    saved = journal.read_text().count("\n") - 1

    assert "--resume" in cli(*CAMPAIGN, "--out", "out", status=2).stderr
    resumed = cli(*CAMPAIGN, "--out", "out", "--resume", "--jobs", 3, "--json")
    unbroken = cli(*CAMPAIGN, "--out", "whole", "--jobs", 1, "--json")
    assert f"{saved} of 16 runs are already" in resumed.stderr
    assert 0 < saved < 16 == journal.read_text().count("\n") - 1
    assert json.loads(resumed.stdout) == json.loads(unbroken.stdout)
    for name in (*RESULTS, "report.html"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


@pytest.mark.parametrize(
    ("send", "number"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGTERM)]
)
def test_an_interrupt_stops_busy_workers_and_says_how_to_go_on(tmp_path, send, number):
    with held_campaign(tmp_path) as (parent, workers):
        send(parent.pid, number)
        _, errors = parent.communicate(timeout=120)
        assert parent.returncode == 130
        assert not set(workers) & set(processes_in(tmp_path))
    assert "--resume" in errors
    assert "Traceback" not in errors


def test_a_dead_worker_ends_the_campaign_with_a_message(tmp_path):
    with held_campaign(tmp_path) as (parent, workers):
        os.kill(workers[0], signal.SIGKILL)
        _, errors = parent.communicate(timeout=120)
        assert parent.returncode == 1
        assert not set(workers) & set(processes_in(tmp_path))
    assert "A worker process died" in errors
    assert "--resume" in errors
    assert "Traceback" not in errors


def test_only_the_same_campaign_resumes_and_nothing_is_overwritten(cli, tmp_path):
    command = ("compare", "--seeker", "gated.py", "--heading", 0, "--time-limit", 1)
    command += ("--out", "out", "--resume")
    cli(*command)
    table, journal = tmp_path / "out/table.tex", tmp_path / "out/campaign.jsonl"
    table.write_text("edited")
    cli(*command)
    assert table.read_text() == "edited"

    def refusal(*more):
        before = journal.read_bytes()
        message = cli(*command, *more, status=2).stderr
        assert journal.read_bytes() == before
        return message

    assert "run.seed of gated was 0, and is now 1" in refusal("--seed", 1)
    text = journal.read_text()
    journal.write_text(text + "[1]\n")
    assert "line 3: is damaged" in refusal()
    journal.write_text(text.replace('"format": 1', '"format": 2'))
    assert "Upgrade" in refusal()
    journal.write_text(text)
    (tmp_path / "gated.py").write_text(GATED_SEEKER.replace("0.1,", "0.2,"))
    assert "gated's code" in refusal()


def test_resume_leaves_other_folders_alone(cli, tmp_path):
    assert "never overwritten" in cli(*CAMPAIGN, "--out", ".", "--resume", status=2).stderr
    assert not (tmp_path / "campaign.jsonl").exists()
    assert "--out" in cli(*CAMPAIGN, "--resume", status=2).stderr


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as local:
        yield local


def test_a_dask_cluster_gives_the_same_results(cli_runs, cluster):
    on_cluster = cli_runs(*CAMPAIGN, "--scheduler", cluster.scheduler_address)
    assert on_cluster == cli_runs(*CAMPAIGN, "--jobs", 1)
    assert cluster.scheduler.n_tasks == len(on_cluster)


def test_a_bad_scheduler_address_is_refused(cli):
    pytest.importorskip("distributed")
    assert "must be an address" in cli("compare", "--scheduler", "127.0.0.1", status=2).stderr

"""What goes wrong around gzserver gives one clear message, and leaves nothing behind."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from gazebo_helpers import FLOOR, body_of, in_gazebo, stand_still, world_file
from processes import freeze, processes_in, wait_until

from esc_seeker.errors import InputError, RunError
from esc_seeker.gazebo import server

pytestmark = pytest.mark.gazebo


@pytest.fixture(autouse=True)
def leaves_nothing(tmp_path, monkeypatch):
    """Holds that no process of the test is left, nor a scratch folder."""
    monkeypatch.chdir(tmp_path)
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("TMPDIR", folder)
        monkeypatch.setattr(tempfile, "tempdir", folder)
        yield
        wait_until(lambda: set(processes_in(tmp_path)) == {os.getpid()})
        assert not list(Path(folder).glob("esc_seeker-gazebo-*"))


def servers_in(folder):
    return [pid for pid, line in processes_in(folder).items() if "run.world" in line]


def test_a_killed_server_is_named():
    with body_of(in_gazebo()) as body:
        os.killpg(body.server.process.pid, signal.SIGKILL)
        with pytest.raises(RunError, match="gzserver was killed by signal 9"):
            stand_still(body)


def test_a_hung_server_is_named(monkeypatch, tmp_path):
    monkeypatch.setattr(server, "REPLY_TIMEOUT", 3.0)
    with body_of(in_gazebo()) as body:
        for pid in servers_in(tmp_path):
            freeze(pid)
        with pytest.raises(RunError, match="gzserver has not answered"):
            stand_still(body)


def test_a_stale_server_is_avoided_or_named(monkeypatch):
    with body_of(in_gazebo()) as stale:
        port = stale.server.port
        with pytest.raises(RunError, match=f"port {port}. A stale gzserver"):
            body_of(in_gazebo(values={"gazebo.port": port}))
        monkeypatch.setenv("GAZEBO_MASTER_URI", f"http://127.0.0.1:{port}")
        with body_of(in_gazebo(values={"source.x": 1.0})) as body:
            assert body.sources == ((1.0, 2.5),)
        stand_still(stale)


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (FLOOR + "<model><link/></model>", InputError, r"own.world: .*attribute\[name\]"),
        ("<include><uri>model://sofa</uri></include>", InputError, "sofa.*GAZEBO_MODEL_PATH"),
        ("", RunError, "fell out of the world"),
    ],
)
def test_a_world_that_gazebo_cannot_run_is_named(tmp_path, content, error, message):
    with pytest.raises(error, match=message):
        body_of(in_gazebo(values={"gazebo.world": world_file(tmp_path, content)}))


def test_the_server_does_not_outlive_a_killed_owner(tmp_path):
    command = [sys.executable, "-m", "esc_seeker", "compare", "--backend", "gazebo", "--jobs", "1"]
    with subprocess.Popen(command) as owner:
        try:
            wait_until(lambda: servers_in(tmp_path))
        finally:
            owner.kill()


@pytest.mark.ros
def test_killing_the_server_under_the_graph_leaves_a_readable_bag(tmp_path, cli_runs):
    command = [sys.executable, "-m", "esc_seeker", "simulate", "--backend", "gazebo"]
    command += ["--seeker", "forward_tuning", "--out", tmp_path / "run"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
        try:
            wait_until(lambda: recorded_bytes(tmp_path / "run" / "bag") > 300_000)
            os.killpg(os.getpgid(servers_in(tmp_path)[0]), signal.SIGKILL)
            _, said = run.communicate(timeout=60)
        finally:
            run.kill()
    assert run.returncode == 1
    assert "gzserver" in said and "during the run" in said and "Traceback" not in said
    assert cli_runs("analyze", tmp_path / "run" / "bag")[0]["duration"] > 0


def recorded_bytes(bag):
    return sum(file.stat().st_size for file in bag.glob("*") if file.suffix in (".db3", ".mcap"))


def test_the_server_listens_on_loopback_alone(tmp_path):
    with body_of(in_gazebo()):
        listing = subprocess.check_output(["ss", "-Hltnp"], text=True).splitlines()
        ours = [f"pid={pid}," for pid in servers_in(tmp_path)]
    addresses = [line.split()[3] for line in listing if any(pid in line for pid in ours)]
    assert {address.rpartition(":")[0] for address in addresses} == {"127.0.0.1"}

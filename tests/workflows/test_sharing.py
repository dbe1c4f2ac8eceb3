import json
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from _runs import run

from sunvane.cli import main
from sunvane.workflows import _tracking
from sunvane.workflows._store import connect

BIN = Path(sys.executable).parent
TRAIN = ["task=solar", "data.path=station.csv", "site.latitude=45", "interval=null", "rank_instruments=false"]
SWEEP = ["train", "-m", *TRAIN, "model=ridge,anfis", "seed=0,1", "model.committee=false"]
SIZE = ["search=exhaustive", "weather.name=sand_point", "case.turbine.search.max=2"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, station_csv):
    monkeypatch.chdir(tmp_path)
    shutil.copy(station_csv, tmp_path)


@pytest.fixture
def unused_port():
    """Ours, so that nothing else is reached, and not listening."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler's address and two workers, which run in a folder that has none of our files."""
    away = tmp_path_factory.mktemp("workers")
    with ExitStack() as stack:

        def start(*arguments):
            command = [
                BIN / "dask",
                *arguments,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = stack.enter_context(subprocess.Popen(command, cwd=away, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        while not ((away / "scheduler.json").exists() and (away / "scheduler.json").read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads((away / "scheduler.json").read_text())["address"]
        yield address, [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(3)]


def swept(out, *keys):
    assert main([*SWEEP, *keys, f"out={out}"]) == 0
    return {file.parent.name: file.read_text() for file in Path(out).glob("*/predictions.csv")}


def kill_when_busy(address, workers):
    from distributed import Client

    def watch():
        with Client(address, set_as_default=False) as client:
            while not (busy := [name for name, tasks in client.processing().items() if len(tasks) > 1]):
                time.sleep(0.02)
            import os

            victim = client.run(os.getpid, workers=busy[:1])[busy[0]]
        next(worker for worker in workers if worker.pid == victim).kill()

    (thread := threading.Thread(target=watch, daemon=True)).start()
    return thread


def test_a_cluster_and_local_processes_match_one_core_even_when_a_worker_dies(cluster):
    address, workers = cluster
    alone = swept("alone")
    run("size", *SIZE, out="size_alone")
    killer = kill_when_busy(address, workers)
    assert swept("remote", f"scheduler={address}") == alone and len(alone) == 4
    killer.join(10)
    killer = kill_when_busy(address, workers)
    run("size", *SIZE, f"scheduler={address}", out="size_remote")
    killer.join(10)
    assert [worker.poll() is None for worker in workers].count(True) == 1
    assert Path("size_remote/ranking.csv").read_text() == Path("size_alone/ranking.csv").read_text()
    keys = ["years=5000", "case=rbts_mersing"]
    assert run("adequacy", *keys, f"scheduler={address}")["monte_carlo"] == run("adequacy", *keys)["monte_carlo"]
    assert swept("local", "workers=2") == alone
    result = json.loads(next(Path("remote").glob("*/result.json")).read_text())
    assert connect()[0].get_run(result["run_id"]).data.metrics["test_rmse"] == result["test"]["rmse"]


def test_what_cannot_be_reached_is_named(unused_port, monkeypatch, capsys):
    assert main(["adequacy", f"scheduler=tcp://127.0.0.1:{unused_port}"]) == 2
    assert "No scheduler answers" in capsys.readouterr().err
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{unused_port}")
    assert main(["adequacy"]) == 2
    assert "does not answer" in capsys.readouterr().err


def test_results_outlive_a_store_that_fails_at_the_end(monkeypatch, capsys):
    def refuse(*_):
        raise OSError("gone")

    client, experiment = connect()
    monkeypatch.setattr(client, "log_artifacts", refuse)
    monkeypatch.setattr(_tracking, "connect", lambda: (client, experiment))
    assert main(["adequacy", "years=1000", "out=kept"]) == 2
    assert "gone" in capsys.readouterr().err and Path("kept/result.json").exists()


def test_four_runs_at_once_land_and_a_killed_one_spoils_nothing():
    def start(seed):
        return subprocess.Popen([BIN / "sunvane", "train", *TRAIN, "model=ridge", f"seed={seed}", f"out={seed}"])

    assert [process.wait() for process in [start(seed) for seed in range(4)]] == [0] * 4
    with start(0) as process:
        while not list(Path("0").glob(".draft-*/predictions.csv")):
            assert process.poll() is None
            time.sleep(0.005)
        process.kill()
    assert sorted(run("evaluate")["runs"][0]["seeds"]) == [0, 1, 2, 3]
    assert run("predict", "model=0/model", "data.path=station.csv")["rows"] == 1095


def test_own_configs_add_choices_and_a_shadowed_one_warns(capsys):
    Path("mine/model").mkdir(parents=True)
    for name in ("line", "anfis"):
        Path(f"mine/model/{name}.yaml").write_text("name: ridge\n")
    assert main(["train", "--config-dir", "mine", *TRAIN, "model=line", "out=run"]) == 0
    assert "anfis.yaml is named like a built-in" in capsys.readouterr().err
    assert json.loads(Path("run/result.json").read_text())["model"] == "ridge"

"""A real Dask scheduler and two workers, all on loopback, each in a folder of its own."""

import json
import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest
from support import (
    CERTIFICATES,
    HARD_BAY,
    KOIKE,
    ROOT,
    children,
    needs_linux,
    run,
    save,
    start,
    table,
    wait_for,
)

from cpmpsat import check, prove_optimal, read_bay, scheduler
from cpmpsat.batch import cluster
from cpmpsat.batch.jobs import Job
from cpmpsat.clock import Clock
from cpmpsat.generate import bf_style, cv_style
from cpmpsat.prover.cubes import campaign, remote
from cpmpsat.prover.cubes.jobs import Admitted
from cpmpsat.prover.workers import Workers

pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def dask():
    processes = []

    def launch(*arguments):
        home = Path(f"machine-{len(processes)}").absolute()
        home.mkdir()
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        environment = os.environ | {"TMPDIR": str(home)}
        processes.append(
            subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        )
        return processes[-1]

    try:
        launch("scheduler", "--port", "0", "--scheduler-file", "address")
        path = Path("machine-0/address")
        wait_for(lambda: path.exists() and path.read_text().endswith("}"))
        address = json.loads(path.read_text())["address"]
        yield (
            address,
            processes[0],
            lambda: launch("worker", address, "--nthreads", "1", "--no-nanny"),
        )
    finally:
        for process in processes:
            process.kill()
            process.wait()


@needs_linux
def test_a_batch_survives_a_killed_worker_then_resumes_and_is_interrupted(dask):
    address, _, launch_worker = dask
    workers = [launch_worker(), launch_worker()]
    for n in (1, 2):
        save(HARD_BAY, f"in/{n}.bay")
    for seed in range(3, 7):
        save(cv_style(4, 2, 4, seed), f"in/{seed}.bay")  # settled at once, however busy the machine
    arguments = "batch", "in", "--out", "out", "--scheduler", address, "--time-limit"
    process = start(*arguments, 2)
    wait_for(lambda: [worker for worker in workers if children(worker.pid)])[0].kill()
    _, err = process.communicate(timeout=120)
    assert process.returncode == 3, err
    assert [row["status"] for row in table().values()] == ["bounded"] * 2 + ["optimal"] * 4
    assert "6 certificates accepted" in run("check", "out").stdout

    first, process = table(), start(*arguments, 600)
    engines = wait_for(lambda: [pid for worker in workers for pid in children(worker.pid)])
    process.terminate()
    process.communicate(timeout=120)
    assert process.returncode == 130
    assert all(int(table()[f]["upper_bound"]) <= int(first[f]["upper_bound"]) for f in first)
    wait_for(lambda: not any(Path(f"/proc/{pid}").exists() for pid in engines))
    run("check", "out")

    process = start(*arguments, 600)
    engines = wait_for(lambda: [pid for worker in workers for pid in children(worker.pid)])
    process.kill()
    process.communicate()
    wait_for(lambda: not any(Path(f"/proc/{pid}").exists() for pid in engines))


@needs_linux
def test_the_cubes_of_one_bay_survive_a_killed_worker(dask, monkeypatch):
    """With `sat`, and the climbing engine off, every bound has to come from the workers' pieces."""
    address, _, launch_worker = dask
    workers = [launch_worker(), launch_worker()]
    with scheduler.connect(address) as client:
        client.wait_for_workers(2, timeout=120)
    monkeypatch.setattr(campaign, "FAMILY", 3)
    add, admitted, killed = Workers.add, [], []
    monkeypatch.setattr(
        Workers,
        "add",
        lambda self, name, share, *rest, **named: add(
            self, name, share * (name != "horizons"), *rest, **named
        ),
    )
    admit = remote.Cluster._admitted
    monkeypatch.setattr(
        remote.Cluster, "_admitted", lambda *given: (admitted.append(given[-1]), admit(*given))
    )

    def kill_a_busy_worker(*_):
        if not killed and (busy := [worker for worker in workers if children(worker.pid)]):
            killed.append(busy[0].kill())

    bay = bf_style(7, 5, 28, 10, 16, seed=4)
    result = prove_optimal(
        bay, out="proof", proof="sat", scheduler=address, progress=kill_a_busy_worker
    )
    assert killed and admitted and all(isinstance(verdict, Admitted) for verdict in admitted)
    assert not result.notes and check("proof", bay=bay).lower_bound == result.upper_bound == 21


def test_one_bay_is_finished_here_when_the_only_worker_dies_with_its_piece(dask, monkeypatch):
    address, _, launch_worker = dask
    worker, fetch = launch_worker(), scheduler.fetch
    with scheduler.connect(address) as client:
        client.wait_for_workers(1, timeout=120)

    def kill_and_fetch(future):
        worker.kill()
        worker.wait()
        return fetch(future)

    monkeypatch.setattr(scheduler, "fetch", kill_and_fetch)
    monkeypatch.setattr("cpmpsat.prover.SAT_PROOF_SECONDS", 600)
    result = prove_optimal(bf_style(7, 5, 28, 10, 16, seed=4), scheduler=address)
    assert worker.returncode and (result.status, result.proof) == ("optimal", "sat")


def test_one_bay_is_finished_here_when_the_scheduler_dies(dask):
    address, server, _ = dask
    bay = bf_style(7, 5, 28, 10, 16, seed=4)
    result = prove_optimal(bay, proof="sat", scheduler=address, progress=lambda *_: server.kill())
    assert result.status == "optimal" and "without the cluster" in result.notes[0]


def test_a_scheduler_of_another_version_then_frozen_then_killed(dask, monkeypatch):
    address, server, _ = dask
    shutil.copy(KOIKE, "bay")
    arguments = "batch", "bay", "--scheduler", address, "--out"
    listening = [c.laddr.ip for c in psutil.Process(server.pid).net_connections()]
    assert set(listening) == {"127.0.0.1"}

    with monkeypatch.context() as patch:
        patch.setattr("distributed.__version__", "2024.1.0")
        said = run(*arguments, "never", expect=2).stderr
    assert "this machine has 2024.1.0" in said and not Path("never").exists()

    interrupted, bereaved = start(*arguments, "one"), start(*arguments, "two")
    wait_for(lambda: Path("one/results.csv").exists() and Path("two/results.csv").exists())

    def freeze():
        wait_for(Path("three/results.csv").exists)
        server.send_signal(signal.SIGSTOP)

    threading.Thread(target=freeze).start()
    monkeypatch.setattr(scheduler, "SILENT_SECONDS", 1)
    assert "has not answered" in run(*arguments, "three", expect=2).stderr
    interrupted.terminate()
    bereaved.send_signal(signal.SIGSTOP)  # so that it does not give up by itself
    assert "Traceback" not in interrupted.communicate(timeout=60)[1]
    assert interrupted.returncode == 130

    with pytest.raises(KeyboardInterrupt), scheduler.connect(address, Clock().until(lambda: True)):
        pass

    server.kill()
    bereaved.send_signal(signal.SIGCONT)
    (line,) = bereaved.communicate(timeout=60)[1].splitlines()
    assert bereaved.returncode == 2 and "scheduler has gone" in line
    assert ",pending," in Path("two/results.csv").read_text()


def test_the_documented_commands_listen_on_loopback_only():
    lines = (ROOT / "docs" / "batches.md").read_text().splitlines()
    commands = [shlex.split(line) for line in lines if line.startswith("    dask ")]
    assert len(commands) == 2
    for words in commands:
        for flag in ("--host", "--dashboard-address"):
            assert words[words.index(flag) + 1].startswith("127.0.0.1")


def test_what_arrives_is_checked():
    job = Job("key", read_bay(KOIKE), Path("arrived"), None)
    honest = cluster.pack(CERTIFICATES / "koike-fig1")
    for files in (
        cluster.pack(CERTIFICATES / "two-plans"),
        honest | {"proof.lrat": b""},
        honest | {"../escape": b"x"},
    ):
        outcome = cluster.receive(job, (files, 1.0, ""), 1 << 30)
        assert outcome.certificate is None and "rejected" in outcome.message
    assert os.listdir() == ["tmp"]
    assert cluster.receive(job, (honest, 1.0, ""), 1 << 30).certificate == Path("arrived")


def test_no_scheduler_is_one_message(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    shutil.copy(KOIKE, "bay")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = run("batch", "bay", "--out", "out", "--scheduler", address, expect=2)
    assert "no Dask scheduler answers" in result.stderr and not Path("out").exists()

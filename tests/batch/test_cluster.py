"""Batches and cubes on a real Dask cluster, whose workers and scheduler may be killed."""

import os
import shlex
import shutil
import signal
import socket
import threading
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from clusters import cubes_to_prove, running_dask
from support import (
    CERTIFICATES,
    HARD_BAY,
    KOIKE,
    ROOT,
    children,
    leftovers,
    needs_dask,
    needs_linux,
    run,
    save,
    start,
    table,
    wait_for,
)

from cpmpsat import check, prove_optimal, read_bay
from cpmpsat.batch import cluster
from cpmpsat.batch.jobs import Job
from cpmpsat.cluster import crew, scheduler
from cpmpsat.cluster.crew import members
from cpmpsat.generate import cv_style
from cpmpsat.prover.cubes import remote
from cpmpsat.prover.cubes.jobs import Admitted
from cpmpsat.runtime.clock import Clock
from cpmpsat.runtime.storage import SCRATCH

pytestmark = needs_dask


@pytest.fixture
def dask(monkeypatch):
    monkeypatch.setattr(members, "PROBE_SECONDS", 600)
    with running_dask() as dask:
        yield dask.address, dask.server, dask.worker


def solvers_of(worker):
    """Its children, once it has a job. The child of a probe has no scratch folder beside it."""
    with suppress(psutil.Error):
        if any(SCRATCH in name for name in leftovers(psutil.Process(worker.pid).cwd())):
            return children(worker.pid)
    return []


def busy(workers):
    return [worker for worker in workers if solvers_of(worker)]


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
    wait_for(lambda: busy(workers))[0].kill()
    _, err = process.communicate(timeout=120)
    assert process.returncode == 3, err
    assert [row["status"] for row in table().values()] == ["bounded"] * 2 + ["optimal"] * 4
    assert "6 certificates accepted" in run("check", "out").stdout

    first, process = table(), start(*arguments, 600)
    engines = wait_for(lambda: [pid for worker in workers for pid in solvers_of(worker)])
    process.terminate()
    process.communicate(timeout=120)
    assert process.returncode == 130
    assert all(int(table()[f]["upper_bound"]) <= int(first[f]["upper_bound"]) for f in first)
    wait_for(lambda: not any(Path(f"/proc/{pid}").exists() for pid in engines))
    run("check", "out")

    process = start(*arguments, 600)
    engines = wait_for(lambda: [pid for worker in workers for pid in solvers_of(worker)])
    process.kill()
    process.communicate()
    wait_for(lambda: not any(Path(f"/proc/{pid}").exists() for pid in engines))


@needs_linux
def test_the_cubes_of_one_bay_survive_a_killed_worker(dask, monkeypatch):
    address, _, launch_worker = dask
    workers = [launch_worker(), launch_worker()]
    with scheduler.connect(address) as client:
        client.wait_for_workers(2, timeout=120)
    cubes, admitted, killed = cubes_to_prove(monkeypatch), [], []
    admit = remote.Cluster._admitted
    monkeypatch.setattr(
        remote.Cluster, "_admitted", lambda *given: (admitted.append(given[-1]), admit(*given))
    )

    def kill_a_busy_worker(*_):
        if not killed and (found := busy(workers)):
            killed.append(found[0].kill())

    result = prove_optimal(**cubes, out="proof", scheduler=address, progress=kill_a_busy_worker)
    assert killed and admitted and all(isinstance(verdict, Admitted) for verdict in admitted)
    assert not result.notes and (check("proof").lower_bound, result.proof) == (21, "sat")


def test_one_bay_is_finished_here_when_the_only_worker_dies_with_its_piece(dask, monkeypatch):
    address, _, launch_worker = dask
    cubes = cubes_to_prove(monkeypatch)
    worker, fetch, fetched = launch_worker(), scheduler.fetch, []
    with scheduler.connect(address) as client:
        client.wait_for_workers(1, timeout=120)

    def kill_and_fetch(future):
        fetched.append(future)
        if len(fetched) == 2:  # the first is the probe
            wait_for(future.done)
            worker.kill()
            worker.wait()
        return fetch(future)

    monkeypatch.setattr(scheduler, "fetch", kill_and_fetch)
    result = prove_optimal(**cubes, scheduler=address)
    assert worker.returncode and (result.status, result.proof) == ("optimal", "sat")
    assert result.notes == ("cubes run on this machine while the Dask scheduler has no workers",)


def test_one_bay_is_finished_here_when_the_scheduler_dies(dask, monkeypatch):
    address, server, _ = dask
    cubes, hand_out = cubes_to_prove(monkeypatch), crew.Crew._hand_out
    monkeypatch.setattr(crew.Crew, "shortage", None)  # so that the cubes wait for the cluster
    monkeypatch.setattr(crew.Crew, "_hand_out", lambda *given: (server.kill(), hand_out(*given)))
    result = prove_optimal(**cubes, scheduler=address)
    assert result.proof == "sat" and "without the cluster" in result.notes[0]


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
    said = bereaved.communicate(timeout=60)[1].splitlines()
    (line,) = [line for line in said if "waiting for workers" not in line]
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
        outcome = cluster.receive(job, cluster.Proved(files, 1.0, ""), 1 << 30)
        assert outcome.certificate is None and "rejected" in outcome.message
    assert os.listdir() == ["tmp"]
    assert cluster.receive(job, cluster.Proved(honest, 1.0, ""), 1 << 30).certificate == Path(
        "arrived"
    )


def test_no_scheduler_is_one_message(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    shutil.copy(KOIKE, "bay")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = run("batch", "bay", "--out", "out", "--scheduler", address, expect=2)
    assert "no Dask scheduler answers" in result.stderr and not Path("out").exists()


def test_a_deadline_travels_to_the_workers(dask):
    address, _, launch_worker = dask
    launch_worker()
    flags = "--clear-through", 3, "--scheduler", address
    run("batch", KOIKE, "--out", "out", *flags)
    (row,) = table().values()
    assert check(Path("out", row["certificate"])).clear_through == 3 and row["upper_bound"] == "18"
    assert "Optimal: 18 moves" in run("prove-optimal", KOIKE, *flags).stdout


def test_a_workers_certificate_for_another_deadline_is_rejected():
    bay = read_bay(KOIKE)
    files = cluster.pack(prove_optimal(bay, out="partial", clear_through=3).certificate)
    outcome = cluster.receive(
        Job("key", bay, Path("full"), None), cluster.Proved(files, 0, ""), 1 << 30
    )
    assert outcome.certificate is None and "another deadline" in outcome.message

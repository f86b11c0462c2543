"""Other python-sat releases, other systems, containers, process pools and odd parents."""

import errno
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pysolvers
import pytest
from support import HARD_BAY, KOIKE, ROOT, TWO_PLANS, alive, needs_linux, wait_for

from cpmpsat import Interrupted, Unsaved, check, prove_optimal, read_bay
from cpmpsat.generate import cv_style
from cpmpsat.prover import ledger, portfolio
from cpmpsat.prover.sat.fault import REQUIREMENT, sat_fault
from cpmpsat.result import resources
from cpmpsat.runtime import cores, processes


@pytest.fixture
def fresh_probe():
    sat_fault.cache_clear()
    yield
    sat_fault.cache_clear()


@pytest.mark.parametrize(
    "name", ["flushpr", "cadical195_tracepr", "cadical195_core", "cadical195_model"]
)
@pytest.mark.parametrize("changed", [False, True])
def test_another_python_sat_costs_only_the_sat_proof(name, changed, monkeypatch, fresh_probe):
    if changed:
        monkeypatch.setattr(pysolvers, name, lambda: None)
    else:
        monkeypatch.delattr(pysolvers, name)
    result = prove_optimal(read_bay(TWO_PLANS), out="out")
    assert result.status == check("out").status == "optimal" and result.proof != "sat"
    (note,) = result.notes
    assert "python-sat 1.9" in note and REQUIREMENT in note and (changed or name in note)


def test_the_other_engines_go_on_without_python_sat(monkeypatch, fresh_probe):
    monkeypatch.setitem(sys.modules, "cpmpsat.prover.sat.cadical", None)
    result = prove_optimal(cv_style(4, 4, 6, seed=2))
    assert result.status == "optimal" and result.notes == (sat_fault(),)
    assert prove_optimal(read_bay(TWO_PLANS), search=False).notes == (sat_fault(),)


def test_the_advice_is_what_the_package_requires():
    assert sat_fault() is None and f'"{REQUIREMENT}"' in (ROOT / "pyproject.toml").read_text()


def interrupted_run():
    return prove_optimal(HARD_BAY, progress=lambda *_: os.kill(os.getpid(), signal.SIGINT))


def test_a_process_pool_gets_the_interrupted_result():
    with ProcessPoolExecutor(1) as pool:
        error = pool.submit(interrupted_run).exception()
    assert isinstance(error, Interrupted) and error.result.bay == HARD_BAY and error.result.moves


def no_space(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_disk_that_fills_during_the_work_keeps_the_result(monkeypatch):
    monkeypatch.setattr(portfolio, "post", no_space)
    result = prove_optimal(HARD_BAY, out="out")
    assert check("out").moves == result.moves and "No space" in result.notes[0]


def test_a_certificate_that_cannot_be_written_leaves_its_result(monkeypatch):
    monkeypatch.setattr(ledger, "write_claim", no_space)
    with pytest.raises(Unsaved) as raised:
        prove_optimal(read_bay(TWO_PLANS), out="out")
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.errno == errno.ENOSPC and os.listdir() == ["tmp"]
    assert error.result.status == "optimal" and error.result.certificate is None


def test_a_caller_may_ignore_sigchld():
    earlier = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        result = prove_optimal(read_bay(KOIKE), search=False, time_limit=0.5)
    finally:
        signal.signal(signal.SIGCHLD, earlier)
    assert result.certified and not result.notes


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "10000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/", {"cpu.max": "nonsense"}, 64),
        ("4:cpu,cpuacct:/docker/f00", {"cpu,cpuacct/cpu.cfs_quota_us": "400000"}, 4),
        ("2:cpuset:/\n1:cpu:/job\n0::/", {"cpu/job/cpu.cfs_quota_us": "500000"}, 5),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1"}, 64),
    ],
)
def test_jobs_default_to_the_cpu_quota(membership, files, expected, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "MEMBERSHIP", Path("membership"))
    monkeypatch.setattr(cores, "GROUPS", Path("groups"))
    cores.MEMBERSHIP.write_text(membership + "\n")
    for name, text in files.items():
        path = cores.GROUPS / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
        path.with_name("cpu.cfs_period_us").write_text("100000\n")
    assert resources(None, 1 << 30) == expected and resources(7, 1 << 30) == 7


def test_memory_is_measured_on_other_systems(monkeypatch):
    import psutil  # noqa: F401  loaded for the real system

    monkeypatch.setattr(sys, "platform", "darwin")
    child = processes.Child("cpmpsat.batch.local:serve", {})
    try:
        wait_for(lambda: child.memory() > 4 << 20)
    finally:
        assert "killed" in child.end()


@needs_linux
def test_a_paused_worker_ends_with_its_parent_on_other_systems():
    """The worker is paused before it starts, so that Linux has not been asked to end it."""
    script = """
import sys
from cpmpsat.runtime.processes import Child
sys.platform = "darwin"
child = Child("cpmpsat.batch.local:serve", {})
child.pause(True)
print(child.pid, flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as parent:
        worker = int(parent.stdout.readline())
        assert alive(worker)
        parent.kill()
    wait_for(lambda: not alive(worker))


def test_windows_is_pointed_to_wsl(monkeypatch, capsys):
    import cpmpsat.__main__

    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(ImportError, match="WSL"):
        cpmpsat.read_bay("bay")
    with pytest.raises(SystemExit, match="2"):
        cpmpsat.__main__.main()
    assert "WSL" in capsys.readouterr().err

"""Batches and cubes on real Dask workers that are unfit, that fail, or that are not there."""

import errno
import os
import re
import signal
from itertools import count
from pathlib import Path

import pytest
from clusters import NO_CPMPSAT, cubes_to_prove, running_dask
from support import NINE_CUBES, needs_dask, run, save, start, table, wait_for

from cpmpsat import InputError, __version__, check, prove_optimal
from cpmpsat.batch import cluster
from cpmpsat.cluster import crew, scheduler
from cpmpsat.cluster.crew import members
from cpmpsat.generate import cv_style
from cpmpsat.prover.cubes import arrival, remote
from cpmpsat.runtime.clock import Clock

pytestmark = needs_dask

OLD_RELEASE = "import cpmpsat; cpmpsat.__version__ = '0.9.0'"
# As a real one does, it shuts down on the first task, which it cannot read.
OLD_DASK = """
import distributed, os
def dask_setup(worker):
    versions = distributed.versions.get_versions()
    versions["packages"]["distributed"] = "2024.1.0"
    worker.handlers["versions"] = lambda: versions
    worker.stream_handlers["compute-task"] = lambda **_: os._exit(1)
"""
# While the file `full` exists, nothing can be written in Dask's local directory.
FULL_DISK = """
import errno, os, pathlib
def write_bytes(path, data, write=pathlib.Path.write_bytes):
    if os.path.exists("../full"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    return write(path, data)
pathlib.Path.write_bytes = write_bytes
"""


def in_place_of(module, name, body):
    """A defect that passes the probe: this runs in place of a function, which it has as `real`."""
    return f"""
import dataclasses, os, {module}
def changed(*given, real={module}.{name}):
    {body}
{module}.{name} = changed
"""


def proving(body):
    return in_place_of("cpmpsat.batch.cluster", "prove", body)


@pytest.fixture
def dask(monkeypatch):
    monkeypatch.setattr(members, "PROBE_SECONDS", 600)
    with running_dask() as dask:
        yield dask


@pytest.fixture
def all_probed_first(monkeypatch):
    """No job goes out until each worker has had its first probe, so that the slowest gets some."""
    hand_out, begun = crew.Crew._hand_out, set()

    def patiently(self, next_job):
        serving = self._members.serving()
        if self in begun or (serving and not any(member.expected for member in serving)):
            begun.add(self)
            hand_out(self, next_job)

    monkeypatch.setattr(crew.Crew, "_hand_out", patiently)


def batch(dask, bays, stacks=4, out="out"):
    for seed in range(bays):
        save(cv_style(stacks, 2, 4, seed), f"in/{stacks}-{seed}.bay")
    return "batch", "in", "--out", out, "--scheduler", dask.address, "--proof", "fastest"


def statuses(folder="out"):
    return [row["status"] for row in table(folder).values()]


def test_unfit_workers_are_named_and_live_and_the_batch_waits_for_a_late_one(dask):
    def said(*patterns):
        wait_for(lambda: all(re.search(x, Path("err").read_text()) for x in patterns))

    with open("err", "w") as err:
        process = start(*batch(dask, 3), stderr=err)
    impatient = start(*batch(dask, 3, out="never"))
    try:
        said("waiting for workers: the Dask scheduler has no workers")
        assert "waiting for workers" in impatient.stderr.readline()
        impatient.send_signal(signal.SIGINT)
        assert "Traceback" not in impatient.communicate(timeout=60)[1]
        assert impatient.returncode == 130 and statuses("never") == ["pending"] * 3

        Path("broken").mkdir()
        Path("broken/pysolvers.py").write_text("raise ImportError('of another machine')")
        unfit = [
            dask.worker("bare", NO_CPMPSAT),
            dask.worker("old", OLD_RELEASE),
            dask.worker("old-dask", OLD_DASK),
            dask.worker("no-sat", PYTHONPATH=str(Path("broken").absolute())),
        ]
        said(
            r"127.0.0.1:\d+ \(bare\) is unfit.*has no cpmpsat",
            rf"\(old\) is unfit.*cpmpsat 0.9.0, not {__version__}",
            r"\(old-dask\) is unfit.*runs Dask 2024.1.0, not 20",
            r"\(no-sat\) is unfit.*pip install 'python-sat",
            "waiting for workers: every Dask worker is unfit",
        )
        dask.worker("good")
        process.communicate(timeout=120)
    finally:
        process.kill()
        impatient.kill()
    assert process.returncode == 0 and statuses() == ["optimal"] * 3
    assert Path("err").read_text().count("is unfit,") == 4
    assert [worker.poll() for worker in unfit] == [None] * 4


def test_a_worker_whose_disk_fills_is_set_aside_until_it_has_room(dask, monkeypatch):
    """Its TMPDIR is of no use at any time, so the work has to be in Dask's local directory."""
    fill = "os.path.exists('was') or (open('was', 'w'), open('../full', 'w'), 1 / 0)"
    no_tmp = "def dask_setup(worker):\n    import tempfile; tempfile.tempdir = '/dev/null/none'"
    dask.worker("only", FULL_DISK + proving(f"{fill}; return real(*given)") + no_tmp)
    dask.wait_for_workers(1)
    said = []

    def tell(text):
        said.append(text)
        if "waiting for workers" in text:
            os.remove("full")

    monkeypatch.setattr(members, "REPROBE_SECONDS", 0.1)
    monkeypatch.setattr("cpmpsat.cli.progress.warn", tell)
    run(*batch(dask, 4))
    assert statuses() == ["optimal"] * 4
    steps = "failed a job", "is unfit.*No space left", "waiting for workers", "is fit again"
    assert all(re.search(step, text) for step, text in zip(steps, said, strict=True))


@pytest.mark.parametrize(
    "defect, cause",
    [
        ("raise OSError(28, 'No space left on device')", "No space left on device"),
        ("os._exit(1)", "it died"),
    ],
    ids=["raises", "dies and is restarted"],
)
def test_a_worker_that_keeps_failing_is_retired_and_costs_no_bay(dask, defect, cause):
    """Jobs keep coming until it is retired. Each restart by its nanny has a new address."""
    dask.worker("bad", f"def dask_setup(worker):\n    exec({proving(defect)!r}, {{}})", nanny=True)
    dask.worker("good")
    dask.wait_for_workers(2)
    bay, said, clock = cv_style(4, 2, 4, 1), [], Clock()
    options = {"memory": 1 << 28, "proof": "fastest"}
    with scheduler.connect(dask.address) as client, scheduler.Tasks(client, clock) as tasks:
        run_ = cluster._Run(tasks, [], options, said.append)
        jobs = (cluster.Job(str(n), bay, Path(f"proof-{n}"), None) for n in count())
        run_._waiting.extend([next(jobs), next(jobs), next(jobs)])
        for outcome in filter(None, run_.outcomes()):
            assert outcome.certificate, outcome.message
            if not any("retired" in text for text in said):
                run_._waiting.append(next(jobs))
    assert re.search(rf"\(bad\) is retired.*{cause}", said[-1])
    assert not any("(good)" in text for text in said)


def test_bays_that_wait_on_a_quick_worker_outlive_it(dask, all_probed_first, monkeypatch):
    """It dies at its second bay, and is not blamed for those that it had yet to begin."""
    body = "return os._exit(1) if os.path.exists('one') else (open('one', 'w'), real(*given))[1]"
    dask.worker("mortal", f"def dask_setup(worker):\n    exec({proving(body)!r}, {{}})")
    dask.wait_for_workers(1)
    blamed, held, failed = [], [], crew.Crew._failed

    def blame(self, job, *rest, **named):
        blamed.append(job)
        held.append(len(self.running))
        dask.worker("heir")
        failed(self, job, *rest, **named)

    monkeypatch.setattr(crew, "QUICK_SECONDS", 600)
    monkeypatch.setattr(crew.Crew, "_failed", blame)
    run(*batch(dask, 12))
    assert statuses() == ["optimal"] * 12 and len(blamed) == 1 and held == [crew.DEPTH - 1]


def test_a_bay_leaves_a_worker_that_dask_keeps_paused(dask, all_probed_first, monkeypatch):
    body = """import distributed, threading
    worker = distributed.get_worker()
    worker.loop.add_callback(setattr, worker, "status", distributed.Status.paused)
    threading.Event().wait()"""
    dask.worker("paused", proving(body), DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE="False")
    dask.worker("good")
    dask.wait_for_workers(2)
    monkeypatch.setattr(crew, "PAUSED_SECONDS", 0)
    assert "(paused) failed a job: Dask has paused it" in run(*batch(dask, 2)).stderr
    assert statuses() == ["optimal"] * 2


def test_bays_that_fail_everywhere_are_errors_and_retire_nobody(dask, all_probed_first):
    """Bays of three stacks raise, and those of five come back with another bay's certificate."""
    body = """stacks = given[0]["bay"]["stacks"]
    assert len(stacks) != 3, "a bad bay"
    given[0]["bay"]["stacks"] = stacks[:4]
    return real(*given)"""
    for name in "ab":
        dask.worker(name, proving(body))
    dask.wait_for_workers(2)
    batch(dask, 2, stacks=3), batch(dask, 1, stacks=5)
    said = run(*batch(dask, 3), expect=2).stderr
    assert statuses() == ["error"] * 2 + ["optimal"] * 3 + ["error"] and "retired" not in said
    assert re.search(
        r"on tcp://127.0.0.1:\d+ \([ab]\): a bad bay", table()["in/3-0.bay"]["message"]
    )
    assert "certificate is rejected" in table()["in/5-0.bay"]["message"]


def test_a_bay_left_open_by_a_full_disk_is_tried_elsewhere_and_else_keeps_its_bounds(
    dask, all_probed_first
):
    body = """given[0]["options"]["time_limit"] = 0
    return dataclasses.replace(real(*given), notes=["the work ended early: " + os.strerror(28)])"""
    dask.worker("cramped", proving(body))
    for name in "ab":
        save(NINE_CUBES, f"in/{name}.bay")
    os.rename("in/b.bay", "b.bay")
    run(*batch(dask, 0), expect=3)
    assert statuses() == ["bounded"] and "No space" in table()["in/a.bay"]["message"]

    os.rename("b.bay", "in/b.bay")
    dask.worker("good")
    dask.wait_for_workers(2)
    assert "(cramped) failed a job" in run(*batch(dask, 0)).stderr
    assert statuses() == ["optimal"] * 2


def test_cubes_go_around_a_failing_worker_and_an_unfit_one(dask, all_probed_first, monkeypatch):
    defect = in_place_of("cpmpsat.prover.cubes.remote", "_await", "raise OSError(5, 'I/O error')")
    workers = dask.worker("bad", defect), dask.worker("bare", NO_CPMPSAT)
    dask.wait_for_workers(2)
    monkeypatch.setattr(remote, "MOST_GIVEN_UP", 1)
    said, cubes = [], cubes_to_prove(monkeypatch) | {"scheduler": dask.address}
    result = prove_optimal(**cubes, out="alone", on_note=said.append)
    assert (check("alone").lower_bound, result.proof) == (21, "sat") and said == list(result.notes)
    steps = r"\(bare\) is unfit", r"\(bad\) failed a job: I/O", r"without the cluster.*\(bad\): I/O"
    assert all(re.search(step, text) for step, text in zip(steps, said, strict=True))

    dask.worker("good")
    dask.wait_for_workers(3)
    result = prove_optimal(**cubes)
    said = "\n".join(result.notes)
    assert result.proof == "sat" and "(bad) failed a job" in said
    assert "without the cluster" not in said and "(good)" not in said
    assert [worker.poll() for worker in workers] == [None] * 2


def test_a_full_disk_here_is_not_blamed_on_dask(dask, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def no_folder(_):
        raise InputError("cannot write in scratch: No space left on device")

    dask.worker()
    dask.wait_for_workers(1)
    cubes = cubes_to_prove(monkeypatch)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", no_space)
        result = prove_optimal(**cubes, scheduler=dask.address)
        assert result.notes == ("the work ended early: No space left on device",)
        said = run(*batch(dask, 1), expect=2).stderr
        assert said == "cpmpsat: error: No space left on device\n" and statuses() == ["pending"]
    monkeypatch.setattr(arrival, "scratch_folder", no_folder)
    with pytest.raises(InputError, match="No space"):
        arrival.admit(NINE_CUBES, 20, Path("piece"), 1 << 28)

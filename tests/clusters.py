"""A real Dask scheduler and workers, all on loopback, each in a folder of its own."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from support import NINE_CUBES, leave_out, wait_for, wait_for_sat_proofs

from cpmpsat import prove_optimal
from cpmpsat.cluster import scheduler
from cpmpsat.prover.cubes import campaign

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
NO_CPMPSAT = "import sys; sys.modules['cpmpsat'] = None"


class Dask:
    """Its scheduler has no cpmpsat, since it needs none."""

    def __init__(self):
        self.processes = []

    def start(self):
        self.server = self._launch(NO_CPMPSAT, "scheduler", "--port", "0", "--scheduler-file", "at")
        path = Path("machine-0/at")
        wait_for(lambda: path.exists() and path.read_text().endswith("}"))
        self.address = json.loads(path.read_text())["address"]

    def worker(self, name=None, defect="", nanny=False, **environment):
        """`defect` is Python that the worker runs as it starts."""
        flags = ["--nanny" if nanny else "--no-nanny", *(["--name", name] if name else [])]
        return self._launch(
            defect, "worker", self.address, "--nthreads", "1", *flags, **environment
        )

    def wait_for_workers(self, count):
        with scheduler.connect(self.address) as client:
            client.wait_for_workers(count, timeout=120)

    def _launch(self, defect, *arguments, **environment):
        home = Path(f"machine-{len(self.processes)}").absolute()
        home.mkdir()
        (home / "defect.py").write_text(defect)
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--preload", "defect.py"]
        environment = os.environ | {"TMPDIR": str(home)} | environment
        self.processes.append(
            subprocess.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]


def cubes_to_prove(monkeypatch):
    """Arguments of `prove_optimal` that leave it nothing to do but three families of cubes."""
    with monkeypatch.context() as patch:
        leave_out(patch, "horizons", "cubes")
        earlier = prove_optimal(NINE_CUBES, out="searched", proof="fastest", jobs=1)
    assert earlier.status == "optimal" and earlier.proof != "sat"
    wait_for_sat_proofs(monkeypatch)
    monkeypatch.setattr(campaign, "FAMILY", 3)
    return {"bay": NINE_CUBES, "resume": "searched"}


@contextmanager
def running_dask():
    dask = Dask()
    try:
        dask.start()
        yield dask
    finally:
        for process in dask.processes:
            family = psutil.Process(process.pid).children(True) if process.poll() is None else []
            for member in (process, *family):
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            process.wait()

"""runs.jsonl: the version, the options and the machine of each run, as a paper must state them."""

from __future__ import annotations

import datetime
import json
import math
import os
import platform
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from cpmpsat import __version__
from cpmpsat.formats.results_folder import RUNS
from cpmpsat.runtime.cores import usable_cores


def record_run(folder: Path, options: dict[str, Any]) -> None:
    """Adds a line. It names neither the host nor the user, since such a folder gets published."""
    run = {
        "started": datetime.datetime.now(datetime.timezone.utc).isoformat(timespec="seconds"),
        "version": __version__,
        "options": {name: x for name, x in options.items() if x is not None and x != math.inf},
        "machine": {
            "processor": _processor(),
            "cores": usable_cores(),
            "memory": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
            "system": f"{platform.system()} {platform.release()} {platform.machine()}",
            "python": platform.python_version(),
        },
    }
    flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT | os.O_NOFOLLOW
    with open(os.open(folder / RUNS, flags, 0o666), "w", encoding="ascii") as file:
        file.write(json.dumps(run, default=str) + "\n")


def _processor() -> str:
    with suppress(OSError), open("/proc/cpuinfo", errors="replace") as file:
        for line in file:
            if name := re.match(r"model name\s*: (.*)", line):
                return name[1]
    return platform.machine()

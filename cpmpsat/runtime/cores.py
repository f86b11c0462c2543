"""How many cores this process may use. A container shows all of its host's, whatever its quota."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEMBERSHIP = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *filter(None, map(_quota, _control_groups()))])


def _control_groups() -> Iterator[Path]:
    """The folders of this process's groups, and of those above them: each one's quota binds."""
    try:
        lines = MEMBERSHIP.read_text(errors="replace").splitlines()
    except OSError:
        lines = ["0::/", "1:cpu:/"]
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            group = Path(path.lstrip("/"))
            for mount in {controllers, "cpu"} if controllers else {""}:
                yield from (GROUPS / mount / folder for folder in (group, *group.parents))


def _quota(folder: Path) -> int | None:
    """In whole cores, rounded up. No quota is written "max" in cgroup v2, and -1 in v1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = (int(n) for name in names for n in (folder / name).read_text().split())
            return math.ceil(quota / period) if quota > 0 and period > 0 else None
    return None

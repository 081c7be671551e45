"""How many cores this process may use, and which of its threads yield them."""

import math
import os
import sys
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

_QUOTAS = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))  # of cgroups 2 and 1


@cache
def usable_cores(cgroup: Path = Path("/sys/fs/cgroup")) -> int:
    """The machine's, or fewer if the process is tied to some or its container has a quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in _QUOTAS:
        with suppress(OSError, ValueError):  # no such file, or "max"
            quota, period = map(int, " ".join((cgroup / name).read_text() for name in files).split())
            cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def be_nice(niceness: int) -> None:
    """Let other threads go first. Only Linux sets priority by thread; those started from this one inherit it."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), niceness)

"""Time whole processes on one core."""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

KISETSU = [sys.executable, "-m", "kisetsu"]

# A child's peak memory starts at its parent's, so a small go-between starts each command.
_GO_BETWEEN = """
import os, resource, subprocess, sys, time
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(sys.argv[1])])
start = time.perf_counter()
subprocess.run(sys.argv[2:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(command, folder, repeats=3, cores=1, environment=None) -> Cost:
    """The fastest of several runs. Linux only."""
    costs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-S", "-c", _GO_BETWEEN, str(cores), *map(str, command)],
            cwd=folder,
            # An installed package has its bytecode, so a checkout must be allowed to keep it.
            env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | (environment or {}),
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            raise RuntimeError(done.stderr[-2000:])
        costs.append(Cost(*map(float, done.stdout.split())))
    return min(costs)


def scratch_folder():
    """In memory where there is such a place, so that the disk is not what is measured."""
    memory = Path("/dev/shm")
    return tempfile.TemporaryDirectory(dir=memory if memory.is_dir() else None)


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
    names = (line.split(": ")[1] for line in lines if line.startswith("model name"))
    processor = next(names, platform.machine())
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"

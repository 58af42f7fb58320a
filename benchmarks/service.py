"""Request rates and memory of `kisetsu serve`, on loopback, with wrk (Debian's package of it).

python -m benchmarks.service
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import machine, scratch_folder
from tests.support.server import serving

CONNECTIONS, SECONDS, ROUNDS = 50, 4, 12
REGRESSOR = "/v1/regressors?name=jp-holiday&name=td2&span=2018-01:2026-12"
# Every request has another window, so that no answer is a remembered one.
NEVER_TWICE = f"""
n = os.time() % 1000 * 7919
request = function()
  n = n + 1
  return wrk.format(nil, string.format("{REGRESSOR}&window=%d-%02d:%d-%02d",
    1960 + n % 50, 1 + math.floor(n / 50) % 12,
    2015 + math.floor(n / 600) % 50, 1 + math.floor(n / 30000) % 12))
end
"""


def load(url, *options):
    """Requests a second, and how many failed. wrk has the last core to itself."""
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "--timeout", "10s", *options, url]
    core = str(max(os.sched_getaffinity(0)))
    report = subprocess.check_output(
        ["taskset", "-c", core, *command], encoding="ascii", timeout=60
    )
    faults = " ".join(re.findall(r"(?:Socket errors|3xx responses):(.*)", report))
    rate = float(re.search(r"Requests/sec:\s*(\S+)", report)[1])
    return rate, sum(map(int, re.findall(r"\d+", faults)))


def megabytes(process):
    status = Path(f"/proc/{process.pid}/status").read_text(encoding="ascii")
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1024


def main(folder):
    script = folder / "never-twice.lua"
    script.write_text(NEVER_TWICE, encoding="ascii")
    runs = {
        "`/healthz`": ("/healthz",),
        "A regressor request": (f"{REGRESSOR}&window=2018-01:2025-12",),
        "A new regressor request every time": ("/", "-s", str(script)),
    }
    with serving(folder) as server:
        os.sched_setaffinity(server.process.pid, {min(os.sched_getaffinity(0))})
        results, memory = {label: [] for label in runs}, []
        for _ in range(ROUNDS):
            for label, (route, *options) in runs.items():
                results[label].append(load(server.url + route, *options))
            memory.append(megabytes(server.process))
    print(machine(), "\n\n| Request | A second | Of `/healthz` | Errors |\n|---|---:|---:|---:|")
    health = max(results["`/healthz`"])[0]
    for label, rounds in results.items():
        rate, errors = max(rounds)[0], sum(errors for _, errors in rounds)
        print(f"| {label} | {rate:,.0f} | {rate / health:.0%} | {errors} |")
    print("\nMemory after each round:", ", ".join(f"{size:.0f}" for size in memory), "MB")


if __name__ == "__main__":
    if shutil.which("wrk") is None:
        sys.exit("This needs wrk: apt-get install wrk")
    with scratch_folder() as scratch:
        main(Path(scratch))

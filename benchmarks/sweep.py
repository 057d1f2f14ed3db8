"""Speed-up with two workers, and peak memory, of the whole ``relax sweep`` command.

    python -m benchmarks.sweep [INSTANCES]

It needs two idle cores, Linux or macOS, and about 100 s. It exits 1 if a target is missed.
"""

import json
import subprocess
import sys
import tempfile
import time
from statistics import median
from typing import NamedTuple

LEAST_SPEED_UP = 1.7
MOST_GROWTH = 1.1

# The real command, which on its way out prints what it and its workers used.
_MEASURED = """
import json, resource, sys
from relax.cli import main
try:
    main()
finally:
    own, workers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabyte = 2**20 if sys.platform == "darwin" else 2**10
    cpu = [usage.ru_utime + usage.ru_stime for usage in (own, workers)]
    print(json.dumps([*cpu, own.ru_maxrss / megabyte, workers.ru_maxrss / megabyte]))
"""


class Run(NamedTuple):
    seconds: float
    parent_cpu: float
    workers_cpu: float
    parent_mb: float
    worker_mb: float


def sweep(instances: int, workers: int) -> Run:
    """Tiny instances, which are the hardest case for the overhead of handing work out."""
    grid = f"--family tables --items 3 --levels 2 --seeds {instances} --workers {workers}"
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-c", _MEASURED, "sweep", *grid.split(), "--out", out]
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - started
    if done.returncode or f"{instances:,} proved" not in done.stdout:
        sys.exit(f"the sweep failed:\n{done.stdout}{done.stderr}")
    run = Run(seconds, *json.loads(done.stdout.splitlines()[-1]))
    print(f"| {instances:,} | {workers} |", *(f"{value:.1f} |" for value in run), flush=True)
    return run


def main(instances: int = 10_000) -> None:
    print(
        "| instances | workers | wall s | parent CPU s | workers' CPU s | parent MB | worker MB |"
    )
    print("|---:" * 7 + "|")
    small = sweep(instances // 10, 2)
    # A shared machine's speed drifts, so the two are taken in turns.
    pairs = [(sweep(instances, 2), sweep(instances, 1)) for _ in range(3)]
    speed_up, two = median(one.seconds / two.seconds for two, one in pairs), pairs[0][0]
    growth = max(two.parent_mb / small.parent_mb, two.worker_mb / small.worker_mb)
    print(f"\ntwo workers are {speed_up:.2f} times as fast as one (target: {LEAST_SPEED_UP})")
    print(f"ten times the instances take {growth:.2f} times the memory (target: {MOST_GROWTH})")
    share = two.parent_cpu / (two.parent_cpu + two.workers_cpu)
    print(f"the parent process, with start-up and the report, takes {share:.0%} of the CPU time")
    sys.exit(speed_up < LEAST_SPEED_UP or growth > MOST_GROWTH)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

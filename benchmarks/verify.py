"""How much longer verifying a result takes than solving: ``python -m benchmarks.verify``.

Each time is the best of several runs, on an instance that is read afresh and not timed. Verifying
starts from the result file on disk, and checks every stage.
"""

import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import relax
from benchmarks.measure import DATA

CASES = (
    *(("pglib-uc/ferc_2015-07-01_lw.json", period) for period in (1, 13, 18, 19)),
    ("pisinger/knapPI_1_10000_1000_1", None),
    ("pisinger/knapPI_3_10000_1000_1", None),
    ("fixed-charge/g1_n10000_0.txt", None),
)
FAMILIES = ("tables", "power-plants")
RUNS = 5
MOST_RATIO = 20
MOST_MEGABYTES = 20


def instances() -> Iterator[tuple[str, Callable[[], relax.Instance]]]:
    for file, period in CASES:
        name = Path(file).stem + (f", period {period}" if period else "")
        yield name, partial(relax.read, DATA / file, period=period)
    for family in FAMILIES:
        yield f"{family}, 10,000 items", partial(relax.generate, family, items=10_000)


def seconds(work: Callable[[relax.Instance], object], read: Callable[[], relax.Instance]) -> float:
    times = []
    for _ in range(RUNS):
        instance = read()
        began = time.perf_counter()
        work(instance)
        times.append(time.perf_counter() - began)
    return min(times)


def main() -> int:
    if not DATA.is_dir():
        sys.exit(f"the data is not in {DATA}")
    print("| instance | solve, ms | verify, ms | ratio | result, MB | holds |")
    print("|---|--:|--:|--:|--:|---|")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.json"
        for name, read in instances():
            path.write_text(json.dumps(relax.solve(read()).to_dict()))
            holds, megabytes = relax.verify(read(), path).holds, path.stat().st_size / 1e6
            solving = seconds(relax.solve, read)
            verifying = seconds(partial(relax.verify, claim=path), read)
            print(
                f"| {name} | {1e3 * solving:.0f} | {1e3 * verifying:.0f} "
                f"| {verifying / solving:.1f} | {megabytes:.2f} | {holds} |"
            )
            met &= holds and verifying <= MOST_RATIO * solving and megabytes < MOST_MEGABYTES
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())

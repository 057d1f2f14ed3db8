"""relax against itself: more items, finer units, the textbook loop, and the cost of starting."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import relax
from benchmarks import loops
from benchmarks.against import FERC
from benchmarks.measure import (
    allocated,
    apart,
    file,
    measure,
    ours,
    row,
    same,
    table,
    target,
)

ROOT = Path(__file__).resolve().parent.parent
three_stages = partial(ours, only="lp,rounding,primal_dual")


def items() -> bool:
    """LP, rounding and primal-dual on ten times the items."""
    table("family", "items", "ms", "growth", "allocated MB", "growth", "process MB")
    growths, converged = [], []
    for family in ("tables", "power-plants", "fixed-charge", "uncorrelated"):
        before = None
        for count in (2_000, 20_000, 200_000):
            make = partial(relax.generate, family, count)
            # A first run also pays for fresh memory, so no size is judged by that alone.
            run = measure(three_stages, make, 600, fewest_runs=3)
            memory = apart(allocated, three_stages, make)
            slower, larger = (run.seconds / before[0], memory / before[1]) if before else ("", "")
            growths += [slower, larger] if before else []
            converged.append(run.converged)
            before = run.seconds, memory
            row(family, f"{count:,}", 1e3 * run.seconds, slower, memory, larger, run.megabytes)
    print()
    text = f"time and memory grow at most {max(growths):.1f} times, of 15"
    return target("every LP converges", converged) & target(text, max(growths) <= 15)


def units() -> bool:
    """LP, rounding and primal-dual on FERC in units of 1 MW and of 1 kW."""
    table("period", "unit 1, ms", "unit 0.001, ms", "ratio")
    ratios, converged = [], []
    for period in (1, 13, 18, 19):
        coarse, fine = (measure(three_stages, file(FERC, period=period, unit=u)) for u in (1, 1e-3))
        ratios.append(fine.seconds / coarse.seconds)
        converged.append(fine.converged)
        row(period, 1e3 * coarse.seconds, 1e3 * fine.seconds, ratios[-1])
    print()
    text = f"the fine unit takes at most {max(ratios):.2f} times as long, of 3"
    return target("every LP converges", converged) & target(text, max(ratios) <= 3)


def textbook() -> bool:
    """The LP against the textbook loop, on random tables of 40 items with 40 levels."""
    table("seed", "relax ms", "loop as printed, ms", "ratio", "textbook engine, ms", "ratio")
    printed, shared, agree = [], [], []
    for seed in range(3):
        solvers = (partial(ours, only="lp"), loops.as_printed, loops.engine)
        fast, paper, engine = runs = [measure(s, partial(_tables, seed)) for s in solvers]
        printed.append(paper.seconds / fast.seconds)
        shared.append(engine.seconds / fast.seconds)
        agree += [run.converged and same(fast.lp, run.lp, 1e-7) for run in runs]
        milliseconds = [1e3 * run.seconds for run in runs]
        row(seed, *milliseconds[:2], printed[-1], milliseconds[2], shared[-1])
    ratio = geometric_mean(printed)
    print(f"\n{geometric_mean(shared):,.0f} times the textbook engine's speed")
    text = f"{ratio:,.0f} times the speed of the loop as printed, of 1,000"
    return target("the values agree", agree) & target(text, ratio >= 1000)


def start() -> bool:
    """``relax solve`` on the ten units against importing numpy and highspy."""
    solve = [sys.executable, "-m", "relax", "solve", str(ROOT / "examples" / "ten-units.json")]
    bare = [sys.executable, "-c", "import numpy, highspy"]
    runs = []
    for _ in range(9):
        with tempfile.TemporaryDirectory() as folder:
            for package in ("relax", "separation", "rounding"):
                uncompiled = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / package, Path(folder, package), ignore=uncompiled)
            runs.append([_wall(command, folder) for command in (bare, solve, solve)])
    imports, first, later = map(median, zip(*runs, strict=True))
    table("command", "ms", "ratio")
    row("import numpy, highspy", 1e3 * imports, "")
    row("relax solve, first run, with no bytecode", 1e3 * first, first / imports)
    row("relax solve, later runs", 1e3 * later, later / imports)
    print()
    return target("at most 2.5 times the imports", max(first, later) <= 2.5 * imports)


def _tables(seed: int) -> relax.Instance:
    """As in the public tables, the demand is half of what the items give."""
    drawn = relax.generate("tables", items=40, levels=40, seed=seed)
    return relax.Instance(drawn.items, sum(drawn.tops) // 2)


def _wall(command: list[str], folder: str) -> float:
    environment = {key: value for key, value in os.environ.items() if "BYTECODE" not in key}
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began

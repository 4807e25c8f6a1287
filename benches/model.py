#!/usr/bin/env python3
"""Project a step of 1400³ cells on 12,500 ranks of 8 threads, from what two cores can measure of one such rank.

Each time is the least of all rounds, since a noisy machine only adds to it. The seam's cost is a ratio of two
runs, and is the median of the rounds' ratios.
"""

import os
import re
import statistics
import subprocess
from typing import Any

from speed import ROOT, rate, run, setting

RANKS, THREADS, ROUNDS, STEPS = 12_500, 8, 25, 12
BRICK = [70, 56, 56]
# The network is assumed: bytes per second for a rank, and seconds for a message and for the reduction.
BANDWIDTH, LATENCY, REDUCTION = 3e9, 5e-6, 14 * 10e-6
BYTES_PER_CELL, BYTES_PER_SUM = 5 * 8, 11 * 8
# A periodic face puts its cells on the seam, as a neighbouring rank does.
SURROUNDED = [f"boundaries.{axis}min={{type='periodic', partner='{axis}max'}}" for axis in "xyz"]


def box(cells: list[int], *assignments: str, ranks: int = 1, threads: int = 1) -> Any:
    flags = setting(f"mesh.cells={cells}", f"mesh.max={cells}", "exact={density=1}", *assignments)
    flags += setting("output={fields=['mass']}")
    return run("sedov", STEPS, *flags, ranks=ranks, threads=threads)


def seconds_per_cell(cores: int, threads: int, *assignments: str) -> float:
    """Of one core. With more threads than cores it includes switching between them."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    seconds = cores / rate(box(BRICK, *assignments, threads=threads))
    os.sched_setaffinity(0, allowed)
    return seconds


def seconds_per_corner() -> float:
    """To pack, pass and unpack the halo of a cut across x, where no corners travel as sums."""
    summary = box([2 * BRICK[0], *BRICK[1:]], ranks=2)
    return float(summary["timers"]["halo"]["least"] / STEPS / summary["halo_corners"]["greatest"])


def largest_rank() -> dict[str, int]:
    words = [str(ROOT / "target/release/hugoniot"), "check", str(ROOT / "decks/sedov.toml")]
    words += [*setting("mesh.cells=[1400,1400,1400]"), "--ranks", str(RANKS)]
    rows = re.findall(
        r"^  (\w.*?) +\d+ +\d+ +(\d+)$", subprocess.check_output(words, text=True), re.MULTILINE
    )
    return {name: int(greatest) for name, greatest in rows}


def main() -> None:
    cases = [(2, 2, []), (1, 1, []), (1, THREADS, SURROUNDED)]
    rounds = [
        [*(seconds_per_cell(cores, threads, *faces) for cores, threads, faces in cases), seconds_per_corner()]
        for _ in range(ROUNDS)
    ]
    threaded, _, _, per_corner = map(min, zip(*rounds, strict=True))
    core_rate = 1 / threaded
    seam = statistics.median(surrounded / plain for _, plain, surrounded, _ in rounds)
    print(
        f"{core_rate:.3g} cell-steps/s and core, {seam:.3f} with the seam, {1e9 * per_corner:.0f} ns a corner"
    )
    plan = largest_rank()
    kernels, latency = plan["cells"] / THREADS / core_rate, plan["neighbours"] * LATENCY
    parts = {
        "kernels": kernels,
        "seam": kernels * (seam - 1),
        "packing": plan["halo corners"] * per_corner / THREADS,
        "means": plan["halo cells"] * BYTES_PER_CELL / BANDWIDTH + latency,
        "reduction": REDUCTION,
        "balances": plan["halo sums"] * BYTES_PER_SUM / BANDWIDTH + latency,
    }
    for name, seconds in parts.items():
        print(f"{name:10}{1e3 * seconds:6.2f} ms")
    for hidden in (["balances", "means"], ["balances"], []):
        step = sum(seconds for name, seconds in parts.items() if name not in hidden)
        print(f"hiding {' and '.join(hidden) or 'nothing'}: {1e3 * step:.1f} ms, {kernels / step:.0%}")


if __name__ == "__main__":
    main()

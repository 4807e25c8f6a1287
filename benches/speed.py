#!/usr/bin/env python3
"""Measure speed, scaling and memory, mostly on the Sedov problem. Build with `cargo build --release` first.

The cases take turns, so that a noisy machine slows all alike, and each is compared with one core
in the same round.
"""

import argparse
import json
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
STEPS = 20
STIRRED = [
    "regions.0.pressure=1",
    "regions.0.velocity=['sin(pi * x / 1.2)', 'sin(pi * y / 0.6)', 'sin(pi * z / 1.2)']",
    "exact={density=1}",
]
# LULESH's own problem: its gas, its box, its energy and its end.
LULESH_PROBLEM = [
    "materials.gas.gamma=5/3",
    "mesh.max=[1.125, 1.125, 1.125]",
    "deposits.0.energy=3.948746e7 * (1.125 / 45)^3",
    "time.end=0.01",
    "output={}",
]
PENNANT_PROBLEM = """cstop {steps}
tstop 1
meshtype rect
meshparams 180 180 1.125 1.125
subregion 0 0.025 0 0.025
rinitsub 1
einitsub 5027.7
bcx 0 1.125
bcy 0 1.125
ssmin 0.1
q1 0.1
q2 1
dtinit 2.5e-6
chunksize 512
"""


def setting(*assignments: str) -> list[str]:
    return [word for assignment in assignments for word in ("--set", assignment)]


def run(deck: str, steps: int, *flags: str, ranks: int = 1, threads: int = 1) -> Any:
    """The summary."""
    launcher = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as out:
        words = [str(ROOT / "target/release/hugoniot"), "run", str(ROOT / f"decks/{deck}.toml"), "--out", out]
        words += ["--max-steps", str(steps), "--threads", str(threads), "--quiet"]
        subprocess.run([*launcher, *words, *flags], check=True)
        return json.loads((Path(out) / "summary.json").read_text())


def sedov(edge: int, steps: int, *flags: str, ranks: int = 1, threads: int = 1) -> Any:
    return run("sedov", steps, *setting(f"mesh.cells={[edge] * 3}"), *flags, ranks=ranks, threads=threads)


def rate(summary: Any) -> float:
    return float(summary["cell_steps_per_second"])


def unconnected_halves() -> float:
    """What two ranks would reach if they had nothing to exchange: twice the slower of two runs at once."""
    with ThreadPoolExecutor() as pool:
        halves = [pool.submit(sedov, 48, STEPS, "--set", "mesh.cells=[24,48,48]") for _ in range(2)]
    return 2 * min(rate(half.result()) for half in halves)


def lulesh_rate(program: str) -> float:
    report = subprocess.check_output([program, "-s", "48", "-i", str(STEPS)], text=True)
    return 1e6 / float(re.findall(r"Grind time.*?= *(\S+)", report)[0])


def pennant_rate(program: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sedov.pnt").write_text(PENNANT_PROBLEM.format(steps=3 * STEPS))
        report = subprocess.check_output([Path(program).resolve(), "sedov.pnt"], cwd=folder, text=True)
    return 180**2 * 3 * STEPS / float(re.findall(r"hydro cycle run time= *(\S+)", report)[0])


def race_lulesh(program: str) -> None:
    times = [time.monotonic()]
    sedov(30, 10**6, *setting(*LULESH_PROBLEM))
    times.append(time.monotonic())
    subprocess.run([program, "-s", "30", "-q"], check=True)
    print(
        f"LULESH's problem at 30³: {times[1] - times[0]:.1f} s, and LULESH {time.monotonic() - times[1]:.1f} s"
    )


def compare_rates(lulesh: str | None, pennant: str | None, rounds: int) -> None:
    cases: dict[str, Callable[[], float]] = {
        "48³, one core": lambda: rate(sedov(48, STEPS)),
        "48³, two ranks": lambda: rate(sedov(48, STEPS, ranks=2)),
        "48³, two threads": lambda: rate(sedov(48, STEPS, threads=2)),
        "48³, two halves": unconnected_halves,
        "48³, AVX2": lambda: rate(sedov(48, 10, "--simd", "avx2")),
        "48³, paper preset": lambda: rate(sedov(48, 10, "--set", "scheme.preset=paper")),
        "48³, strength": lambda: rate(run("taylor-bar-3d", 5, *setting("mesh.cells=[48,48,48]"))),
        "48³, all remapped": lambda: rate(sedov(48, 5, *setting(*STIRRED, "remap.mesh=fixed"))),
        "48³, idle smoothing": lambda: rate(sedov(48, 10, *setting("remap={}"))),
        "Gmsh hexahedra": lambda: rate(run("implosion", STEPS, *setting("mesh.refine=1"))),
        "Gmsh tetrahedra": lambda: rate(run("sedov-tetrahedra", 10, *setting("mesh.refine=1"))),
        "Gmsh triangles": lambda: rate(run("sedov-triangles", STEPS, *setting("mesh.refine=2"))),
        "180², planar": lambda: rate(run("sedov-2d", 3 * STEPS, *setting("mesh.cells=[180,180]"))),
        "180², axisymmetric": lambda: rate(run("sedov-rz", 3 * STEPS, *setting("mesh.cells=[180,180]"))),
    }
    if pennant:
        cases["180², PENNANT"] = lambda: pennant_rate(pennant)
    if "avx512" not in Path("/proc/cpuinfo").read_text():
        del cases["48³, AVX2"]
    if lulesh:
        cases = {**cases, "48³, LULESH": lambda: lulesh_rate(lulesh)}
    measured = [{name: case() for name, case in cases.items()} for _ in range(rounds)]
    print(
        "case                million cell-steps/s: least, median, most   over one core: median, of the bests"
    )
    one_core = [rates["48³, one core"] for rates in measured]
    for name in cases:
        own = [rates[name] for rates in measured]
        spread = "".join(f"{value / 1e6:8.2f}" for value in (min(own), statistics.median(own), max(own)))
        typical = statistics.median(rate / single for rate, single in zip(own, one_core, strict=True))
        print(f"{name:36}{spread}{typical:24.2f}{max(own) / max(one_core):14.2f}")


def measure_million_cells() -> None:
    serial, framed = sedov(100, 4), sedov(100, 4, "--set", "output.times=[1e-9, 2e-9, 3e-9]")
    step = serial["loop_seconds"] / serial["loop_steps"]
    field_file = (framed["timers"]["output"]["greatest"] - serial["timers"]["output"]["greatest"]) / 3
    print(f"100³: set-up takes {serial['timers']['setup']['greatest'] / step:.1f} steps' time")
    print(f"100³: a field file takes {field_file / step:.1f} steps' time")
    print(f"100³: {serial['peak_memory_bytes'] / serial['cells']:.0f} bytes per cell")
    for name, summary in {
        "strength": run("taylor-bar-3d", 1, *setting("mesh.cells=[100,100,100]")),
        "smoothing": sedov(100, 1, *setting("remap={}")),
    }.items():
        print(f"100³ with {name}: {summary['peak_memory_bytes'] / summary['cells']:.0f} bytes per cell")
    print(f"100³: the largest of 8 ranks holds {sedov(100, 2, ranks=8)['peak_memory_bytes'] / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lulesh", metavar="PATH", help="a serial LULESH 2.0 binary to compare with")
    parser.add_argument("--pennant", metavar="PATH", help="a serial PENNANT binary to compare with")
    parser.add_argument("--rounds", type=int, default=15)
    arguments = parser.parse_args()
    compare_rates(arguments.lulesh, arguments.pennant, arguments.rounds)
    if arguments.lulesh:
        race_lulesh(arguments.lulesh)
    measure_million_cells()


if __name__ == "__main__":
    main()

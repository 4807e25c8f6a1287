#!/usr/bin/env python3
"""Make the tables and pictures of docs/verification.md again, in about five minutes on two cores."""

import argparse
import csv
import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "target/release/hugoniot"
RUNS = ROOT / "verification.out"
PAGE = ROOT / "docs/verification.md"
SCHEMES = {
    "default": [],
    "paper-1.0": ["scheme.preset=paper"],
    "paper-0.8": ["scheme.preset=paper", "scheme.beta=0.8"],
}


@dataclass(frozen=True)
class Case:
    deck: str
    cells: tuple[int, ...] = ()
    end: float | None = None
    field: str = "density"

    def label(self) -> str:
        size = " " + " × ".join(map(str, self.cells)) if self.cells else ""
        return f"`{self.deck}`{size}" + (f", t = {self.end}" if self.end else "")

    def folder(self, scheme: str) -> Path:
        return RUNS / "-".join(map(str, [self.deck, *self.cells, self.end or "end", scheme]))


def vortex(n: int, end: float) -> Case:
    return Case("taylor-green", (n, n), end, "velocity")


SEDOV, NOH = Case("sedov", (30, 30, 30)), Case("noh", (30, 30, 30))
TRIPLE_POINT = Case("triple-point", (140, 80))
CASES = [
    *(vortex(n, end) for end in (0.5, 0.75) for n in (8, 16, 32, 64)),
    vortex(16, 2),
    Case("taylor-green-slab", field="velocity"),
    *(Case("sedov", (n, n, n)) for n in (8, 16)),
    SEDOV,
    NOH,
    TRIPLE_POINT,
    *map(Case, ["sedov-2d", "sedov-triangles", "sedov-tetrahedra", "noh-2d", "noh-spherical", "sod"]),
    *map(Case, ["leblanc", "123", "saltzman", "sound-wave", "kidder", "water-air", "flyer-plate"]),
    Case("gresho", field="velocity"),
    *map(Case, ["rayleigh-taylor", "detonation-products", "implosion"]),
]
NOH_VIEW = ["--subcells", "--slice", "z", "--x-range", "0,0.4", "--y-range", "0,0.4"]
CORE_VIEW = ["--slice", "z=0", "--x-range", "0,0.06", "--y-range", "0,0.06", "--log"]
# Each of these is drawn for the default scheme and for the paper's.
COMPARED = {
    "vortex": (vortex(16, 0.75), ["--subcells", "--field", "speed"]),
    "sedov": (SEDOV, []),
    "sedov-scatter": (SEDOV, ["--kind", "scatter"]),
    "noh": (NOH, NOH_VIEW),
    "triple-point": (TRIPLE_POINT, []),
}
SHOWN = {"sod": [], "implosion": CORE_VIEW, "flyer-plate": ["--kind", "gauges"]}


def hugoniot(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([PROGRAM, *map(str, words)], cwd=ROOT, capture_output=True, text=True, check=False)


def measure(case: Case, scheme: str) -> str:
    settings = [*SCHEMES[scheme], "output.every=1e99"]
    settings += [f"mesh.cells={list(case.cells)}"] if case.cells else []
    settings += [f"time.end={case.end}"] if case.end else []
    settings += [
        "output.subcells=true"
        for drawn, flags in COMPARED.values()
        if drawn == case and "--subcells" in flags
    ]
    flags = [word for setting in settings for word in ("--set", setting)]
    folder = case.folder(scheme)
    done = hugoniot(
        "run", f"decks/{case.deck}.toml", "--out", folder, "--overwrite", "--max-steps", 30000, *flags
    )
    if done.returncode not in (0, 1):
        raise SystemExit(done.stderr)
    summary = json.loads((folder / "summary.json").read_text())
    if summary["status"] != "finished":
        return f"stalls at t = {summary['time']:.3g}"
    with open(folder / "history.csv", newline="") as history:
        peak = float(list(csv.DictReader(history))[-1]["max_density"])
    error = summary["errors"].get(case.field)
    facts = [f"{error['l1']:.2e}" if error else f"{summary['steps']} steps"]
    facts += [f"peak {peak:.3g}"] if case.deck.startswith(("sedov", "noh")) else []
    facts += [f"{summary['tangled_cells']} tangled"] if summary["tangled_cells"] else []
    return ", ".join(facts)


def draw(name: str, folder: Path, flags: list[str]) -> None:
    picture = ROOT / "docs/pictures" / f"{name}.png"
    size = "900x450" if name.startswith("triple-point") else "800x640"
    hugoniot("plot", folder, "--out", picture, "--size", size, *flags).check_returncode()


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    rows = ["| Deck | Default | Paper, β = 1 | Paper, β = 0.8 |", "|---|---|---|---|"]
    for case in CASES:
        rows.append(f"| {case.label()} | {' | '.join(measure(case, scheme) for scheme in SCHEMES)} |")
        print(rows[-1], flush=True)
    table = "<!-- table -->\n" + "\n".join(rows) + "\n<!-- end -->"
    PAGE.write_text(re.sub("<!-- table -->.*<!-- end -->", table, PAGE.read_text(), flags=re.DOTALL))

    for name, (case, flags) in COMPARED.items():
        draw(name, case.folder("default"), [*flags, "--title", "Default"])
        draw(f"{name}-paper", case.folder("paper-0.8"), [*flags, "--title", "Paper, β = 0.8"])
    for deck, flags in SHOWN.items():
        draw(deck, Case(deck).folder("default"), flags)
    draw("blast", SEDOV.folder("default"), [])
    study = RUNS / "convergence"
    cells = "8,16,32,64,128"
    hugoniot(
        "converge", "decks/taylor-green.toml", "--cells", cells, "--out", study, "--overwrite"
    ).check_returncode()
    draw("convergence", study, [])


if __name__ == "__main__":
    main()

"""Run the benchmarks, and print the tables of book/manual/performance.md."""

import argparse
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

from benchmarks import equilibria, guides, journal, r0, regimes, routh, simulation, stages
from benchmarks.table import ALONE, SIDE_BY_SIDE, heading, line

JOBS = {
    "equilibria": (SIDE_BY_SIDE, equilibria.rows),
    "r0": (SIDE_BY_SIDE, r0.rows),
    "journal": (SIDE_BY_SIDE, journal.rows),
    "routh": (SIDE_BY_SIDE, routh.rows),
    "simulation": (SIDE_BY_SIDE, simulation.rows),
    "regimes": (SIDE_BY_SIDE, regimes.rows),
    "stages": (ALONE, stages.rows),
    "stability": (ALONE, guides.stability_rows),
    "commands": (ALONE, guides.command_rows),
    "analyze": (ALONE, journal.command_rows),
}


def machine() -> str:
    if sys.platform == "win32":
        return platform.platform()
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    packages = ", ".join(
        f"{p} {version(p)}" for p in ("sympy", "python-flint", "numpy", "scipy", "pyR0compute")
    )
    return (
        f"{named[1] if named else platform.processor()} ({platform.machine()}), {os.cpu_count()} cores, "
        f"{memory:.0f} GiB, {platform.system()}, load {os.getloadavg()[0]:.1f} at the start.\n"
        f"Python {platform.python_version()}, {packages}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"some of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--limit", type=float, default=60, help="seconds that a peer gets for a model (60)")
    options = parser.parse_args()
    if unknown := [name for name in options.jobs if name not in JOBS]:
        parser.error(f"there is no job {unknown[0]}: choose from {', '.join(JOBS)}")
    if not 0 < options.limit < 1e6:
        parser.error("--limit must be a positive number of seconds")
    # Idle BLAS threads spin, which would count as CPU time.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(machine())
    shown = None
    for name in options.jobs or JOBS:
        columns, rows = JOBS[name]
        if columns != shown:
            print(f"\n{heading(shown := columns)}")
        for row in rows(options.limit):
            print(line(row), flush=True)


if __name__ == "__main__":
    main()

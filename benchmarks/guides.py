"""How long a user waits for the commands, and for each paper's stability theorems."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.agreement import require
from benchmarks.measure import Work, measure, measure_commands
from benchmarks.table import Row, alone
from epilib.analysis.stability.verdict import stability
from epilib.model import load, paper_names

EPILIB = str(Path(sys.executable).with_name("epilib"))


def verdicts(paper: str) -> Work:
    model = load(paper)
    return lambda: [found.verdict for found in stability(model)]


def stability_rows(limit: float) -> Iterator[Row]:
    for paper in paper_names():
        measured = measure(verdicts, paper)
        require("undecided" not in measured.answer, f"an equilibrium of {paper} is undecided")
        yield alone(f"stability of every equilibrium, {paper}", measured)


def command_rows(limit: float) -> Iterator[Row]:
    quick = {
        "`import sympy`, to gauge the machine": [sys.executable, "-c", "import sympy"],
        "`epilib --help`": [EPILIB, "--help"],
    }
    checks = {f"`epilib check {paper}`": [EPILIB, "check", paper] for paper in paper_names()}
    for job, measured in measure_commands(quick | checks).items():
        # Every paper has a claim that fails.
        require(measured.answer == (1 if job in checks else 0), f"{job} exits with {measured.answer}")
        yield alone(job, measured)

"""R0 and the disease-free point of ever longer chains of infected stages."""

import math
from collections.abc import Iterator
from itertools import pairwise

import sympy as sp

from benchmarks.agreement import close, evaluated, require, sample
from benchmarks.measure import Measured, Work, measure
from benchmarks.table import Row, alone, verdict
from epilib.analysis.next_generation.r0 import next_generation
from epilib.model import parse

SIZES = (5, 20, 50)


def chain(size: int) -> str:
    """Every stage infects, at a rate of its own, and has its own rate of progression."""
    force = " + ".join(f"beta{k}*I{k}" for k in range(1, size + 1))
    inflows = ["force*S", *(f"gamma{k}*I{k}" for k in range(1, size + 1))]
    stages = (f"dI{k}/dt = {inflows[k - 1]} - (gamma{k} + mu)*I{k}" for k in range(1, size + 1))
    return "\n".join(
        ["dS/dt = Lambda - force*S - mu*S", *stages, f"dR/dt = {inflows[-1]} - mu*R", f"force = {force}"]
    )


def ours(size: int) -> Work:
    text = chain(size)

    def work() -> tuple[sp.Expr, dict[sp.Symbol, sp.Expr]]:
        found = next_generation(parse(text))
        return found.r0, found.at

    return work


def compare(size: int, mine: Measured) -> None:
    """R0 sums, over the stages, the chance of getting there times the infections caused there."""
    r0, at = mine.answer
    S, births, mu = sp.symbols("S Lambda mu")
    require({x: value for x, value in at.items() if value} == {S: births / mu}, "the disease-free point")
    expected, reaching = sp.S.Zero, sp.S.One
    for beta, gamma in (sp.symbols(f"beta{k} gamma{k}") for k in range(1, size + 1)):
        expected += reaching * beta * (births / mu) / (gamma + mu)
        reaching *= gamma / (gamma + mu)
    values = sample(sorted(expected.free_symbols, key=str), 0)
    require(close(evaluated([r0], values), evaluated([expected], values)), f"R0 of {size} stages")


def rows(limit: float) -> Iterator[Row]:
    times = {}
    for size in SIZES:
        mine = measure(ours, size)
        compare(size, mine)
        times[size] = mine.seconds
        yield alone(f"R0 and the disease-free point, {size} stages", mine, 5 if size == SIZES[-1] else None)
    for few, many in pairwise(SIZES):
        power = math.log(times[many] / times[few], many / few)
        yield f"growth from {few} to {many} stages", f"$n^{{{power:.1f}}}$", "", verdict("$n^2$", power <= 2)

"""R0 and the endemic point of ever longer chains of infected stages."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import sympy as sp

from benchmarks.agreement import close, evaluated, require, sample
from benchmarks.measure import Measured, Work, measure
from benchmarks.table import Row, alone
from epilib.analysis.equilibria.symbolic import equilibria
from epilib.analysis.next_generation.r0 import next_generation
from epilib.model import parse

SIZES = (5, 20, 50)


def chain(size: int, standard: bool = False) -> str:
    """Every stage infects, at a rate of its own, and has its own rate of progression.

    Under `standard` incidence each also has its own rate of death.
    """
    force = " + ".join(f"beta{k}*I{k}" for k in range(1, size + 1))
    inflows = ["force*S", *(f"gamma{k}*I{k}" for k in range(1, size + 1))]
    exits = "gamma{0} + d{0} + mu" if standard else "gamma{0} + mu"
    stages = (f"dI{k}/dt = {inflows[k - 1]} - ({exits.format(k)})*I{k}" for k in range(1, size + 1))
    if standard:
        force = f"({force})/(S + R + {' + '.join(f'I{k}' for k in range(1, size + 1))})"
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


def endemic(size: int) -> Work:
    text = chain(size, standard=True)

    def work() -> dict[sp.Symbol, sp.Expr]:
        found = equilibria(parse(text), timeout=None)[-1]
        require(found.written is not None and found.exists, f"the endemic point of {size} stages is missing")
        return dict(found.formula)

    return work


def compare_endemic(size: int, mine: Measured) -> None:
    model = parse(chain(size, standard=True))
    values = sample(model.parameters, 0)
    point = dict(zip(mine.answer, evaluated(mine.answer.values(), values), strict=True))
    for state, rate in model.rhs.items():
        first, *rest = evaluated(sp.Add.make_args(rate), {**values, **point})
        require(point[state] != 0 and abs(1 + sum(rest) / first) < 1e-30, f"{state} of {size} stages")


def _growth(
    job: str, prepare: Callable[[int], Work], check: Callable[[int, Measured], None]
) -> Iterator[Row]:
    times = {}
    for size in SIZES:
        mine = measure(prepare, size)
        check(size, mine)
        times[size] = mine.seconds
        yield alone(f"{job}, {size} stages", mine)
    for few, many in pairwise(SIZES):
        power = math.log(times[many] / times[few], many / few)
        yield f"growth from {few} to {many} stages", f"$n^{{{power:.1f}}}$", ""


def rows(limit: float) -> Iterator[Row]:
    yield from _growth("R0 and the disease-free point", ours, compare)
    yield from _growth("the endemic point", endemic, compare_endemic)

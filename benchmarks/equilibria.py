"""All equilibria in symbols, beside `sympy.solve`."""

from collections.abc import Iterator
from pathlib import Path

import sympy as sp

from benchmarks.agreement import close, evaluated, require, sample
from benchmarks.measure import Measured, Work, measure
from benchmarks.table import Row, beside, total
from epilib.analysis.equilibria.symbolic import equilibria
from epilib.model import Model, load, paper_names


def ours(paper: str) -> Work:
    model = load(paper)
    return lambda: [(e.formula, e.exists) for e in equilibria(model)]


def peer(paper: str | Path) -> Work:
    model = load(paper)
    rates = list(model.rhs.values())
    return lambda: sp.solve(rates, model.states, dict=True)


def compare(model: Model, mine: Measured, theirs: Measured) -> None:
    """Ours make the rates vanish, and are the peer's nonnegative ones wherever it answered."""
    for seed in range(40):
        values = sample(model.parameters, seed)
        points = [
            evaluated(formula.values(), values)
            for formula, exists in mine.answer
            if all(value > 0 for value in evaluated((c.lhs for c in exists), values))
        ]
        for point in points:
            rates = evaluated(model.rhs.values(), {**values, **dict(zip(model.states, point, strict=True))})
            require(min(point) >= 0 and max(map(abs, rates)) < 1e-30, f"{model.name} is not at rest")
        if not theirs.stopped:
            solutions = (evaluated((found[x] for x in model.states), values) for found in theirs.answer)
            others = [point for point in solutions if all(x.is_nonnegative for x in point)]
            same = all(any(close(point, other) for other in others) for point in points)
            require(same and len(points) == len(others), f"the equilibria of {model.name}")


def rows(limit: float) -> Iterator[Row]:
    pairs = []
    for paper in paper_names():
        mine, theirs = measure(ours, paper), measure(peer, paper, limit=limit)
        compare(load(paper), mine, theirs)
        pairs.append((mine, theirs))
        yield beside(f"equilibria, {paper}", mine, theirs)
    mine, theirs = map(total, zip(*pairs, strict=True))
    yield beside("**equilibria, five papers**", mine, theirs)

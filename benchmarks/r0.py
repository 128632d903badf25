"""R0 from the text of the equations, beside pyR0compute."""

import warnings
from collections.abc import Iterator

import sympy as sp

from benchmarks.agreement import close, evaluated, require, sample
from benchmarks.measure import Work, measure
from benchmarks.table import Row, beside, total
from epilib.analysis.next_generation.r0 import next_generation
from epilib.model import Model, load, paper_names, parse
from epilib.model.notation.printer import formula_text


def plain_text(model: Model) -> str:
    return "\n".join(f"d{x}/dt = {formula_text(rate)}" for x, rate in model.rhs.items())


def ours(text: str) -> Work:
    return lambda: next_generation(parse(text)).r0


def peer(text: str, infected: list[str]) -> Work:
    from pyr0compute import R0Model

    # It warns whenever R0 is the larger of two thresholds.
    warnings.simplefilter("ignore")
    return lambda: R0Model(text, infected=infected).R0


def rows(limit: float) -> Iterator[Row]:
    pairs, remarks = [], []
    for paper in paper_names():
        model = load(paper)
        text = plain_text(model)
        found = next_generation(model)
        mine = measure(ours, text)
        theirs = measure(peer, text, [x.name for x in found.infected], limit=limit)
        pairs.append((mine, theirs))
        if theirs.stopped:
            continue
        samples = [sample(model.parameters, seed) for seed in range(40)]

        def same(first: sp.Expr, second: sp.Expr, samples: list = samples) -> bool:
            return all(close(evaluated([first], at), evaluated([second], at)) for at in samples)

        if not same(mine.answer, theirs.answer):
            require(any(same(t.formula, theirs.answer) for t in found.thresholds), f"R0 of {paper}")
            remarks.append(f" (the peer finds just one of the thresholds of {paper})")
    mine, theirs = map(total, zip(*pairs, strict=True))
    yield beside("**R0, five papers**" + "".join(remarks), mine, theirs)

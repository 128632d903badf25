"""Models of the size that journals print, beside `sympy.solve` and pyR0compute, and under `analyze`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import sympy as sp

from benchmarks import equilibria as solving
from benchmarks import r0
from benchmarks.agreement import close, evaluated, require
from benchmarks.guides import EPILIB
from benchmarks.measure import Measured, Work, measure, measure_commands
from benchmarks.table import Row, alone, beside, rounded, total
from epilib.analysis.equilibria.named_form import Written
from epilib.analysis.equilibria.symbolic import equilibria
from epilib.analysis.inequalities.decide import small_values
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.points import points
from epilib.model import Model, load

MODELS = sorted(Path(__file__).with_name("models").glob("*.yml"))
SIR = "dS/dt = Lambda - beta*S*I - mu*S\ndI/dt = beta*S*I - (gamma + mu)*I\ndR/dt = gamma*I - mu*R\n"
#: How many sets of values are drawn in search of one with an endemic point.
TRIALS = 400


def ours(path: Path) -> Work:
    model = load(path)

    def work() -> Written | None:
        found = equilibria(model)
        require(found.complete and all(e.written for e in found), f"{path.stem} is not solved")
        return found[-1].written

    return work


def compare(model: Model, written: Written) -> None:
    """The formulas and polynomials fit an endemic point that is found from numbers alone."""
    trials = (replace(model, values=values) for values in small_values(model.parameters, TRIALS))
    admitted = (m for m in trials if all(c.xreplace(m.values) for c in model.admissible))
    known = next({**m.values, **p.state} for m in admitted for p in points(m) if p.positive == model.states)

    def number(formula: sp.Expr) -> float:
        return float(written.spelled_out(formula).xreplace(known))

    known |= {force: number(formula) for force, formula in written.forces.items()}
    gaps = [number(f) / known[x] - 1 for x, f in (written.state | written.solved).items()]
    for root in written.roots:
        terms = [number(c) * known[root.symbol] ** k for k, c in enumerate(reversed(root.coefficients))]
        gaps.append(sum(terms) / sum(map(abs, terms)))
    require(max(map(abs, gaps)) < 1e-8, f"the endemic point of {model.name}")


def _r0(path: Path, limit: float) -> tuple[Measured, Measured, bool]:
    """Both times, and whether the peer's answer is the R0 that the file defines, as ours must be."""
    model = load(path)
    text, infected = r0.plain_text(model), [x.name for x in next_generation(model).infected]
    mine, theirs = measure(r0.ours, text), measure(r0.peer, text, infected, limit=limit)
    values = {p: sp.Float(1 / (k + 2), 60) for k, p in enumerate(model.parameters)}
    expected = evaluated([model.formula("R0")], values)
    require(close(evaluated([mine.answer], values), expected), f"R0 of {path.stem}")
    return mine, theirs, theirs.stopped or close(evaluated([theirs.answer], values), expected)


def rows(limit: float) -> Iterator[Row]:
    pairs = []
    for path in MODELS:
        mine, theirs = measure(ours, path), measure(solving.peer, path, limit=limit)
        compare(load(path), mine.answer)
        pairs.append((mine, theirs))
        yield beside(f"equilibria, {path.stem}", mine, theirs)
    yield beside(f"**equilibria, {len(MODELS)} journal models**", *map(total, zip(*pairs, strict=True)))
    found = {path.stem: _r0(path, limit) for path in MODELS}
    slowest = max(found, key=lambda name: found[name][0].seconds)
    yield beside(f"R0, {slowest} (epilib's slowest)", *found[slowest][:2])
    differing = [name for name, (_, _, same) in found.items() if not same]
    remark = f" (the peer's formula differs for {', '.join(differing)})" if differing else ""
    mine, theirs = map(total, zip(*(each[:2] for each in found.values()), strict=True))
    yield beside(f"**R0, {len(MODELS)} journal models**{remark}", mine, theirs)


def command_rows(limit: float) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        sir = Path(folder) / "sir.txt"
        sir.write_text(SIR, encoding="utf-8")
        found = measure_commands({path.stem: [EPILIB, "analyze", str(path)] for path in (sir, *MODELS)})
    for name, measured in found.items():
        require(measured.answer == 0, f"epilib analyze on {name} exits with {measured.answer}")
    smallest = found.pop(sir.stem)
    yield alone("`epilib analyze` on SIR", smallest)
    slowest = max(found, key=lambda name: found[name].seconds)
    mean = replace(total(list(found.values())), seconds=fmean(each.seconds for each in found.values()))
    for job, measured in (
        (f"mean of {len(MODELS)} journal models", mean),
        (f"slowest, {slowest}", found[slowest]),
    ):
        yield alone(
            f"`epilib analyze`, {job} ({rounded(measured.seconds / smallest.seconds)}× SIR)", measured
        )

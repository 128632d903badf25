"""Draw the pictures of the front page and the README from the papers' model files."""

from collections.abc import Iterator
from pathlib import Path

import epilib
from epilib.display import Figure
from epilib.display.drawing.figure import INK, styled

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "book/pictures"
README_PICTURE = ROOT / "book/smokers-cycle.png"
_YEARS = 300


@styled
def unstable_equilibrium() -> Figure:
    """The smokers' run at the model file's values, about the equilibrium with every class positive."""
    model = epilib.load("smokers")
    (point,) = (p for p in epilib.points(model) if p.positive == model.states)
    if point.stable is not False:
        raise ValueError("the front page says that this equilibrium is unstable")
    run, shade = epilib.simulate(model, _YEARS), epilib.colour(model, "s3")
    moderate, heavy = (100 * point.state[x] for x in ("s2", "s3"))
    drawn = epilib.figure(1, 2, caption="", alt="", height=260, width_ratios=[2, 1], sharey=True)
    course, plane = drawn.axes
    course.plot(run.t, 100 * run["s3"], color=shade, label="what the equations do")
    course.axhline(heavy, color=INK, linestyle="--", linewidth=1.2, label="the equilibrium said to be stable")
    course.set(xlabel="time (years)", ylabel="heavy smokers (%)", xlim=(0, _YEARS))
    plane.plot(100 * run["s2"], 100 * run["s3"], color=shade, linewidth=0.8)
    plane.plot(moderate, heavy, "x", color=INK, markeredgewidth=2)
    plane.set(xlabel="moderate smokers (%)")
    drawn.figure.legend(loc="outside upper center", ncols=2)
    return drawn


def smokers_cycle() -> Figure:
    """The same run, with all five classes."""
    return epilib.plot(epilib.simulate(epilib.load("smokers"), _YEARS), panels=False)


def pictures() -> Iterator[tuple[Path, bytes]]:
    yield FOLDER / "unstable-equilibrium.png", unstable_equilibrium().encoded("png")
    for paper in sorted((ROOT / "epilib/papers").glob("*.yml")):
        yield FOLDER / f"{paper.stem}.png", epilib.diagram(epilib.load(paper)).encoded("png")


if __name__ == "__main__":
    for path, png in pictures():
        path.write_bytes(png)
    README_PICTURE.write_bytes(smokers_cycle().encoded("png"))

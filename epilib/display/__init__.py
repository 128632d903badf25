"""Everything that a reader sees. Importing this package teaches every result to show itself."""

from epilib import shown
from epilib.display.document.authoring import show, table
from epilib.display.document.blocks import blocks as _blocks
from epilib.display.drawing.figure import Figure, colour, figure, plot
from epilib.display.drawing.flow_diagram import diagram
from epilib.display.maths.to_latex import latex
from epilib.display.results import (  # noqa: F401
    bifurcation,
    certificate,
    equilibria,
    global_stability,
    next_generation,
    points,
    r0_function,
    regime_map,
    routh,
    simulation,
    stability,
)
from epilib.display.results.audit import at_a_glance, finding_link, tally
from epilib.display.results.findings import finding
from epilib.display.results.model import parameter_table
from epilib.display.sliders import explore
from epilib.display.writers.markdown import write_markdown
from epilib.display.writers.plain import write_plain

__all__ = [
    "Figure",
    "at_a_glance",
    "colour",
    "diagram",
    "explore",
    "figure",
    "finding",
    "finding_link",
    "latex",
    "parameter_table",
    "plot",
    "show",
    "table",
    "tally",
]


def _markdown(result: shown.Shown) -> str:
    return write_markdown(_blocks(result), getattr(getattr(result, "model", result), "states", ()))


def _plain(result: shown.Shown) -> str:
    return write_plain(_blocks(result))


for _kind in _blocks.registry:
    if issubclass(_kind, shown.Shown):
        shown.markdown.register(_kind, _markdown)
        shown.plain.register(_kind, _plain)

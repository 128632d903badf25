"""A matplotlib figure in the book's style, with its caption and alternative text."""

from __future__ import annotations

import base64
import html
import io
import re
from collections.abc import Callable
from functools import singledispatch, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import sympy as sp

from epilib.display.document.blocks import WIDTH, Block, Picture, blocks
from epilib.display.document.prose import Prose, authored, is_maths, one_line, prose
from epilib.display.maths.to_latex import latex
from epilib.display.writers.markdown import prose_markdown
from epilib.display.writers.plain import prose_text
from epilib.errors import ModelError
from epilib.files import write_files
from epilib.model.model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Okabe and Ito's colours, with the yellow darkened so that a thin line shows on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00", "#555555")
DASHES = ("-", "--", "-.", ":")
INK, FAINT = "#222222", "#777777"
#: The key, in an image's metadata, of the slider that the book shows in its place.
SLIDER = "epilib_slider"
_FORMATS = (".png", ".pdf", ".svg")
_FONT = ["STIXGeneral", "DejaVu Sans"]
_STYLE: dict[Any, Any] = {
    "font.family": _FONT,
    "font.size": 11.5,
    "mathtext.fontset": "stix",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": INK,
    "axes.titlesize": "medium",
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "hatch.linewidth": 0.5,
    "svg.hashsalt": "epilib",
}

P = ParamSpec("P")
T = TypeVar("T")


def styled(draw: Callable[P, T]) -> Callable[P, T]:
    """Run with the book's style in place of the user's, which is put back afterwards."""

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> T:
        from matplotlib import rcsetup, style

        cycle = {"axes.prop_cycle": rcsetup.cycler(color=COLOURS)}
        with style.context(["default", _STYLE, cycle]):
            return draw(*args, **kwargs)

    return in_style


def figure_format(path: Path) -> str:
    """The format that a file's name asks for, such as "png"."""
    if (suffix := path.suffix.lower()) not in _FORMATS:
        raise ModelError(f"cannot save a figure as {path.name}: end the name in {', '.join(_FORMATS)}")
    return suffix[1:]


class Figure:
    """A figure that shows itself, with its caption, as the last value of a notebook's cell.

    Attributes:
        figure: The matplotlib figure.
        axes: Its panels, row by row, to draw on.
        caption: Text in which ``$...$`` is LaTeX.
        alt: What a reader who cannot see the figure is told.
        slider: For a figure from `explore`, the HTML that takes its place in the built book.
    """

    slider = ""

    def __init__(self, figure: Any, axes: list[Axes], caption: str | Prose, alt: str | Prose) -> None:
        self.figure, self.axes, self.caption, self.alt = figure, axes, caption, alt

    @property
    def ax(self) -> Axes:
        """The first panel."""
        return self.axes[0]

    def save(self, path: str | Path, overwrite: bool = False) -> None:
        """Write a .png, .pdf or .svg file."""
        write_files({Path(path): self.encoded(figure_format(Path(path)))}, overwrite)

    @styled
    def encoded(self, kind: str) -> bytes:
        from matplotlib.text import Text
        from PIL import Image

        # What the caller has added since the figure was made is in the caller's font.
        for text in self.figure.findobj(Text):
            text.set(fontfamily=_FONT, math_fontfamily="stix")
        drawn = io.BytesIO()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
        self.figure.savefig(drawn, format=kind, dpi=200, facecolor="white", metadata=undated)
        if kind != "png":
            return drawn.getvalue()
        # A palette makes the file a third of the size.
        small = io.BytesIO()
        Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png")
        return small.getvalue()

    def picture(self) -> Picture:
        """The PNG with its words, as a block for a report."""
        caption = authored(self.caption) if isinstance(self.caption, str) else self.caption
        width = min(round(100 * self.figure.get_figwidth()), WIDTH)
        return Picture(self.encoded("png"), width, prose_text(prose(self.alt)), caption)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        picture = self.picture()
        # The book takes an image's alternative text from its text/plain; JupyterLab has only the hidden span.
        image = {"image/png": base64.b64encode(picture.png).decode(), "text/plain": picture.alt}
        metadata: dict[str, Any] = {"image/png": {"width": picture.width}}
        if self.slider:
            # Not a form of the output, which nbval would compare to a solver's last digit.
            metadata[SLIDER] = self.slider
        display(image, metadata=metadata, raw=True)
        alt = re.sub(r"[$\\]", "", html.escape(picture.alt))
        hidden = (
            f'<span class="alt" style="position:absolute;width:1px;height:1px;overflow:hidden">{alt}</span>'
        )
        caption = f"<figcaption>{hidden}\n\n{prose_markdown(picture.caption)}\n\n</figcaption>"
        display({"text/markdown": caption}, raw=True)


@blocks.register
def _(drawn: Figure) -> list[Block]:
    return [drawn.picture()]


@styled
def figure(
    rows: int = 1,
    columns: int = 1,
    *,
    caption: str | Prose,
    alt: str | Prose,
    height: float = 0,
    **options: Any,
) -> Figure:
    """Empty panels in the book's style, for a plot of your own.

    `height` is in pixels. Other options, such as `sharex`, go to matplotlib's `subplots`.
    """
    import matplotlib.figure

    height = height or (340 if rows == columns == 1 else 90 + 170 * rows)
    sheet = matplotlib.figure.Figure((WIDTH / 100, height / 100), layout="constrained")
    return Figure(sheet, list(sheet.subplots(rows, columns, squeeze=False, **options).flat), caption, alt)


@singledispatch
def plot(result: object, *args: Any, **options: Any) -> Figure:
    """A figure of a run, of several runs, of a bifurcation diagram, of a regime map or of sensitivities.

    Each takes `caption`, in which ``$...$`` is LaTeX, and `alt`; both have computed defaults. A bifurcation
    diagram also takes `states` and `log`, and a regime map takes `names`, from a region's letter to its name.
    To compare runs, give a dictionary from a label to a run. The options for runs are:

    Args:
        states: What to draw, as `"S I"` or as a list of states, definitions and formulas.
        panels: True for a panel each, False for one, or groups such as `["S R", "I"]`. By default curves
            get a panel each when their heights differ widely.
        log: Whether the vertical axis is logarithmic. `log_time` does the same for time.
        window: The first and last time to show.
        marks: Quoted values, each as (time, state, value) or (time, state, value, text).
        claims: The ids of `reaches` claims whose numbers are to be marked, or True for all that are
            about the run's values.
    """
    raise ModelError(
        f"cannot plot {type(result).__name__}; give the result of simulate, sensitivity, bifurcation or "
        "regime_map"
    )


def colour(model: Model, state: str | sp.Symbol) -> str:
    """The colour that a compartment has in the diagram and in every plot."""
    return COLOURS[model.states.index(model.scope.state(str(state))) % len(COLOURS)]


def label(*parts: Any) -> str:
    """Text and maths as one string for matplotlib, in which the text stays text."""
    return "".join(
        f"${latex(part)}$" if is_maths(part) else one_line(prose_text((part,))).replace("$", r"\$")
        for part in prose(*parts)
    )


def axis_label(model: Model, symbol: sp.Expr, brief: bool = False) -> str:
    """The symbol, after its meaning if that is short, and with its unit."""
    meaning, unit = model.meanings.get(symbol, ""), model.units.get(symbol, "")
    return label(
        f"{meaning}, " if 0 < len(meaning) <= 32 and not brief else "", symbol, f" ({unit})" if unit else ""
    )

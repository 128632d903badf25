"""`epilib simulate`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command, add_until, end_time, file_path, inputs, seconds_left
from epilib.errors import LimitReached
from epilib.files import require_writable


def register(commands: Any) -> None:
    parser = add_command(commands, "simulate", "run the model, and print CSV", work, writes=True)
    add_until(parser)
    parser.add_argument(
        "--plot", metavar="FILE", type=file_path, help="also draw the run: .png, .pdf or .svg"
    )


def work(options: Namespace) -> Iterator[Output]:
    from epilib.analysis.deadline import time_limit
    from epilib.analysis.simulation.run import simulate
    from epilib.cli.output.choices import run_length
    from epilib.cli.output.draft import Draft
    from epilib.display.drawing.figure import figure_format, plot

    kind = options.plot and figure_format(options.plot)
    require_writable([options.plot] if kind else [], options.force, inputs(options))
    draft, until = Draft(options), end_time(options)
    yield Output("solving the equations")
    try:
        with time_limit(seconds_left(options)):
            run = simulate(draft.model, until or run_length(draft.model))
    except LimitReached as error:
        raise LimitReached(f"{error}, so there is no run; --timeout allows more") from None
    # A state's name starts with a letter and has no comma, so a spreadsheet cannot take it for a formula.
    names = [x.name for x in draft.model.states]
    header = ["time" if "t" in names else "t", *names]
    rows = (map(repr, row) for row in zip(run.t.tolist(), *run.y.tolist(), strict=True))
    table = "\n".join(",".join(cells) for cells in (header, *rows))
    files: dict[Any, str | bytes] = {}
    if kind:
        yield Output("drawing the run")
        files[options.plot] = plot(run, claims=True).encoded(kind)
    yield Output(text=table, files=files, remarks=draft.output().text)

"""`epilib report`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command, add_until, end_time, file_path
from epilib.errors import ModelError

_FORMATS = (".html", ".htm", ".tex")


def register(commands: Any) -> None:
    summary = "write the derivations, verdicts and figures as an HTML page or as LaTeX"
    parser = add_command(commands, "report", summary, work, writes=True, timeout=50)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=file_path, required=True, help="a .html or a .tex file"
    )
    add_until(parser)


def work(options: Namespace) -> Iterator[Output]:
    if options.output.suffix.lower() not in _FORMATS:
        raise ModelError(f"cannot write a report as {options.output}: end the name in .html or .tex")

    from epilib.cli.output.analyses import TITLES, Analyses
    from epilib.cli.output.documents import Document
    from epilib.cli.output.exhibits import LINEARISATION, Exhibits
    from epilib.cli.output.verdicts import FINDINGS, SUMMARY, Verdicts

    draft = Document(options)
    warnings, equilibria, r0, stability, points = TITLES.values()
    draft.reserve(warnings, SUMMARY, FINDINGS, equilibria, r0, LINEARISATION, stability, points)
    verdicts = Verdicts(draft, proofs=True) if draft.model.claims else None
    analyses, exhibits = Analyses(draft, proofs=True), Exhibits(draft, end_time(options))
    yield draft.output("drawing the diagram")
    exhibits.diagram()
    if verdicts:
        draft.allow(0.65)
        yield from map(draft.output, verdicts.steps())
    draft.allow(0.6)
    yield from map(draft.output, analyses.steps())
    draft.allow(1)
    yield from map(draft.output, exhibits.steps(analyses.found))
    yield draft.output()

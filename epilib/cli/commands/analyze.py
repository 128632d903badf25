"""`epilib analyze`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command


def register(commands: Any) -> None:
    add_command(commands, "analyze", "find the equilibria, R0 and stability", work, json=True)


def work(options: Namespace) -> Iterator[Output]:
    from epilib.cli.output.analyses import Analyses
    from epilib.cli.output.draft import Draft

    draft = Draft(options)
    yield from map(draft.output, Analyses(draft).steps())
    yield draft.output()

"""`epilib check`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command


def register(commands: Any) -> None:
    add_command(commands, "check", "give a verdict on each claim in the model file", work, json=True)


def work(options: Namespace) -> Iterator[Output]:
    from epilib.cli.output.draft import Draft
    from epilib.cli.output.verdicts import Verdicts

    draft = Draft(options)
    yield from map(draft.output, Verdicts(draft).steps())
    yield draft.output()

"""`epilib routh`."""

import re
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from epilib.cli.command import Output, add_command, plain_text, seconds_left


def register(commands: Any) -> None:
    summary = "show a polynomial's Routh table, and count its roots"
    parser = add_command(commands, "routh", summary, work, model=False, json=True)
    parser.add_argument("polynomial", metavar="POLYNOMIAL", help='such as "s^3 + 2*s + 1"')
    parser.add_argument("--variable", metavar="NAME", help="the variable, where the others make it unclear")


def protected(word: str) -> str:
    """The argument, with a space before it if argparse would take a polynomial for an option."""
    return f" {word}" if re.match(r"-(?!-|h$)", word) else word


def work(options: Namespace) -> Iterator[Output]:
    from epilib.analysis.routh.table import routh

    yield Output("making the table")
    table = routh(options.polynomial.strip(), options.variable, timeout=seconds_left(options))
    if options.json:
        from epilib.cli.output.records import routh_record

        yield Output(data=routh_record(table))
    else:
        from epilib.display.document.blocks import blocks

        yield Output(text=plain_text(blocks(table)))

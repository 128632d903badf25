"""What the subcommands have in common: their shared arguments, and the form of their output."""

from __future__ import annotations

import argparse
import math
import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any

from epilib.errors import EpilibError, ModelError

if TYPE_CHECKING:
    from epilib.display.document.blocks import Block
    from epilib.model import Model

DONE, FAILS, NO_RESULT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130
#: In seconds. With the supervisor's grace, an answer comes well within a minute.
TIMEOUT = 40.0
#: In characters.
_NARROWEST, _LONGEST_CAUSE = 40, 200


@dataclass(frozen=True)
class Output:
    """All that the command would give if it were stopped now. Only the last one is shown."""

    #: What is worked on next, as in "finding R0". It is empty when the work is done.
    doing: str = ""
    text: str = ""
    #: Printed as JSON in place of the text.
    data: dict[str, Any] | None = None
    files: dict[Path, str | bytes] = field(default_factory=dict)
    #: For standard error.
    remarks: str = ""
    status: int = DONE


Work = Callable[[argparse.Namespace], Iterator[Output]]


def add_command(
    commands: Any,
    name: str,
    summary: str,
    work: Work,
    *,
    model: bool = True,
    json: bool = False,
    writes: bool = False,
    timeout: float = TIMEOUT,
) -> argparse.ArgumentParser:
    """A subcommand with `--timeout`, and as asked with MODEL and `--set`, `--json` and `--force`."""
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    parser.set_defaults(work=work, model=None, json=False, force=False)
    if model:
        parser.add_argument(
            "model",
            metavar="MODEL",
            help="a model file, a manuscript, a script, an SBML file, or the name of a paper, such as sehar",
        )
        parser.add_argument(
            "--system",
            metavar="N",
            type=int,
            help="which of the file's systems of equations to take (default: the first complete one)",
        )
        parser.add_argument(
            "--set",
            metavar="NAME=VALUE",
            action="append",
            default=[],
            help="the value of a parameter, or the initial value of a state; may be repeated",
        )
    if json:
        parser.add_argument("--json", action="store_true", help="print JSON in place of text")
    if writes:
        parser.add_argument("--force", action="store_true", help="replace files that exist")
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=_seconds,
        default=timeout,
        help=f"stop after this long, keeping what has finished (default: {timeout:g}; inf for no limit)",
    )
    return parser


def add_until(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--until", metavar="T", help="when the run ends (default: once it has settled)")


def end_time(options: argparse.Namespace) -> float | None:
    from epilib.analysis.formulas.compiled import finite_number
    from epilib.model.values import exact

    if options.until is None:
        return None
    until = finite_number(exact(options.until, "--until"), "--until")
    if until <= 0:
        raise ModelError(f"--until must be a positive time, not {options.until}")
    return until


def file_path(text: str) -> Path:
    """The path, with ~ expanded even where the shell has not done so."""
    return Path(os.path.expanduser(text))


def inputs(options: argparse.Namespace) -> list[Path]:
    """The files that the command reads, and so must never replace."""
    return [file_path(options.model)] if options.model else []


def _seconds(text: str) -> float:
    try:
        seconds = float(text.replace(",", "."))
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")
    return seconds


def seconds_left(options: argparse.Namespace) -> float:
    """What remains of `--timeout`."""
    return max(options.deadline - monotonic(), 0.0)


def settings(options: argparse.Namespace) -> dict[str, str]:
    """The `--set` pairs, as text. Of two for one name, the later counts."""
    pairs = {}
    for pair in options.set:
        name, _, value = (part.strip() for part in pair.partition("="))
        if not (name and value):
            raise ModelError(f"--set takes NAME=VALUE, such as beta=0.3, not {pair!r}")
        pairs[name] = value
    return pairs


def read_model(options: argparse.Namespace) -> Model:
    from epilib.model import load

    return load(options.model, settings(options), system=options.system)


def plain_text(made: Sequence[Block]) -> str:
    """The blocks as text that fits the terminal."""
    from epilib.display.writers.plain import WIDTH, write_plain

    return write_plain(made, max(min(shutil.get_terminal_size((WIDTH, 0)).columns, WIDTH), _NARROWEST))


def cause(error: Exception) -> str:
    """Why there is no result, in words that tell epilib's answers from its faults."""
    if isinstance(error, EpilibError):
        # Advice for Python is of no use here.
        return re.sub(r", (with --set \S+) or with model\.with_values\(\)", r" or \1", str(error))
    if isinstance(error, MemoryError | RecursionError):
        return "the work outgrew the memory"
    return f"epilib itself failed ({type(error).__name__}: {str(error)[:_LONGEST_CAUSE]}); please report this"

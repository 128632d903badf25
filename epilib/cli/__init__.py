"""The `epilib` command.

Each subcommand is a module with `register` and `work`. It imports SymPy only inside `work`, which runs in
another process, so that `--help` is quick and the work can always be stopped.
"""

from __future__ import annotations

import argparse
import errno
import io
import json
import os
import sys
from collections.abc import Sequence
from typing import Any, TextIO

from epilib.cli.command import INTERRUPTED, NO_RESULT, inputs
from epilib.cli.commands import analyze, check, coursework, export, import_, new, report, routh, simulate
from epilib.cli.supervisor import supervise
from epilib.errors import EpilibError
from epilib.files import write_files

_COMMANDS = (analyze, check, simulate, routh, report, new, import_, export, coursework)
_BROKEN_PIPE = 141


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"epilib {version('epilib')}")
        parser.exit()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            return _run(_options(list(sys.argv[1:] if arguments is None else arguments)))
        finally:
            print(end="", flush=True)
    except EpilibError as error:
        _tell(f"epilib: {error}")
        return NO_RESULT
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python would flush again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if _is_closed_pipe(error):
            return _BROKEN_PIPE
        _tell(f"epilib: {error.strerror}")
        return NO_RESULT


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports one as an invalid argument, as it does a bad name, but then it names the file."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return on_windows or isinstance(error, BrokenPipeError)


def _options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="epilib",
        description="Check the equilibria, R0, stability theorems and simulations of an epidemic model.",
        epilog="Exit status: 0 done, 1 a claim fails, 2 bad input or no result, 3 a claim is undecided.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.register(commands)
    if arguments[:1] == ["routh"]:
        arguments = [routh.protected(word) for word in arguments]
    return parser.parse_args(arguments or ["--help"])


def _run(options: argparse.Namespace) -> int:
    output, stop = supervise(options)
    if output is None or not (output.text or output.data or output.files):
        _tell(f"epilib: {stop.cause if stop else 'there is no result'}")
        return stop.status if stop and stop.status else NO_RESULT
    write_files(output.files, options.force, inputs(options))
    _tell(output.remarks)
    if output.data is not None:
        print(json.dumps(output.data, indent=2, allow_nan=False))
    elif output.text:
        _print(output.text, sys.stdout)
    for path in output.files:
        _tell(f"Wrote {path}")
    if stop:
        _tell(f"epilib: {stop.cause}. The parts that finished are kept.")
    return stop.status if stop and stop.status else output.status


def _tell(words: str) -> None:
    if words:
        print(end="", flush=True)
        _print(words, sys.stderr)


def _print(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        from epilib.display.writers.console import for_console

        text = for_console(text, encoding)
    print(text, file=stream)

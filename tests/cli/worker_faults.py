"""Faults for a command's worker. They are put in by the worker itself, as a spawned one sees no patch."""

import itertools
import os
import sys
import time
from importlib import import_module
from pathlib import Path

#: A worker leaves this file in the test's folder when it freezes.
FROZEN = Path("frozen")


def crash(*_, **__):
    raise ZeroDivisionError("a fault")


def overrun(*_, **__):
    from epilib.analysis.deadline import time_limit

    with time_limit(0):
        while True:
            pass


def freeze(*_, **__):
    """One call that never returns to the interpreter, as one of FLINT's may not."""
    FROZEN.touch()
    sum(itertools.repeat(0))


def vanish(*_, **__):
    os._exit(1)


def faulty_work(work, target, fault, options):
    """The command's work, with the fault in place of the first call of the target."""
    module, _, name = target.rpartition(".")
    owner = import_module(module)
    versions = itertools.chain([fault], itertools.repeat(getattr(owner, name)))
    setattr(owner, name, lambda *given, **named: next(versions)(*given, **named))
    yield from work(options)


def wait_to_be_orphaned(_):
    sys.stdout.buffer.write(b"working\n")
    sys.stdout.flush()
    time.sleep(600)

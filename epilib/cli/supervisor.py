"""Runs a command's work in a process that can be ended at any moment.

The library's time limits are cooperative, and one call of SymPy or FLINT can overrun them. The worker
interrupts a late call of SymPy itself, and goes on to the next part. Only another process can stop FLINT.
The worker may share its work among processes of its own, which end when it does.
"""

from __future__ import annotations

import argparse
import faulthandler
import gc
import multiprocessing
import os
import shutil
import signal
import sys
import threading
import warnings
from _thread import interrupt_main
from collections.abc import Generator, Iterable, Sequence
from multiprocessing.connection import wait
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from epilib.cli.command import INTERRUPTED, NO_RESULT, Output, cause
from epilib.errors import EpilibError

#: Forking saves starting Python again, but is safe only on Linux.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
#: Seconds past the time limit in which the worker may still hand in what it has.
GRACE = 4.0
#: Seconds before progress is shown, so that a quick run shows none.
QUIET = 3.0
_TICK = 0.25
_TICKS_LATE = 5
#: Any signal will do that nothing else listens for.
_TICK_SIGNAL = getattr(signal, "SIGUSR1", None) or signal.SIGABRT
_LONGEST_WATCH = 1e6
#: New objects between searches for cycles. At Python's default, these take a tenth of a short command.
_COLLECT_AFTER = 500_000
#: Results that each of SymPy's functions keeps. At its default of 1,000, many formulas are built twice.
_REMEMBERED = 20_000
#: Seconds for which the results of jobs that run side by side are gathered into one batch.
_BATCH = 0.2
#: Seconds for which a job waits for a core of its own. After that it shares one, to keep its time limit.
_QUEUED = 1.0
#: Linux's PR_SET_PDEATHSIG.
_ON_PARENT_DEATH = 1

T = TypeVar("T")


class Stop(NamedTuple):
    """Why the work ended early, and the exit status if that decides it."""

    cause: str
    status: int | None = None


_VANISHED = Stop("the work was ended from outside, perhaps for lack of memory", NO_RESULT)


class _JobStopped(Exception):
    """Its argument is the `Stop` of a job that ran beside others."""


def supervise(options: argparse.Namespace) -> tuple[Output | None, Stop | None]:
    """The last output of `options.work`, and why it is not the final one. Raises the work's own error."""
    context: Any = multiprocessing.get_context(START_METHOD)
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_serve, args=(options, sender))
    # The worker inherits this, and so has no traceback to print at an early Ctrl-C.
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    on_terminate = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    progress, output = _Progress(), None
    try:
        worker.start()
        signal.signal(signal.SIGINT, on_interrupt)
        sender.close()
        while output is None or output.doing:
            doing = output.doing if output else "reading the input"
            if progress.elapsed > options.timeout + GRACE:
                limit = f"the time limit of {options.timeout:g} s was reached while {doing}"
                return output, Stop(f"{limit}; --timeout allows more")
            progress.show(doing)
            message = _received(receiver)
            if isinstance(message, str):
                raise EpilibError(message)
            if isinstance(message, Stop):
                return output, message
            output = message or output
        return output, None
    except KeyboardInterrupt:
        return output, Stop("interrupted", INTERRUPTED)
    finally:
        if worker.pid:
            worker.kill()
            worker.join()
        receiver.close()
        progress.clear()
        signal.signal(signal.SIGINT, on_interrupt)
        signal.signal(signal.SIGTERM, on_terminate)


def _received(receiver: Any) -> Output | Stop | str | None:
    """The worker's next message, if one comes within a tick."""
    try:
        return receiver.recv() if receiver.poll(_TICK) else None
    except (EOFError, BrokenPipeError):
        # Windows raises the second, already when it polls.
        return _VANISHED


class _Progress:
    """One line that is rewritten on a terminal, and elsewhere a new line now and then."""

    def __init__(self) -> None:
        self.start, self.doing, self.due, self.width = monotonic(), "", QUIET, 0

    @property
    def elapsed(self) -> float:
        return monotonic() - self.start

    def show(self, doing: str) -> None:
        if self.elapsed < self.due:
            return
        line = f"[{self.elapsed:.0f} s] {doing}"
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
            self.width = len(line)
        elif doing != self.doing:
            print(line, file=sys.stderr, flush=True)
            self.doing, self.due = doing, self.elapsed + QUIET

    def clear(self) -> None:
        if self.width:
            # A Ctrl-C has left two more characters on the line.
            print(f"\r{'':{self.width + 2}}\r", end="", file=sys.stderr, flush=True)


def _serve(options: argparse.Namespace, sender: Any) -> None:
    """In the worker: send each output. An error's words void them all, but a `Stop` keeps the last."""
    options.deadline = monotonic() + options.timeout
    # The matrices are small, and more threads only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("SYMPY_CACHE_SIZE", str(_REMEMBERED))
    gc.set_threshold(_COLLECT_AFTER)
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # This timer needs no interpreter, so even an orphan that is deep in FLINT ends.
    faulthandler.dump_traceback_later(
        min(options.timeout + 2 * GRACE, _LONGEST_WATCH), exit=True, file=os.open(os.devnull, os.O_WRONLY)
    )
    try:
        _interrupt_late_calls()
        for output in options.work(options):
            sender.send(output)
    except BrokenPipeError:
        return
    except _JobStopped as stopped:
        sender.send(stopped.args[0])
    except EpilibError as error:
        sender.send(cause(error))
    except Exception as error:
        sender.send(Stop(cause(error), NO_RESULT))


def can_share_work() -> bool:
    """Whether there is a second core, and a process can be started with all that this one knows."""
    return START_METHOD == "fork" and _cores() > 1


def _cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return 1


def side_by_side(jobs: Sequence[Iterable[T]]) -> Generator[list[T], None, None]:
    """In the worker: what the jobs yield, in batches, each job running in a forked process.

    They start in order, as cores come free. Closing the generator ends them.
    """
    context: Any = multiprocessing.get_context("fork")
    queue, due = list(jobs), monotonic() + _QUEUED
    processes: list[Any] = []
    running: list[Any] = []
    # A search for cycles would make each process copy all the memory that they share.
    gc.freeze()
    try:
        while queue or running:
            while queue and (len(running) < _cores() or monotonic() >= due):
                receiver, sender = context.Pipe(duplex=False)
                process = context.Process(target=_serve_job, args=(queue.pop(0), sender))
                process.start()
                sender.close()
                processes.append(process)
                running.append(receiver)
            if wait(running, max(due - monotonic(), 0) if queue else None):
                batch, stop = _gathered(running)
                yield batch
                if stop:
                    raise _JobStopped(stop)
    finally:
        for process in processes:
            process.kill()
            process.join()
        for receiver in running:
            receiver.close()


def _gathered(running: list[Any]) -> tuple[list[Any], Stop | None]:
    """The next batch, and the stop of a job if there was one. A job that finishes leaves the list."""
    batch: list[Any] = []
    due = monotonic() + _BATCH
    while (left := due - monotonic()) > 0:
        for receiver in wait(running, left):
            message: Any = _received(receiver)
            if isinstance(message, Stop):
                return batch, message
            if message is StopIteration:
                running.pop(running.index(receiver)).close()
                return batch, None
            batch.append(message)
    return batch, None


def _serve_job(job: Iterable[Any], sender: Any) -> None:
    """In a job's process: send what it yields, and then `StopIteration`."""
    import ctypes

    # The kernel ends it with the worker, even when it is deep in FLINT.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_ON_PARENT_DEATH, ctypes.c_ulong(signal.SIGKILL))
    try:
        _interrupt_late_calls()
        for result in job:
            sender.send(result)
        sender.send(StopIteration)
    except Exception as error:
        sender.send(Stop(cause(error), NO_RESULT))


def _interrupt_late_calls() -> None:
    """Raise `LimitReached` in Python code that goes on past its time limit, and end if the parent does."""
    from epilib.analysis.deadline import check_time, time_left

    late = 0

    def tick(*_: Any) -> None:
        nonlocal late
        late = 0 if time_left() else (late + 1) % _TICKS_LATE
        if late == _TICKS_LATE - 1:
            check_time()

    def watch(parent: Any) -> None:
        while parent.is_alive():
            parent.join(_TICK)
            interrupt_main(_TICK_SIGNAL)
        os._exit(INTERRUPTED)

    signal.signal(_TICK_SIGNAL, tick)
    threading.Thread(target=watch, args=(multiprocessing.parent_process(),), daemon=True).start()

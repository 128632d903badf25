"""Time one piece of work in a process of its own."""

import functools
import gc
import multiprocessing
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

if sys.platform == "win32":
    raise SystemExit("The benchmarks need Linux or macOS, for a timer of CPU time.")

import resource

Work = Callable[[], Any]

#: Work is repeated this often, unless the runs so far have taken this many seconds.
MOST_RUNS, ENOUGH = 5, 2.0


@dataclass(frozen=True)
class Measured:
    seconds: float
    #: The largest resident size of the process, its imports included.
    megabytes: float
    answer: Any = None
    #: It was stopped at the limit, so there is no answer and `seconds` is a lower bound.
    stopped: bool = False


class _Stopped(BaseException):
    """Not an Exception, which a peer might catch."""


def measure(prepare: Callable[..., Work], *arguments: Any, limit: float = 0) -> Measured:
    """The least CPU time of `prepare(*arguments)()`, each time from empty caches. Preparing is not timed."""
    return _in_new_process(_least_time, prepare, arguments, limit)


def measure_commands(commands: Mapping[str, Sequence[str]]) -> dict[str, Measured]:
    """The least wall time of each command, and its exit status. They take turns, as speed drifts."""
    rounds = [{job: _in_new_process(_wall_time, c) for job, c in commands.items()} for _ in range(MOST_RUNS)]
    return {job: min((each[job] for each in rounds), key=lambda found: found.seconds) for job in commands}


def _in_new_process(function: Callable[..., Measured], *arguments: Any) -> Measured:
    # A spawned process would inherit this one's peak memory.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload([])
    with ProcessPoolExecutor(1, context) as pool:
        return pool.submit(function, *arguments).result()


def _least_time(prepare: Callable[..., Work], arguments: Sequence[Any], limit: float) -> Measured:
    signal.signal(signal.SIGPROF, _stop)
    times: list[float] = []
    while _again(times):
        _empty_caches()
        work = prepare(*arguments)
        start = _cpu_time()
        try:
            signal.setitimer(signal.ITIMER_PROF, 0 if times else limit)
            answer = work()
            signal.setitimer(signal.ITIMER_PROF, 0)
        except _Stopped:
            return Measured(limit, _peak(resource.RUSAGE_SELF), stopped=True)
        times.append(_cpu_time() - start)
    return Measured(min(times), _peak(resource.RUSAGE_SELF), answer)


def _wall_time(command: Sequence[str]) -> Measured:
    start = time.perf_counter()
    status = subprocess.run(command, capture_output=True).returncode
    return Measured(time.perf_counter() - start, _peak(resource.RUSAGE_CHILDREN), status)


def _again(times: Sequence[float]) -> bool:
    return len(times) < MOST_RUNS and sum(times) < ENOUGH


def _stop(*_: object) -> None:
    raise _Stopped


def _empty_caches() -> None:
    """Clear every memoised function in the process: SymPy's, epilib's and the peers'."""
    for thing in gc.get_objects():
        if type(thing) is functools._lru_cache_wrapper:
            thing.cache_clear()
    gc.collect()


def _cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _peak(who: int) -> float:
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
